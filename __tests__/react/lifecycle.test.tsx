import { act } from '@testing-library/react'
import { FetchProvider, useFetch } from 'fetchwell'
import * as React from 'react'
import { useEffect, useState } from 'react'
import { fakeTime, network } from '../support/network'
import { mount, pass, show, step, testFrom } from '../support/react'
import { reply, serve, until } from '../support/server'

function Text({ url = '/a', ...options }) {
  const { loading, data, error } = useFetch(url, options)
  return <>{loading ? '…' : error ? error.name : String(data)}</>
}

test('the first render says loading, and the second has the data', async () => {
  const { client, requests } = network()
  const hook = mount(client, () => useFetch('/a'))
  await step(() => requests[0].answer({ n: 1 }, 200, { etag: 'v1' }))
  expect(hook.renders).toMatchObject([
    { loading: true, fetching: true, status: 'loading', data: undefined, error: undefined, isPrevious: false },
    { loading: false, fetching: false, status: 'success', data: { n: 1 }, error: undefined, meta: { status: 200 } },
  ])
  expect(hook.last.meta.headers.get('etag')).toBe('v1')
})

test('StrictMode makes one request, which is not aborted', async () => {
  const { client, requests } = network()
  const view = show(client, <Text />, { strict: true })
  await step()
  expect(requests.map(({ aborted }) => aborted)).toEqual([false])
  await step(() => requests[0].answer('one'))
  expect(view.text()).toBe('one')
})

test('a route swap on one key costs no second request', async () => {
  const { client, requests } = network()
  const view = show(client, <Text key="old" />)
  await step(() => view.update(<Text key="new" />))
  await step(() => requests[0].answer('one'))
  expect([view.text(), requests.length]).toEqual(['one', 1])
})

test('when one of two hooks unmounts in flight, the other gets the data', async () => {
  const { client, requests } = network()
  const [first, second] = [show(client, <Text />), show(client, <Text />)]
  await step(first.unmount)
  expect(requests.map(({ aborted }) => aborted)).toEqual([false])
  await step(() => requests[0].answer('one'))
  expect(second.text()).toBe('one')
})

test('when the last hook unmounts in flight, the socket closes', async () => {
  const server = await serve(() => {})
  const { client } = network({ baseURL: server.url, fetch: undefined })
  const view = show(client, <Text />)
  await until(() => server.requests.length)
  view.unmount()
  expect(await server.requests[0].closed).toBe(true)
})

test('data comes from a real server', async () => {
  const server = await serve((_, response) => reply(response, '"real"'))
  const { client } = network({ baseURL: server.url, fetch: undefined })
  const view = show(client, <Text />)
  await act(() => client.fetch('/a'))
  expect([view.text(), server.requests.length]).toEqual(['real', 1])
})

test('nothing more is sent after an unmount in a retry wait or a debounce', async () => {
  fakeTime()
  const { client, requests, lines } = network({ retry: 2 })
  const retrying = show(client, <Text />)
  await step(() => requests[0].answer({}, 503))
  await step(retrying.unmount)
  const debouncing = show(client, <Text url="/b" debounce={100} />)
  debouncing.update(<Text url="/c" debounce={100} />)
  await step(debouncing.unmount)
  await pass(60_000)
  expect(lines()).toEqual(['GET /a', 'GET /b'])
})

test("a mount just after an abort makes a fresh request, which the old one's end does not touch", async () => {
  const { client, requests } = network()
  const first = show(client, <Text />)
  await step(first.unmount)
  const hook = mount(client, () => useFetch('/a'))
  await step(() => requests[0].answer('old'))
  expect(hook.last.loading).toBe(true)
  await step(() => requests[1].answer('new'))
  expect(hook.renders.map(({ data, error }) => data ?? error)).toEqual([undefined, 'new'])
})

test('a stale entry shows at once and reloads in the background, and a fresh one does not', async () => {
  fakeTime()
  const { client, requests } = network()
  client.setData('/a', 'cached')
  mount(client, () => useFetch('/a')).unmount()
  await pass(1999)
  mount(client, () => useFetch('/a')).unmount()
  expect(requests).toHaveLength(0)
  await pass(1)
  mount(client, () => useFetch('/a', { staleTime: Infinity })).unmount()
  expect(requests).toHaveLength(0)
  const hook = mount(client, () => useFetch('/a'))
  expect(hook.renders).toMatchObject([{ loading: false, fetching: true, data: 'cached' }])
  expect(requests).toHaveLength(1)
})

test('a failure keeps the data, and loading or a success clears the error', async () => {
  const { client, requests } = network()
  client.setData('/a', 'kept')
  const hook = mount(client, () => useFetch('/a'))
  await step(() => hook.last.refetch())
  await step(() => requests[0].answer({ why: 'down' }, 500))
  expect(hook.last).toMatchObject({ status: 'error', data: 'kept', error: { status: 500, data: { why: 'down' } } })
  await step(() => hook.last.refetch())
  expect(hook.last).toMatchObject({ loading: true, data: 'kept', error: undefined })
  await step(() => requests[1].answer('new'))
  expect(hook.last).toMatchObject({ status: 'success', data: 'new', error: undefined })
})

test('an explicit abort returns to the earlier state, or to an AbortError without data', async () => {
  const { client, requests } = network()
  const hook = mount(client, () => useFetch('/a'))
  await step(() => client.abort('/a', 'stop'))
  expect(hook.last).toMatchObject({ loading: false, fetching: false, error: { name: 'AbortError' } })
  await step(() => hook.last.refetch())
  await step(() => requests[1].answer('one'))
  let run
  await step(() => (run = hook.last.refetch()))
  await step(() => run.abort())
  expect(await run).toMatchObject({ aborted: true, error: { name: 'AbortError' } })
  expect(hook.last).toMatchObject({ status: 'success', data: 'one', fetching: false })
  expect(requests[2].aborted).toBe(true)
})

test('a run that is replaced settles with the replacement, and one whose hook leaves settles as aborted', async () => {
  const { client, requests } = network()
  const hook = mount(client, () => useFetch('/a'))
  const runs = []
  await step(() => runs.push(hook.last.refetch(), hook.last.refetch()))
  expect(requests.map(({ aborted }) => aborted)).toEqual([true, true, false])
  await step(() => requests.forEach((request, index) => request.answer(index)))
  expect(await Promise.all(runs)).toMatchObject([{ data: 2 }, { data: 2 }])
  await step(() => runs.push(hook.last.refetch()))
  await step(hook.unmount)
  expect((await runs[2]).aborted).toBe(true)
  expect((await hook.last.refetch()).aborted).toBe(true)
  expect(requests).toHaveLength(4)
})

test.each([200, 500])('a child on the same key that mounts after a %i makes no loop', async (status) => {
  const { client, requests } = network({ staleTime: 0 })
  function Parent() {
    return useFetch('/a').loading ? null : <Text />
  }
  const view = show(client, <Parent />)
  for (let round = 0; round < 5; round++) await step(() => requests.forEach((request) => request.answer('one', status)))
  expect([view.text(), requests.length]).toEqual([status === 200 ? 'one' : 'HttpError', 2])
})

describe('a hook that sets itself off', () => {
  let count = 0
  test.each([
    ['deps', () => useFetch('/a', { deps: [{}] })],
    ['key', () => useFetch('/a', { query: { now: count++ } })],
  ])('stops with a UsageError that names its %s', async (cause, useLoop) => {
    for (const strict of [false, true]) {
      const { client, requests } = network({}, () => count++)
      const hook = mount(client, useLoop, { strict })
      for (let round = 0; round < 40; round++) await step()
      expect(hook.last.error).toMatchObject({
        name: 'UsageError',
        message: expect.stringContaining(`${cause} changed`),
      })
      expect(requests.length).toBeLessThanOrEqual(26)
    }
  })

  test('is not one whose key a parent changes a hundred times', async () => {
    const { client } = network({}, ({ line }) => line)
    const hook = mount(client, (id) => useFetch(`/a/${id}`), { props: 0 })
    for (let id = 1; id <= 100; id++) await step(() => hook.update(id))
    expect(hook.last.data).toBe('GET /a/100')
  })

  test('is not one that walks through a hundred pages from an effect', async () => {
    const { client } = network({}, ({ line }) => line)
    const hook = mount(client, () => {
      const [page, setPage] = useState(0)
      const result = useFetch('/a', { query: { page } })
      useEffect(() => {
        if (result.data && page < 100) setPage(page + 1)
      }, [result.data, page])
      return result
    })
    for (let round = 0; round < 110; round++) await step()
    expect(hook.last.data).toBe('GET /a?page=100')
  })
})

testFrom(19)('a hidden <Activity> holds nothing, and loads when it is shown', async () => {
  const { client, requests } = network()
  const tree = (mode) => (
    <React.Activity mode={mode}>
      <Text />
    </React.Activity>
  )
  const view = show(client, tree('visible'))
  await step(() => view.update(tree('hidden')))
  expect(requests[0].aborted).toBe(true)
  await step(() => view.update(tree('visible')))
  await step(() => requests[1].answer('one'))
  expect(view.text()).toBe('one')

  await step(() => view.update(tree('hidden')))
  await step(() => client.setData('/a', 'two'))
  await step(() => view.update(tree('visible')))
  expect([view.text(), requests.length]).toEqual(['two', 2])

  await step(() => view.update(tree('hidden')))
  await step(() => client.reset())
  await step(() => view.update(tree('visible')))
  expect(view.text()).toBe('…')
  await step(() => requests[2].answer('three'))
  expect(view.text()).toBe('three')
})

testFrom(18)('a hook keeps its request while a sibling suspends, and lets go if it unmounts then', async () => {
  const { client, requests } = network()
  const never = new Promise(() => {})
  function Sibling({ suspends }) {
    if (suspends) throw never
    return null
  }
  const tree = (suspends) => (
    <React.Suspense fallback="wait">
      <Text />
      <Sibling suspends={suspends} />
    </React.Suspense>
  )
  const view = show(client, tree(false))
  await step(() => view.update(tree(true)))
  expect(requests.map(({ aborted }) => aborted)).toEqual([false])
  await step(view.unmount)
  expect(requests.map(({ aborted }) => aborted)).toEqual([true])
})

test('a hook follows its provider to another client', async () => {
  const [one, other] = [network(), network()]
  const tree = (client) => (
    <FetchProvider client={client}>
      <Text />
    </FetchProvider>
  )
  const view = show(undefined, tree(one.client))
  await step(() => view.update(tree(other.client)))
  await step(() => other.requests[0].answer('other'))
  expect([view.text(), one.requests[0].aborted]).toEqual(['other', true])
})
