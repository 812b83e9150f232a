import { useFetch, useInfiniteFetch } from 'fetchwell'
import { fakeTime, network } from '../support/network'
import { mount, pass, step, testFrom } from '../support/react'
import { guarded, live, served, start, Suspending } from './support'

beforeEach(fakeTime)

describe('while a key is asked for again every 60 ms, and the server takes 200 ms', () => {
  /** Returns the versions that were on screen meanwhile, and the last one. */
  async function storm(showIt, disturb = (client) => client.invalidate('/a')) {
    let version = 0
    const { client, requests } = served(200, ({ line }) => (line.startsWith('GET') ? version : {}))
    const read = await showIt(client)
    const seen = new Set()
    while (version < 40) {
      await step(() => (version++, disturb(client)))
      await live(60, 20)
      seen.add(read())
    }
    await live(1500, 100)
    const reads = requests.filter(({ line }) => line.startsWith('GET'))
    expect(reads.length).toBeLessThanOrEqual(45)
    return { count: [...seen].filter(Number.isFinite).length, last: read() }
  }

  const plain = (client) => {
    const hook = mount(client, () => useFetch('/a'))
    return () => hook.last.data
  }

  function expectFlow({ count, last }) {
    expect(count).toBeGreaterThanOrEqual(4)
    expect(last).toBe(40)
  }

  test('data keeps arriving', async () => expectFlow(await storm(plain)))

  test('data keeps arriving if updates do the invalidating', async () =>
    expectFlow(await storm(plain, (client) => client.run('POST /a', { invalidates: '/a' }))))

  testFrom(18)('a suspended load ends', async () =>
    expectFlow(
      await storm(async (client) => {
        const view = await start(client, guarded(<Suspending />))
        return () => Number(view.text())
      }),
    ),
  )

  test('a list of two pages keeps arriving', async () =>
    expectFlow(
      await storm(async (client) => {
        const hook = mount(client, () => useInfiniteFetch('/a', { getNext: () => ({ query: { page: 2 } }) }))
        await live(200)
        await step(() => hook.last.loadMore())
        await live(200)
        return () => hook.last.data[1]
      }),
    ))

  test.each([
    ['client.fetch', (client) => client.fetch('/a')],
    ['invalidate', (client) => client.invalidate('/a')],
    ['loadMore', (_, hook) => hook.last.loadMore()],
  ])('the promise of %s settles', async (name, ask) => {
    const { client } = served(200, () => 'data')
    const getNext = () => ({ query: { page: 2 } })
    const useIt = name === 'loadMore' ? useInfiniteFetch : useFetch
    const hook = mount(client, () => useIt('/a', { getNext }))
    if (name === 'loadMore') await live(200)
    const settled = jest.fn()
    await step(() => ask(client, hook).then(settled))
    for (let time = 0; time < 30; time++) {
      await step(() => client.invalidate('/a'))
      await live(60, 20)
    }
    expect(settled).toHaveBeenCalled()
  })
})

describe('after two invalidations of a request in flight', () => {
  async function twice() {
    const net = network({ staleTime: Infinity })
    const hook = mount(net.client, () => useFetch('/a'))
    const landed = jest.fn(() => hook.result.data)
    await step()
    await step(() => net.client.invalidate('/a'))
    await step(() => net.client.invalidate('/a').then(landed))
    return { ...net, hook, landed }
  }

  test('the first has restarted it, the restart lands, and one more follows', async () => {
    const { requests, hook, landed } = await twice()
    expect(requests.map(({ aborted }) => aborted)).toEqual([true, false])
    await step(() => requests[1].answer('older'))
    expect(hook.last).toMatchObject({ data: 'older', fetching: true })
    expect(landed).not.toHaveBeenCalled()
    await step(() => requests[2].answer('newer'))
    expect([hook.last.data, hook.last.fetching, requests.length]).toEqual(['newer', false, 3])
    expect(landed).toHaveBeenCalled()
  })

  test('one more follows even if the restart fails', async () => {
    const { requests, hook } = await twice()
    await step(() => requests[1].fail())
    await step(() => requests[2].answer('newer'))
    expect(hook.last).toMatchObject({ data: 'newer', error: undefined })
  })

  test('refetch replaces the restart, and nothing follows', async () => {
    const { requests, hook } = await twice()
    await step(() => hook.last.refetch())
    await step(() => requests.at(-1).answer('newer'))
    expect(requests.map(({ aborted }) => aborted)).toEqual([true, true, false])
    expect(hook.last).toMatchObject({ data: 'newer', fetching: false })
  })

  test('an unmount sends no more, and the next mount does not trust the old answer', async () => {
    const { client, requests, hook, landed } = await twice()
    await step(() => (requests[1].answer('older'), hook.unmount()))
    await pass(100)
    expect(requests.slice(2).filter(({ aborted }) => !aborted)).toEqual([])
    expect(landed).toHaveBeenCalled()
    const next = mount(client, () => useFetch('/a'))
    await step()
    await step(() => requests.at(-1).answer('newer'))
    expect(next.last.data).toBe('newer')
  })

  test('an explicit abort stops the one that was to follow too', async () => {
    const { client, requests, hook, landed } = await twice()
    await step(() => client.abort('/a'))
    expect([requests.every(({ aborted }) => aborted), hook.last.fetching]).toEqual([true, false])
    expect(landed).toHaveBeenCalled()
  })

  test('the restart does not overwrite a later write', async () => {
    const { client, requests, hook } = await twice()
    await step(() => client.setData('/a', 'written'))
    await step(() => requests[1].answer('older'))
    expect(hook.last.data).toBe('written')
  })
})
