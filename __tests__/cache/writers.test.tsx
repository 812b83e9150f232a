// Sequences of a socket, an update and a reload, as apps meet them.
import { useFetch, useInfiniteFetch, useRequests, useUpdate } from 'fetchwell'
import { takeLogs } from '../support/logs'
import { network } from '../support/network'
import { mount, step } from '../support/react'

const read = ({ data, loading, fetching }) => ({ data, loading, fetching })

async function loaded(answer, options?) {
  const { client, requests } = network()
  const hook = mount(client, (url) => useFetch(url, options), { props: '/chats', read })
  await step(() => requests[0].answer(answer))
  return { client, requests, hook }
}

describe('a push', () => {
  test.each([true, false])('outlives the older answer of a reload, with replay %s', async (replay) => {
    const { client, requests, hook } = await loaded({ title: 'New chat' })
    await step(() => void client.invalidate('/chats'))
    await step(() => client.patch('/chats', (chat) => ({ ...chat, title: 'Holidays' }), { replay }))
    await step(() => requests[1].answer({ title: 'New chat', unread: 1 }))
    expect(hook.last.data).toEqual(replay ? { title: 'Holidays', unread: 1 } : { title: 'Holidays' })
    expect(requests).toHaveLength(replay ? 2 : 3)
  })

  test.each([true, false])('to the first page outlives the load of the next, with replay %s', async (replay) => {
    const { client, requests } = network()
    const getNext = (_, { pages }) => ({ query: { page: pages.length + 1 } })
    const hook = mount(client, () => useInfiniteFetch('/messages', { getNext }), {
      read: ({ data, loadingMore }) => ({ data, loadingMore }),
    })
    await step(() => requests[0].answer(['a']))
    await step(() => void hook.result.loadMore())
    const addOnce = (page) => (page[0] === 'a' ? ['pushed', ...page] : undefined)
    await step(() => client.patch('/messages', addOnce, { replay }))
    expect(hook.last.loadingMore).toBe(true)
    await step(() => requests[1].answer(['b']))
    expect(hook.last).toEqual({ data: [['pushed', 'a'], ['b']], loadingMore: false })
  })

  test('that sets the data during the first load ends `loading`, and `fetching` ends too', async () => {
    const { client, requests } = network()
    const hook = mount(client, () => useFetch('/chats'), { read })
    await step(() => client.setData('/chats', ['pushed']))
    expect(hook.last).toMatchObject({ data: ['pushed'], loading: false })
    for (const request of requests) await step(() => request.answer(['pushed']))
    expect(hook.last).toEqual({ data: ['pushed'], loading: false, fetching: false })
  })
})

describe('an invalidation', () => {
  test('by an update that beats the first load shows the newer answer', async () => {
    const { client, requests, lines } = network()
    const hook = mount(client, () => useFetch('/items'), { read })
    await step(() => void client.run('POST /items', { invalidates: '/items' }))
    await step(() => requests[1].answer({}))
    expect(lines()).toEqual(['GET /items', 'POST /items', 'GET /items'])
    await step(() => requests[2].answer(['a', 'b']))
    await step(() => requests[0].answer(['a']))
    expect(hook.last).toEqual({ data: ['a', 'b'], loading: false, fetching: false })
  })

  test('during the reload for an earlier one is followed by a request that began after it', async () => {
    const { client, requests, hook } = await loaded('red')
    await step(() => void client.invalidate('/chats'))
    await step(() => void client.invalidate('/chats'))
    await step(() => requests[1].answer('green'))
    await step(() => requests[2].answer('blue'))
    expect(hook.last).toEqual({ data: 'blue', loading: false, fetching: false })
  })

  test('that is repeated ten times in one tick costs two requests at most', async () => {
    const { client, requests } = await loaded('old')
    await step(() => Array.from({ length: 10 }, () => void client.invalidate('/chats')))
    for (const request of requests) await step(() => request.answer('new'))
    expect(requests.length - 1).toBeLessThanOrEqual(2)
  })

  test('of a key that nothing shows reloads it on the next mount, even with `refetchOnMount: false`', async () => {
    const { client, requests, hook } = await loaded('old', { refetchOnMount: false })
    await step(() => hook.update(null))
    await step(() => void client.invalidate('/chats'))
    await step(() => hook.update('/chats'))
    await step(() => requests[1].answer('new'))
    expect(hook.last.data).toBe('new')
  })

  test('is not forgotten when the hook leaves during the reload', async () => {
    const { client, requests, hook } = await loaded('old', { staleTime: Infinity })
    await step(() => void client.invalidate('/chats'))
    await step(() => hook.update(null))
    await step(() => hook.update('/chats'))
    await step(() => requests.at(-1).answer('new'))
    expect([hook.last.data, requests.length]).toEqual(['new', 3])
  })
})

describe('an update ends', () => {
  test.each([
    ['throws', () => JSON.parse('{')],
    ['rejects', () => Promise.reject(new Error('broken'))],
  ])('when its onError %s', async (_, onError) => {
    const { client, requests } = network()
    const onSettled = jest.fn(() => client.invalidate('/chats'))
    const hook = mount(client, () => [...useUpdate('/chats', { onError, onSettled }), useRequests()], {
      read: ([, { status }, inFlight]) => ({ status, busy: inFlight.length > 0 }),
    })
    await step(() => void hook.result[0]())
    await step(() => requests[0].answer({}, 500))
    expect([hook.last, onSettled.mock.calls.length]).toEqual([{ status: 'error', busy: false }, 1])
    expect(takeLogs()).toHaveLength(1)
  })

  test('when the reload that onSettled waits for is overtaken by setData', async () => {
    const { client, requests } = await loaded('old')
    const settled = jest.fn()
    await step(() => void client.run('POST /chats', { onSettled: () => client.invalidate('/chats') }).then(settled))
    await step(() => requests[1].answer({}))
    await step(() => client.setData('/chats', 'pushed'))
    for (const request of requests) await step(() => request.answer('pushed'))
    expect(settled).toHaveBeenCalledTimes(1)
  })
})
