import { createTask, dehydrate } from 'fetchwell/core'
import { z } from 'zod'
import { takeLogs } from '../support/logs'
import { drain, fakeTime, network } from '../support/network'

const keys = (client) => dehydrate(client).entries.map(({ key }) => key)

describe('fetch', () => {
  test('runs share one request, and fresh data is not requested again', async () => {
    const { client, requests } = network()
    const runs = [client.fetch('/a'), client.fetch('/a')]
    requests[0].answer({ n: 1 }, 201, { etag: 'v1' })
    const [first, second] = await Promise.all(runs)
    expect(first).toMatchObject({ data: { n: 1 }, error: undefined, aborted: false, meta: { status: 201 } })
    expect(first.meta.headers.get('etag')).toBe('v1')
    expect(second.data).toBe(first.data)
    expect(runs[0].requestId).toBe(runs[1].requestId)
    expect(await client.fetch('/a').unwrap()).toBe(first.data)
    expect(requests).toHaveLength(1)
    client.fetch('/a', { staleTime: 0 }).abort()
    expect(requests).toHaveLength(2)
  })

  test('a failure settles the run, rejects unwrap and keeps the data', async () => {
    const { client, requests } = network({ staleTime: 0 })
    client.setData('/a', 1)
    const run = client.fetch('/a')
    requests[0].answer({}, 500)
    expect(await run).toMatchObject({ data: undefined, aborted: false, error: { status: 500 } })
    await expect(run.unwrap()).rejects.toHaveProperty('status', 500)
    expect(client.getData('/a')).toBe(1)
  })

  test("a run's abort lets go of its own hold only", async () => {
    const { client, requests } = network()
    const [one, other] = [client.fetch('/a'), client.fetch('/a')]
    one.abort('left')
    expect(await one).toMatchObject({
      aborted: true,
      error: { name: 'AbortError', message: 'GET /a was aborted: left' },
    })
    expect(requests[0].aborted).toBe(false)
    other.abort()
    await other
    expect(requests[0].aborted).toBe(true)
  })

  test('a signal aborts it', async () => {
    const { client, requests } = network()
    const controller = new AbortController()
    const run = client.fetch('/a', { signal: controller.signal })
    controller.abort()
    expect((await run).aborted).toBe(true)
    expect((await client.fetch('/b', { signal: controller.signal })).aborted).toBe(true)
    expect(requests.map(({ aborted }) => aborted)).toEqual([true])
  })

  test('a source that skips or is no source settles without a request', async () => {
    const { client, requests } = network()
    expect((await client.fetch(null)).aborted).toBe(true)
    expect((await client.fetch((() => 1) as never)).error.message).toMatch(/A source must be/)
    expect(requests).toEqual([])
  })

  test('an async schema checks the run, and the entry keeps what was received', async () => {
    const { client } = network({}, () => '5')
    expect(await client.fetch('/a', { schema: z.string().transform(async (text) => +text) }).unwrap()).toBe(5)
    expect((await client.fetch('/a', { schema: z.number() })).error.name).toBe('ValidationError')
    expect(client.getData('/a')).toBe('5')
  })
})

describe('writes and invalidation', () => {
  test('a read that began before a write does not overwrite it', async () => {
    const { client, requests } = network()
    const run = client.fetch('/a')
    client.setData('/a', 'written')
    requests[0].answer('read')
    expect((await run).data).toBe('written')
    expect(client.getData('/a')).toBe('written')
  })

  test('an updater that returns undefined or throws changes nothing', () => {
    const { client } = network()
    client.setData('/a', 1)
    client.setData('/a', () => undefined)
    client.setData('/b', () => undefined)
    expect(() => client.setData('/a', () => JSON.parse('{'))).toThrow()
    expect([client.getData('/a'), keys(client)]).toEqual([1, ['GET /a']])
  })

  test('an invalidation during the first load brings a later request, whose data wins', async () => {
    const { client, requests } = network()
    const run = client.fetch('/a')
    const landed = jest.fn()
    client.invalidate('/a').then(landed)
    await drain()
    expect(landed).not.toHaveBeenCalled()
    requests[1].answer('new')
    await drain()
    requests[0].answer('old')
    await drain()
    expect([(await run).data, client.getData('/a'), landed.mock.calls.length]).toEqual(['new', 'new', 1])
  })

  test('an invalidation is not lost to a write that spoils its reload', async () => {
    const { client, requests } = network()
    const run = client.fetch('/a')
    client.invalidate()
    client.setData('/a', 'written')
    requests[1].answer('before the write')
    await drain()
    expect(client.getData('/a')).toBe('written')
    requests[2].answer('after the write')
    expect((await run).data).toBe('after the write')
  })

  test('an unused entry is only marked, and is requested when it is next wanted', async () => {
    const { client, requests } = network({ staleTime: Infinity }, () => 2)
    client.setData('/a', 1)
    await client.invalidate('/a')
    expect(requests).toHaveLength(0)
    expect((await client.fetch('/a')).data).toBe(2)
  })
})

describe('targets', () => {
  const user = createTask('user', (id: number) => id)
  const other = createTask('other', () => 0)
  const ENTRIES = {
    list: '/todos',
    done: '/todos?done=1&tag=a&tag=b',
    post: 'POST /todos',
    one: '/todos/1',
    two: '/todos/2',
    notes: '/todos/1/notes',
    lookalike: '/todos-old',
    mail: { source: '/users/:id', params: { id: 'a@b' } },
    user1: user(1),
    user2: user(2),
    other: other(),
  }

  test.each([
    ['/todos', 'list done post'],
    ['/todos/', 'list done post'],
    ['POST /todos', 'post'],
    ['/todos?done=1', 'done'],
    ['/todos?tag=b', 'done'],
    ['/todos?done=0', ''],
    ['/todos/*', 'list done post one two notes'],
    ['/todos/:id', 'one two'],
    ['/todos/:id/*', 'one two notes'],
    ['/:kind/1/notes', 'notes'],
    ['/*', 'list done post one two notes lookalike mail'],
    ['/users/a@b', 'mail'],
    [user, 'user1 user2'],
    [user(2), 'user2'],
    [({ query }) => query.done === '1', 'done'],
    [({ path, arg }) => path === 'user' && arg === 1, 'user1'],
    [['/todos/1', [other, '/todos/1', null]], 'one other'],
    [undefined, ''],
    ['', ''],
  ])('%p picks "%s"', (target, expected) => {
    const { client } = network()
    // An early wildcard too, so that both ways into the index are used.
    client.patch('/early/*', (data) => data)
    for (const [name, entry] of Object.entries(ENTRIES)) client.setData(entry as string, name)
    const picked = []
    client.patch(target, (name) => (picked.push(name), name))
    expect(picked.sort()).toEqual(expected.split(' ').filter(Boolean).sort())
  })

  test('only a call with no argument means every entry', async () => {
    const { client, requests } = network()
    const run = client.fetch('/a')
    client.abort(undefined)
    await client.invalidate(undefined)
    expect(requests.map(({ aborted }) => aborted)).toEqual([false])
    client.abort()
    expect((await run).aborted).toBe(true)
  })

  test('an updater is told where its data belongs', () => {
    const { client } = network()
    client.setData('/t?a=1&b=2&b=3', 0)
    client.patch<unknown>('/t', (_, info) => info)
    expect(client.getData('/t?a=1&b=2&b=3')).toEqual({
      path: '/t',
      query: { a: '1', b: ['2', '3'] },
      page: 0,
      pages: 1,
    })
  })

  test('something that is no target is a UsageError', () => {
    expect(() => network().client.invalidate({ url: '/a' } as never)).toThrow(/A target must be/)
  })
})

describe('collection', () => {
  test('an unused entry goes after gcTime, with one timer for all', async () => {
    fakeTime()
    const { client } = network({ gcTime: 1000 }, () => 1)
    client.setData('/a', 1)
    await client.fetch('/long', { gcTime: 5000 })
    await jest.advanceTimersByTimeAsync(500)
    client.setData('/b', 1)
    expect(jest.getTimerCount()).toBe(1)
    await jest.advanceTimersByTimeAsync(500)
    expect(keys(client)).toEqual(['GET /long', 'GET /b'])
    await jest.advanceTimersByTimeAsync(500)
    expect(keys(client)).toEqual(['GET /long'])
    await jest.advanceTimersByTimeAsync(3500)
    expect([keys(client), jest.getTimerCount()]).toEqual([[], 0])
  })

  test.each([Infinity, 2 ** 32])('a gcTime of %p does not fire at once', async (gcTime) => {
    fakeTime()
    const { client } = network({ gcTime })
    client.setData('/a', 1)
    await jest.advanceTimersByTimeAsync(2 ** 31 + 10)
    expect(client.getData('/a')).toBe(1)
  })

  test('past maxEntries the oldest unused entry goes, and never one that is held', () => {
    const { client } = network({ maxEntries: 2, staleTime: 0 })
    client.setData('/held', 1)
    const run = client.fetch('/held')
    for (const path of ['/a', '/b', '/a', '/c']) client.setData(path, 1)
    expect(keys(client).sort()).toEqual(['GET /a', 'GET /c', 'GET /held'])
    run.abort()
  })
})

test('a plugin that throws is reported, and an undo works once', () => {
  const { client } = network()
  client.use(() => {
    throw new Error('bad plugin')
  })
  const undo = jest.fn()
  const stop = client.use(() => undo)
  stop()
  stop()
  expect(undo).toHaveBeenCalledTimes(1)
  expect(takeLogs()).toEqual([expect.stringContaining('bad plugin')])
})
