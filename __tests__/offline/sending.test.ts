import { createTask, endpoint, setAppState } from 'fetchwell/core'
import { outbox } from 'fetchwell/offline'
import { z } from 'zod'
import { deferred } from '../support/network'
import { pass, settle, world } from './support/world'

async function oneTab(options?) {
  const shared = world()
  return { ...shared, shared, tab: await shared.openReady(options) }
}

describe('sending', () => {
  test('a call shows at once, is stored before it goes, and is deleted after its answer', async () => {
    const { tab, shared, stored } = await oneTab()
    const seen = []
    shared.onRequest = (request) => {
      if (request.method !== 'GET') seen.push([...stored.values()].join())
      request.serve()
    }
    const actions = []
    tab.client.subscribe(({ type }) => type.startsWith('POST') && actions.push(type))
    const run = tab.add('milk', { headers: { 'x-own': 'mine' } })
    expect(tab.todos()).toEqual([{ id: run.requestId, title: 'milk' }])
    expect(await run).toMatchObject({ data: { id: 1, title: 'milk' } })
    expect(seen).toEqual([expect.stringMatching(/milk.*x-own/)])
    expect(seen[0]).not.toMatch(/authorization/)
    expect([stored.size, tab.queue.getState()]).toEqual([1, { status: 'idle', items: [] }])
    expect(actions).toEqual(['POST /todos/pending', 'POST /todos/fulfilled'])
  })

  test('a network failure is tried for ever, with one body and key, and the credentials of the moment', async () => {
    let token = 0
    const { tab, goOffline, goOnline, writes } = await oneTab({
      maxAttempts: 2,
      config: { headers: () => ({ token: String(++token) }) },
    })
    setAppState({ online: false })
    goOffline()
    const body = { title: 'milk' }
    const run = tab.client.run(tab.api.add({ body }))
    body.title = 'changed'
    await pass(20_000, 3)
    expect(tab.queue.getState()).toMatchObject({
      status: 'waiting',
      items: [{ status: 'queued', attempts: writes().length, error: { name: 'NetworkError' } }],
    })
    expect(writes().length).toBeGreaterThan(5)
    expect(writes().length).toBeLessThan(9)
    goOnline()
    setAppState({ online: undefined })
    expect((await run).data.title).toBe('milk')
    expect(new Set(writes().map(({ key, body }) => key + body.title))).toEqual(new Set([`${run.requestId}milk`]))
    expect(new Set(writes().map(({ headers }) => headers.get('token'))).size).toBe(writes().length)
  })

  test('identical calls all go, one at a time, however often the page wakes', async () => {
    const { tab, holdWrites, writes } = await oneTab()
    const { id } = (await tab.add('on')).data
    holdWrites()
    for (const title of ['off', 'on', 'off']) tab.rename(id, title)
    for (let count = 2; count <= 4; count++) {
      for (const type of ['online', 'focus']) window.dispatchEvent(new Event(type))
      tab.queue.resume()
      await settle()
      expect([writes().length, tab.titles()]).toEqual([count, ['off']])
      writes().at(-1).serve()
    }
    expect(writes().map(({ body }) => body.title)).toEqual(['on', 'off', 'on', 'off'])
  })

  test.each([
    ['X-Request-Id', ['x-request-id']],
    [false, []],
  ])('idempotencyHeader: %s', async (idempotencyHeader, names) => {
    const { tab, writes } = await oneTab({ idempotencyHeader })
    await tab.add('milk')
    expect([...writes()[0].headers.keys()]).toEqual(['authorization', 'content-type', ...names])
  })

  test.each([
    ['times out after 30 s', { body: {} }, true],
    ['with a file has no timeout', { body: new Blob(['file']) }, false],
    ['keeps its own timeout', { body: {}, timeout: 60_000 }, false],
  ])('an attempt %s', async (_, input, isAborted) => {
    const { tab, holdWrites, writes } = await oneTab()
    holdWrites()
    tab.client.run(tab.api.upload(input))
    await pass(29_500, 1)
    expect(writes()[0].init.signal.aborted).toBe(false)
    await pass(2000, 1)
    expect(writes()[0].init.signal.aborted).toBe(isAborted)
  })

  test('past maxItems a call fails and shows nothing, and the limit is per owner', async () => {
    const { tab, goOffline, shared } = await oneTab({ maxItems: 1 })
    goOffline()
    tab.add('one')
    const refused = tab.add('two')
    expect([(await refused).error.name, await tab.queue.stored(refused)]).toEqual(['UsageError', false])
    expect(tab.titles()).toEqual(['one'])
    shared.user = 'bob'
    expect(await tab.queue.stored(tab.add('three'))).toBe(true)
  })

  test('a call whose optimistic throws, or whose signal has been aborted, is never stored', async () => {
    const { tab, writes } = await oneTab()
    const optimistic = () => JSON.parse('{')
    expect((await tab.add('one', { optimistic })).error.name).toBe('UsageError')
    expect((await tab.add('two', { signal: AbortSignal.abort() })).aborted).toBe(true)
    await settle()
    expect([writes(), tab.items(), tab.titles()]).toEqual([[], [], []])
  })

  test.each([
    [{ owner: () => 'me' }, /updates/],
    [{ updates: { add: '/todos' }, owner: () => 'me' }, /add to be an endpoint/],
    [{ updates: { save: endpoint(createTask('save', async () => {})) }, owner: () => 'me' }, /on a URL/],
    [{ updates: {}, owner: 'me' }, /owner function/],
    [{ updates: {}, owner: () => 'me', storage: {} }, /getItem/],
    [{ updates: {}, owner: () => 'me', maxItems: 0 }, /maxItems/],
    [{ updates: {}, owner: () => 'me', idempotencyHeader: 'a b' }, /header name/],
  ])('bad options are refused: %#', (options, message) => expect(() => outbox(options)).toThrow(message))
})

describe('failures', () => {
  const broken = () => new Response('{', { headers: { 'content-type': 'application/json' } })

  test.each([408, 429, 500, 503, 'an unreadable 200'])(
    '%s is tried maxAttempts times, and keeps its key',
    async (status) => {
      const { tab, shared, writes, goOnline } = await oneTab({ maxAttempts: 3 })
      shared.onRequest = (request) =>
        request.method === 'GET' ? request.serve() : request.answer(+status ? {} : broken(), status)
      const run = tab.add('milk')
      await pass(5000, 5)
      expect([writes().length, (await run).error.name]).toEqual([3, +status ? 'HttpError' : 'ParseError'])
      expect([tab.items(), tab.titles()]).toMatchObject([[{ status: 'failed', attempts: 3 }], []])
      goOnline()
      tab.queue.retry(run.requestId)
      expect(tab.titles()).toEqual(['milk'])
      await settle()
      expect([writes()[3].key, tab.items()]).toEqual([writes()[0].key, []])
    },
  )

  test('a 409 is final, unless an earlier attempt went unanswered', async () => {
    const { tab, holdWrites, writes } = await oneTab()
    holdWrites()
    tab.add('first')
    tab.add('second')
    for (const reply of [(one) => one.answer({}, 409), (one) => one.drop(), (one) => one.answer({}, 409)]) {
      await pass(1000)
      reply(writes().at(-1))
    }
    await settle()
    expect(tab.items().map(({ status }) => status)).toEqual(['failed', 'queued'])
  })

  test('Retry-After is waited for, even if the page wakes', async () => {
    const { tab, holdWrites, writes } = await oneTab()
    holdWrites()
    tab.add('milk')
    await settle()
    writes()[0].answer({}, 429, { 'retry-after': '90' })
    await settle()
    window.dispatchEvent(new Event('online'))
    await pass(89_000, 1)
    expect(writes()).toHaveLength(1)
    await pass(2000)
    expect(writes()).toHaveLength(2)
  })

  test('a refused item is rolled back, lets the rest go, outlives a reload, and is retried under a new key', async () => {
    const onError = jest.fn()
    const { tab, writes, openReady } = await oneTab({ add: { onError } })
    const refused = tab.add('bad')
    await tab.add('good')
    expect([(await refused).error.status, tab.titles(), onError.mock.calls.length]).toEqual([422, ['good'], 1])
    tab.close()

    const next = await openReady()
    expect(next.queue.getState()).toMatchObject({
      status: 'idle',
      items: [{ status: 'failed', error: { name: 'HttpError', status: 422, data: { problem: 'bad title' } } }],
    })
    next.queue.retry(refused.requestId)
    await settle()
    expect(writes()[2].key).not.toBe(writes()[0].key)
  })

  test.each(['resume', 'reset'])('a 401 pauses the queue until %s', async (how) => {
    const { tab, shared, writes, goOnline, server } = await oneTab()
    shared.onRequest = (request) => request.answer({}, 401)
    tab.add('one')
    tab.add('two')
    await pass(3000)
    expect([writes().length, tab.queue.getState().status, tab.titles()]).toEqual([1, 'paused', ['one', 'two']])
    goOnline()
    if (how === 'resume') tab.queue.resume()
    else tab.client.reset()
    await settle()
    expect([server.applied.length, tab.titles()]).toEqual([2, ['one', 'two']])
  })

  test('a middleware that resets on every 401 makes no loop', async () => {
    const resetOn401 = async (request, next) => {
      const response = await next(request)
      if (response.status === 401) tab.client.reset({ refetch: false })
      return response
    }
    const { tab, shared, writes } = await oneTab({ config: { middleware: [resetOn401] }, shows: false })
    shared.onRequest = (request) => request.answer({}, 401)
    tab.add('milk')
    await pass(5000)
    expect([writes().length, tab.queue.getState().status]).toEqual([2, 'paused'])
  })

  test('abort deletes an item in any status', async () => {
    const { tab, holdWrites, stored, writes } = await oneTab()
    const failed = tab.add('bad')
    await failed
    holdWrites()
    const runs = [failed, tab.add('sending'), tab.add('queued')]
    await settle()
    expect(tab.items().map(({ status }) => status)).toEqual(['failed', 'sending', 'queued'])
    for (const run of runs) run.abort()
    expect([tab.items(), tab.titles()]).toEqual([[], []])
    await settle()
    expect([stored.size, writes().length, (await runs[2]).aborted]).toEqual([1, 2, true])
  })

  test.each([
    ['schema', { schema: z.object({ missing: z.string() }) }, 'ValidationError'],
    ['idOf', { idOf: (todo) => todo.missing.id }, 'UsageError'],
  ])('a 2xx that fails %s was delivered', async (_, add, name) => {
    const { tab, writes } = await oneTab({ add })
    expect((await tab.add('milk')).error.name).toBe(name)
    await pass(2000)
    expect([writes().length, tab.items(), tab.todos()]).toEqual([1, [], [{ id: 1, title: 'milk' }]])
  })
})

describe('temporary ids', () => {
  test('the real id reaches the cache after onSuccess, and later calls, in any tab and after a reload', async () => {
    const during = []
    const onSuccess = () => during.push(tab.todos()[0].id)
    const { tab, writes, openReady } = await oneTab({ add: { onSuccess, invalidates: undefined } })
    const run = tab.add('milk')
    const id = run.requestId
    tab.client.setData('/selection', { ids: [id], note: `about ${id}` })
    await run
    expect([during, tab.todos()[0].id]).toEqual([[id], 1])
    expect(tab.client.getData('/selection')).toEqual({ ids: [1], note: `about ${id}` })

    const other = await openReady()
    const renamed = other.client.run(other.api.rename({ params: { id }, body: { title: 'oat', after: [{ id }] } }))
    expect(other.titles()).toEqual(['oat'])
    await renamed
    await other.client.run('PATCH /todos/:id', { params: { id }, body: { id } })
    expect(writes().slice(1)).toMatchObject([
      { path: '/todos/1', body: { after: [{ id: 1 }] } },
      { path: '/todos/1', body: { id: 1 } },
    ])
  })

  test('cached data with a cycle, a Map or a class instance comes through the swap', async () => {
    const { tab } = await oneTab()
    const run = tab.add('milk')
    const loop = { parts: [] }
    loop.parts.push(loop)
    const url = new URL('http://localhost')
    tab.client.setData('/odd', { loop, url, byId: new Map([[run.requestId, NaN]]) })
    await run
    const data = tab.client.getData('/odd')
    expect([data.loop === loop, data.url === url, [...data.byId]]).toEqual([true, true, [[1, NaN]]])
  })

  test('a create that is delivered with no id fails the items that use it', async () => {
    const { tab, writes } = await oneTab({ add: { idOf: () => undefined } })
    const renamed = tab.rename(tab.add('milk').requestId, 'oat milk')
    expect([(await renamed).error.name, writes().length]).toEqual(['UsageError', 1])
    expect(tab.items()).toMatchObject([{ name: 'rename', status: 'failed' }])
  })

  test('the items that use the id of a failed create fail, are retried and are discarded with it', async () => {
    const { tab, holdWrites, writes, goOnline, server } = await oneTab()
    holdWrites()
    const [kept, dropped] = [tab.add('kept'), tab.add('dropped')]
    const users = [tab.rename(kept.requestId, 'renamed'), tab.rename(dropped.requestId, 'never')]
    for (const index of [0, 1]) {
      await settle()
      writes()[index].answer({}, 403)
    }
    expect((await users[1]).error.message).toMatch(/was not created/)
    expect((await tab.rename(kept.requestId, 'late')).error.message).toMatch(/was not created/)
    expect([tab.items().map(({ status }) => status), tab.titles()]).toEqual([Array(5).fill('failed'), []])

    goOnline()
    tab.queue.discard(dropped.requestId)
    tab.queue.retry(kept.requestId)
    expect(tab.titles()).toEqual(['late'])
    await settle()
    expect([server.applied.map(({ title }) => title), tab.items()]).toEqual([['kept', 'renamed', 'late'], []])
  })
})

describe('owners', () => {
  test('a logout hides the items and aborts their runs, and they go when their owner is back', async () => {
    const { tab, shared, goOffline, goOnline, server } = await oneTab()
    goOffline()
    const run = tab.add('of ann')
    await tab.queue.stored(run)
    shared.user = 'bob'
    goOnline()
    tab.client.reset()
    expect([(await run).aborted, tab.items()]).toEqual([true, []])
    run.abort()
    await tab.add('of bob')
    await pass(2000)
    expect(tab.titles()).toEqual(['of bob'])

    shared.user = 'ann'
    tab.client.reset()
    await settle()
    expect(server.applied).toEqual([
      { user: 'bob', title: 'of bob' },
      { user: 'ann', title: 'of ann' },
    ])
  })

  test('the owner is checked again after slow credentials, with no reset', async () => {
    const token = deferred()
    const { tab, shared, writes } = await oneTab({ config: { headers: () => token.promise }, shows: false })
    tab.add('of ann')
    await settle()
    shared.user = 'bob'
    token.resolve({ authorization: 'bob' })
    await settle()
    expect([writes(), tab.items()]).toEqual([[], []])
  })

  test('a write that is out at a logout is not sent again', async () => {
    const { tab, shared, holdWrites, writes, stored } = await oneTab()
    holdWrites()
    tab.add('milk')
    await settle()
    shared.user = null
    tab.client.reset()
    writes()[0].serve()
    await settle()
    expect([stored.size, tab.titles()]).toEqual([1, []])
  })

  test('with no owner, a call is an ordinary update', async () => {
    const { tab, shared, goOffline, writes, stored } = await oneTab()
    shared.user = null
    goOffline()
    const run = tab.add('milk')
    expect([await tab.queue.stored(run), (await run).error.name]).toEqual([false, 'NetworkError'])
    expect([writes()[0].key, stored.size, tab.titles()]).toEqual([null, 0, []])
  })
})
