import { act, fireEvent, screen } from '@testing-library/react'
import { createTask, useFetch } from 'fetchwell'
import { takeLogs } from '../support/logs'
import { network } from '../support/network'
import { mount, show, step } from '../support/react'

const page = (number, options = {}) => ['/a', { query: { page: number }, ...options }] as const

test('page 2 stays when page 1 answers after it', async () => {
  const { client, requests } = network()
  const holder = mount(client, () => useFetch(...page(1)))
  const hook = mount(client, (number) => useFetch(...page(number)), { props: 1 })
  await step(() => hook.update(2))
  await step(() => requests[1].answer('two'))
  await step(() => requests[0].answer('one'))
  expect([holder.last.data, hook.last.data]).toEqual(['one', 'two'])
})

test("no render shows the old key's data or error as the new key's", async () => {
  const { client } = network({}, ({ line }) => (line.endsWith('2') ? new Response('', { status: 500 }) : line))
  const hook = mount(client, (number) => ({ number, ...useFetch(...page(number)) }), { props: 1 })
  await step()
  for (const number of [2, 3, 1]) await step(() => hook.update(number))
  expect(hook.renders.map(({ number, data, error }) => [number, data ?? error?.status])).toEqual([
    [1, undefined],
    [1, 'GET /a?page=1'],
    [2, undefined],
    [2, 500],
    [3, undefined],
    [3, 'GET /a?page=3'],
    [1, 'GET /a?page=1'],
  ])
})

test('inline objects never cause a request, and two spellings of a key share one', async () => {
  const { client, requests } = network({ staleTime: 0 }, () => 1)
  const hooks = [
    mount(client, () => useFetch('/a/:id', { params: { id: 7 }, query: { x: [1], y: new Date(0) } })),
    mount(client, () => useFetch('/a/7?x=1', { query: { y: new Date(0) } })),
  ]
  await step()
  for (const hook of hooks) await step(() => hook.update())
  expect([requests.length, ...hooks.map(({ last }) => last.data)]).toEqual([1, 1, 1])
})

test.each([
  [{ query: { sort: 'by', name: {} } }, { query: { sort: { by: 'name' } } }],
  [{ url: '/a?q=caf%E9' }, { url: '/a?q=caf%E8' }],
])('%j and %j are two keys', async (one, other) => {
  const { client, requests } = network()
  const hook = mount(client, ({ url = '/a', query }) => useFetch(url, { query }), { props: one })
  await step(() => hook.update(other))
  expect(requests).toHaveLength(2)
})

test('params that no segment takes give one warning, since axios sends them as the query', () => {
  const { client } = network()
  for (const url of ['/a', '/b']) mount(client, () => useFetch(url, { params: { page: 2 } }))
  expect(takeLogs()).toEqual([expect.stringContaining('use query')])
})

test('a task is keyed by its argument', async () => {
  const { client } = network()
  const work = jest.fn(async (arg) => arg)
  const task = createTask('echo', work)
  const hook = mount(client, (arg) => useFetch(task(arg)), { props: 1 })
  for (const arg of [1, '1', new Set([1]), new Set([2]), new Set([1])]) {
    await step(() => hook.update(arg))
    expect(hook.last.data).toEqual(arg)
  }
  expect(work).toHaveBeenCalledTimes(4)
})

describe('skipping', () => {
  test.each([null, undefined, false, '', 0])('a source of %p is idle', async (source) => {
    const { client, requests } = network()
    const hook = mount(client, () => useFetch(source))
    expect(hook.last).toMatchObject({ status: 'idle', loading: false, fetching: false, data: undefined })
    await act(async () => expect((await hook.last.refetch()).aborted).toBe(true))
    expect([hook.last.status, requests.length]).toEqual(['idle', 0])
  })

  test('enabled: false checks no params and shows no cache, but refetch still runs it', async () => {
    const { client, lines } = network({}, () => 'found')
    client.setData('/a/1', 'cached')
    expect(mount(client, () => useFetch('/a/1', { enabled: false })).last.data).toBeUndefined()
    const hook = mount(client, () => useFetch('/a/:id', { enabled: false }))
    expect(hook.last).toMatchObject({ status: 'idle', error: undefined })
    await step(() => hook.last.refetch({ params: { id: 2 } }))
    await step(() => hook.update())
    expect([hook.last.data, lines()]).toEqual(['found', ['GET /a/2']])
  })

  test('a hook that begins to skip aborts its request', async () => {
    const { client, requests } = network()
    const hook = mount(client, (enabled) => useFetch('/a', { enabled }), { props: true })
    await step(() => hook.update(false))
    expect([hook.last.status, requests[0].aborted]).toEqual(['idle', true])
  })
})

describe('bad input', () => {
  const cycle = {}
  Object.assign(cycle, { cycle })
  test.each([
    ['/a/:id', {}, 'params.id'],
    ['/a', { query: cycle }, 'cyclic'],
    ['http://', {}, 'not a valid URL'],
    ['/a', { deps: 1 }, 'must be an array'],
    ['/a', { poll: true }, 'must be in ms'],
    ['/a', { normalize: [] }, 'one entity or shape'],
    [{}, {}, 'A source must be'],
  ])('%p with %p is an error that stays the same', async (source, options, cause) => {
    const { client, requests } = network()
    const hook = mount(client, () => useFetch(source, { ...options }))
    await step()
    const { error } = hook.last
    expect(error).toMatchObject({ name: 'UsageError', message: expect.stringContaining(cause) })
    await step(() => hook.update())
    expect(hook.last.error).toBe(error)
    expect([hook.last.loading, requests.length]).toEqual([false, 0])
  })

  test('overrides that cannot be sent fail the run, and the data stays', async () => {
    const { client } = network({}, () => 'data')
    const hook = mount(client, () => useFetch('/a'))
    await step()
    await act(async () => expect((await hook.last.refetch({ query: cycle })).error.name).toBe('UsageError'))
    expect(hook.last).toMatchObject({ data: 'data', error: { name: 'UsageError' } })
    await step(() => hook.last.refetch())
    expect(hook.last).toMatchObject({ data: 'data', error: undefined })
  })
})

describe('deps', () => {
  test('a change on the same key is loading, with the data still readable', async () => {
    const { client, requests } = network()
    const hook = mount(client, (dep) => useFetch('/a', { deps: [dep] }), { props: 1 })
    await step(() => requests[0].answer('one'))
    await step(() => hook.update(2))
    await step(() => requests[1].answer('two'))
    expect(hook.renders.slice(2)).toMatchObject([
      { loading: true, data: 'one' },
      { loading: false, data: 'two' },
    ])
  })

  test('a change with the key makes one request, and cached data shows meanwhile', async () => {
    const { client, lines } = network()
    client.setData('/a?page=2', 'cached')
    const hook = mount(client, (number) => useFetch(...page(number, { deps: [number] })), { props: 1, strict: true })
    await step(() => hook.update(2))
    expect(hook.last).toMatchObject({ loading: false, fetching: true, data: 'cached' })
    expect(lines()).toEqual(['GET /a?page=1', 'GET /a?page=2'])
  })

  test('two hooks whose deps change together share one request', async () => {
    const { client, requests } = network({}, () => 1)
    const useTwo = (dep) => [useFetch('/a', { deps: [dep] }), useFetch('/a', { deps: [dep] })]
    const hook = mount(client, useTwo, { props: 1 })
    await step()
    await step(() => hook.update(2))
    expect(requests).toHaveLength(2)
  })
})

describe('refetch', () => {
  test("overrides move the hook, and hold until the hook's own key or deps change", async () => {
    const { client, lines } = network({ staleTime: 0 }, ({ line }) => line)
    const useList = ({ sort, dep }) => useFetch('/a', { query: { sort, page: 1 }, deps: [dep] })
    const hook = mount(client, useList, { props: { sort: 'up', dep: 1 } })
    const { refetch } = hook.last
    await step()
    await step(() => refetch({ query: { page: 2 } }))
    await step(() => hook.update())
    await step(() => refetch())
    expect(hook.last.data).toBe('GET /a?page=2')
    await step(() => hook.update({ sort: 'up', dep: 2 }))
    await step(() => refetch({ query: { page: 3 } }))
    await step(() => hook.update({ sort: 'down', dep: 2 }))
    expect(lines().map((line) => line.slice(7))).toEqual([
      ...['sort=up&page=1', 'page=2', 'page=2'],
      ...['sort=up&page=1', 'page=3', 'sort=down&page=1'],
    ])
    expect(hook.last.refetch).toBe(refetch)
  })

  test('overrides rest while the hook is disabled, and then hold again', async () => {
    const { client } = network({}, ({ line }) => line)
    const hook = mount(client, (enabled) => useFetch(...page(1, { enabled })), { props: true })
    await step(() => hook.last.refetch({ query: { page: 2 } }))
    await step(() => hook.update(false))
    expect(hook.last.status).toBe('idle')
    await step(() => hook.update(true))
    expect(hook.last.data).toBe('GET /a?page=2')
  })

  test('works as a click handler', async () => {
    const { client, lines } = network({}, () => 1)
    const Button = () => <button onClick={useFetch('/a').refetch} />
    show(client, <Button />)
    await step()
    await step(() => fireEvent.click(screen.getByRole('button')))
    expect(lines()).toEqual(['GET /a', 'GET /a'])
  })

  test('hooks on one key agree while one of them refetches', async () => {
    const { client } = network()
    client.setData('/a', 1)
    const [one, other] = [mount(client, () => useFetch('/a')), mount(client, () => useFetch('/a'))]
    await step(() => one.last.refetch())
    expect([one.last.loading, other.last.loading]).toEqual([true, true])
  })
})

describe('keepPreviousData', () => {
  test('can be turned on in the render that changes the key', () => {
    const { client } = network()
    client.setData('/a?page=1', 'one')
    const hook = mount(client, (number) => useFetch(...page(number, { keepPreviousData: number > 1 })), { props: 1 })
    hook.update(2)
    expect(hook.last).toMatchObject({ data: 'one', isPrevious: true })
  })

  test('shows the old data until the new key answers, fails or is skipped', async () => {
    const { client, requests } = network()
    const useList = (number) => useFetch(number && `/a/${number}`, { keepPreviousData: true })
    const hook = mount(client, useList, { props: 1 })
    await step(() => requests[0].answer('one'))
    await step(() => hook.update(2))
    await step(() => hook.update(3))
    expect(hook.last).toMatchObject({ data: 'one', isPrevious: true, fetching: true, meta: { status: 200 } })
    await step(() => requests[2].answer('three'))
    expect(hook.last).toMatchObject({ data: 'three', isPrevious: false })
    await step(() => hook.update(4))
    await step(() => requests[3].fail())
    expect(hook.last).toMatchObject({ data: undefined, isPrevious: false, status: 'error' })
    expect(hook.renders.slice(1).some(({ loading }) => loading)).toBe(false)

    await step(() => hook.update(1))
    await step(() => hook.update(0))
    expect(hook.last).toMatchObject({ data: undefined, status: 'idle' })
    await step(() => hook.update(5))
    expect(hook.last).toMatchObject({ data: undefined, loading: true })
  })
})

describe('initialData', () => {
  test('fills an empty entry and is requested anyway, unless staleTime is set', async () => {
    const { client, lines } = network()
    const hook = mount(client, () => useFetch('/a', { initialData: ['first'] }))
    mount(client, () => useFetch('/b', { initialData: [], staleTime: 1000 }))
    await step()
    expect(hook.renders).toMatchObject([{ data: ['first'], loading: false, fetching: true }])
    expect([client.getData('/a'), lines()]).toEqual([['first'], ['GET /a']])
  })

  test('that is given after the mount fills the entry too', async () => {
    const { client, requests } = network()
    const hook = mount(client, (initialData) => useFetch('/a', { initialData }))
    await step(() => hook.update('late'))
    await step(() => requests[0].fail())
    expect([hook.last.data, client.getData('/a')]).toEqual(['late', 'late'])
  })

  test('never replaces data', () => {
    const { client } = network()
    client.setData('/a', 'cached')
    expect(mount(client, () => useFetch('/a', { initialData: 'first' })).renders).toMatchObject([{ data: 'cached' }])
  })
})
