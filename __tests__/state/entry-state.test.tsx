import { dehydrate, endpoint, useFetch, useFetchState, useSuspenseFetch } from 'fetchwell'
import { persist } from 'fetchwell/plugins'
import { Suspense } from 'react'
import { deferred, fakeTime, memoryStorage, network } from '../support/network'
import { mount, pass, show, step, testFrom } from '../support/react'

beforeEach(fakeTime)

describe('useFetchState', () => {
  test('follows an entry, and never requests it', async () => {
    const { client, requests } = network()
    const state = mount(client, () => useFetchState('/a'))
    await step(() => client.invalidate())
    expect(requests).toEqual([])
    expect(state.last).toEqual({ fetching: false, paused: false, isStale: true, failures: 0 })

    await step(() => client.fetch('/a'))
    expect(state.last.fetching).toBe(true)
    await step(() => requests[0].answer('one'))
    expect(state.last).toMatchObject({ data: 'one', fetching: false, updatedAt: Date.now(), isStale: false })
  })

  test("goes stale by itself, after its endpoint's or its hook's staleTime", async () => {
    const { client } = network({}, () => 1)
    const slow = endpoint('/slow', { staleTime: 60_000 })
    mount(client, () => useFetch('/held', { staleTime: 5000 }))
    await step(() => [client.fetch(slow), client.fetch('/plain')])
    const states = ['/plain', '/held', slow].map((source) => mount(client, () => useFetchState(source)))
    const stale = () => states.map(({ last }) => last.isStale)
    await pass(2000)
    expect(stale()).toEqual([true, false, false])
    await pass(3000)
    expect(stale()).toEqual([true, true, false])
    await pass(55_000)
    expect(stale()).toEqual([true, true, true])
  })

  test('counts the failed attempts of the request in flight', async () => {
    const { client, requests } = network({ retry: 1 })
    const state = mount(client, () => useFetchState('/a'))
    await step(() => client.fetch('/a'))
    await step(() => requests[0].answer({}, 503))
    expect(state.last).toMatchObject({ failures: 1, lastFailure: { status: 503 }, error: undefined, fetching: true })
    await pass(1000)
    await step(() => requests[1].answer({}, 502))
    expect(state.last).toMatchObject({ failures: 0, lastFailure: undefined, error: { status: 502 } })
  })

  test('keeps the entry from being collected, but keeps no request alive', async () => {
    const { client, requests } = network({ gcTime: 10, staleTime: 0 })
    client.setData('/a', 1)
    const state = mount(client, () => useFetchState('/a'))
    const hook = mount(client, () => useFetch('/a'))
    await step(hook.unmount)
    await pass(1000)
    expect([requests[0].aborted, state.last.data, state.last.error, state.last.fetching]).toEqual([
      true,
      1,
      undefined,
      false,
    ])
    await step(state.unmount)
    await pass(10)
    expect([client.getData('/a'), jest.getTimerCount()]).toEqual([undefined, 0])
  })

  test('renders only for what it reads, and follows its key', async () => {
    const { client } = network({}, () => 'same')
    client.setData('/b', 'other')
    await client.fetch('/a')
    const state = mount(client, (url) => useFetchState({ source: url }), { props: '/a', read: ({ data }) => data })
    await step(() => client.fetch('/a', { staleTime: 0 }))
    await step(() => state.update('/b'))
    await step(() => state.update(null))
    expect(state.renders).toEqual(['same', 'other', undefined])
  })

  test('forgets at a reset, and goes on following', async () => {
    const { client, requests } = network()
    client.setData('/a', 'old')
    const state = mount(client, () => useFetchState('/a').data, { read: (data) => data })
    await step(() => client.reset())
    await step(() => client.setData('/a', 'new'))
    expect([state.renders, requests]).toEqual([['old', undefined, 'new'], []])
  })

  test('a source that cannot be named is an error that stays the same', () => {
    const state = mount(network().client, () => useFetchState('/a/:id'))
    const { error } = state.last
    state.update()
    expect([error.name, state.last.error]).toEqual(['UsageError', error])
    expect(state.last.error).toBe(error)
  })
})

test('entries gives each match once, with its state and what a predicate is given', async () => {
  const { client } = network()
  client.setData('/a?x=1', 1)
  client.setData('/b', 2)
  client.fetch('/a/1')
  expect(client.entries(['/a/*', '/a'])).toMatchObject([
    { method: 'GET', path: '/a', query: { x: '1' }, data: 1, isStale: false, updatedAt: Date.now() },
    { path: '/a/1', fetching: true, isStale: true, updatedAt: undefined },
  ])
  expect([client.entries().length, client.entries(undefined).length]).toEqual([3, 0])
})

describe('remove', () => {
  test('forgets the entries and their stored copies, and a hook starts over with a first load', async () => {
    const { client, requests } = network({ staleTime: Infinity })
    const storage = memoryStorage()
    const stop = client.use(persist({ storage }))
    for (const path of ['/a/1', '/a/2', '/b']) client.setData(path, 'old')
    const hook = mount(client, () => useFetch('/a/1', { keepPreviousData: true }))
    await step(() => client.remove('/a/*'))
    expect(hook.last).toMatchObject({ loading: true, data: undefined })
    stop()
    expect(JSON.parse(storage.items.get('fetchwell')).entries).toMatchObject([{ key: 'GET /b' }])
    await step(() => requests[0].answer('new'))
    expect([hook.last.data, requests.length]).toEqual(['new', 1])
  })

  test('an answer that was on its way does not bring the entry back, and a run settles', async () => {
    const { client, requests } = network()
    const run = client.fetch('/a')
    client.remove('/a')
    await step(() => requests[0].answer('old'))
    expect([(await run).aborted, requests[0].aborted, client.entries()]).toEqual([true, true, []])
  })

  test('nor does an update that had patched it', async () => {
    const { client, requests } = network()
    client.setData('/a', ['old'])
    client.run('POST /a', { optimistic: (patch) => patch('/a', (rows) => [...rows, 'new']) })
    client.remove('/a')
    await step(() => requests[0].answer({}))
    expect(dehydrate(client).entries).toEqual([])
  })

  test('nor a storage that had not answered yet', async () => {
    const entries = ['/a', '/b'].map((path) => ({ key: `GET ${path}`, data: 1, at: Date.now() }))
    const [storage, read] = [memoryStorage(), deferred()]
    const { client } = network()
    const stop = client.use(persist({ storage: { ...storage, getItem: () => read.promise } }))
    client.remove('/a')
    await step(() => read.resolve(JSON.stringify({ format: 1, entries })))
    stop()
    expect([client.getData('/a'), client.getData('/b')]).toEqual([undefined, 1])
    expect(JSON.parse(storage.items.get('fetchwell')).entries).toMatchObject([{ key: 'GET /b' }])
  })

  test('sends nothing for a hook that leaves in the same tick, and no argument removes nothing', async () => {
    const { client, requests } = network()
    client.setData('/a', 1)
    const hook = mount(client, (url) => useFetch(url), { props: '/a' })
    await step(() => client.remove())
    expect(hook.last.data).toBe(1)
    await step(() => (client.remove('/a'), hook.update(null)))
    expect(requests).toEqual([])
  })

  testFrom(18)('a Suspense hook suspends again', async () => {
    const { client, requests } = network()
    client.setData('/a', 'old')
    const Text = () => <>{useSuspenseFetch('/a').data}</>
    const view = show(
      client,
      <Suspense fallback="…">
        <Text />
      </Suspense>,
    )
    await step(() => client.remove('/a'))
    expect(view.text()).toContain('…')
    await step(() => requests[0].answer('new'))
    expect([view.text(), requests.length]).toEqual(['new', 1])
  })
})
