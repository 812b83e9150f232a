import { createTask, useFetch } from 'fetchwell'
import { persist } from 'fetchwell/plugins'
import { takeLogs } from '../support/logs'
import { deferred, fakeTime, json, memoryStorage, network } from '../support/network'
import { mount, pass, setVisibility, step } from '../support/react'

const DAY = 86_400_000
const undos = []

beforeEach(fakeTime)
afterEach(() => {
  for (const undo of undos.splice(0)) undo()
  setVisibility('visible')
})

/** One visit to the app. */
function visit(storage, options = {}, config = {}, reply?) {
  const net = network(config, reply)
  const stop = net.client.use(persist({ storage, ...options }))
  undos.push(stop)
  return { ...net, stop }
}

const stateOf = (data, more = {}) =>
  JSON.stringify({
    format: 1,
    entries: Object.entries(data).map(([path, value]) => ({ key: `GET ${path}`, data: value, at: Date.now() })),
    ...more,
  })
const holding = (data, more?) => memoryStorage({ fetchwell: stateOf(data, more) })
const dataIn = ({ items }) =>
  Object.fromEntries(
    JSON.parse(items.get('fetchwell') ?? '{"entries":[]}').entries.map(({ key, data }) => [key.slice(4), data]),
  )

/** An async storage whose operations each wait until the test lets them finish. */
function slowly(storage) {
  const waiting = []
  const slow =
    (name) =>
    async (...args) => {
      const gate = deferred()
      waiting.push(gate)
      await gate.promise
      return storage[name](...args)
    }
  return {
    waiting,
    getItem: slow('getItem'),
    setItem: slow('setItem'),
    removeItem: slow('removeItem'),
    finish: () => step(waiting.shift().resolve),
    fail: () => step(() => waiting.shift().reject(new Error('The disk is full.'))),
  }
}

describe('restoring', () => {
  test('a reload paints from localStorage in its first render, and refreshes what has gone stale', async () => {
    await visit(localStorage, { key: 'app' }, {}, () => 'stored').client.fetch('/a')
    await pass(2000)
    const { client, requests } = visit(localStorage, { key: 'app' })
    const hook = mount(client, () => useFetch('/a'))
    expect(hook.renders[0]).toMatchObject({ loading: false, data: 'stored', fetching: true })
    await step(() => requests[0].answer('fresh'))
    expect([hook.last.data, Object.keys(localStorage)]).toEqual(['fresh', ['app']])
  })

  test('fresh data is not requested again, unless it had been invalidated', async () => {
    const storage = memoryStorage()
    const old = visit(storage, {}, {}, () => 1).client
    await Promise.all([old.fetch('/a'), old.fetch('/b')])
    await old.invalidate('/b')
    await pass(200)
    const { client, lines } = visit(storage, {}, {}, () => 2)
    await Promise.all([client.fetch('/a'), client.fetch('/b')])
    expect(lines()).toEqual(['GET /b'])
  })

  test('an async storage fills a hook that is still waiting, and the answer then replaces that', async () => {
    const storage = slowly(holding({ '/a': 'stored' }))
    const { client, requests } = visit(storage)
    const hook = mount(client, () => useFetch('/a').data, { read: (data) => data })
    await storage.finish()
    await step(() => requests[0].answer('fresh'))
    expect(hook.renders).toEqual([undefined, 'stored', 'fresh'])
  })

  test('it never replaces newer data, but it does replace initialData', async () => {
    const storage = slowly(holding({ '/loaded': 'old', '/written': 'old', '/seeded': 'stored' }))
    const { client, requests } = visit(storage)
    client.fetch('/loaded')
    client.setData('/written', 'new')
    mount(client, () => useFetch('/seeded', { initialData: 'guess' }))
    await step(() => requests[0].answer('new'))
    await storage.finish()
    expect(['/loaded', '/written', '/seeded'].map((path) => client.getData(path))).toEqual(['new', 'new', 'stored'])
  })

  test('an invalidation before the storage has answered is not lost', async () => {
    const storage = slowly(holding({ '/a': 'old' }))
    const { client } = visit(storage, {}, { staleTime: Infinity }, () => 'new')
    await client.invalidate('/a')
    await storage.finish()
    expect(await client.fetch('/a').unwrap()).toBe('new')
  })

  test('nothing is written over a storage that has not answered yet', async () => {
    const inner = holding({ '/a': 1 })
    const storage = slowly(inner)
    visit(storage).client.setData('/b', 2)
    await pass(1000)
    expect(storage.waiting).toHaveLength(1)
    await storage.finish()
    await storage.finish()
    expect(dataIn(inner)).toEqual({ '/a': 1, '/b': 2 })
  })

  test('each entry has its own age, which restoring does not renew', async () => {
    const storage = holding({ '/old': 1 })
    await pass(DAY - 1000)
    visit(storage).client.setData('/young', 2)
    await pass(1001)
    const { client } = visit(storage)
    expect([client.getData('/old'), client.getData('/young')]).toEqual([undefined, 2])
  })
})

describe('writing', () => {
  test('changes within 200 ms make one write, and a visit that changes nothing makes none', async () => {
    const storage = memoryStorage()
    const { client } = visit(storage)
    client.setData('/a', 1)
    await pass(199)
    client.setData('/b', 2)
    expect(storage.setItem).not.toHaveBeenCalled()
    await pass(1)
    visit(storage)
    await pass(1000)
    expect([storage.setItem.mock.calls.length, dataIn(storage)]).toEqual([1, { '/a': 1, '/b': 2 }])
  })

  test.each([
    ['is hidden', () => setVisibility('hidden')],
    ['is left', () => window.dispatchEvent(new Event('pagehide'))],
  ])('it writes at once when the page %s', (_, hide) => {
    const storage = memoryStorage()
    visit(storage).client.setData('/a', 1)
    hide()
    expect(dataIn(storage)).toEqual({ '/a': 1 })
  })

  test('what was cached before it was added is stored, and what is collected goes', async () => {
    const storage = memoryStorage()
    const { client } = network({ gcTime: 1000 })
    client.setData('/a', 1)
    undos.push(client.use(persist({ storage })))
    await pass(200)
    expect(dataIn(storage)).toEqual({ '/a': 1 })
    await pass(1000)
    expect(storage.items.size).toBe(0)
  })

  test('a patch is stored once it is confirmed, and never while it is pending', async () => {
    const storage = holding({ '/list': [] })
    const { client, requests } = visit(storage)
    for (const item of ['confirmed', 'pending'])
      client.run('POST /list', { optimistic: (patch) => patch<string[]>('/list', (list) => [...list, item]) })
    await pass(200)
    expect(dataIn(storage)).toEqual({ '/list': [] })
    await step(() => requests[0].answer({}))
    await pass(200)
    expect(dataIn(storage)).toEqual({ '/list': ['confirmed'] })
  })

  test('no body or header value is stored, but for the response headers that are named', async () => {
    const storage = memoryStorage()
    const reply = () => json('found', 201, { 'x-total': '9', 'x-token': 'secret' })
    const search = { body: { text: 'secret' }, headers: { 'x-key': 'secret' } }
    const config = { headers: { authorization: 'secret' } }
    await visit(storage, { headers: ['X-Total'] }, config, reply).client.fetch('POST /search', search)
    await pass(200)
    expect(storage.items.get('fetchwell')).not.toContain('secret')
    const { data, meta } = await visit(storage).client.fetch('POST /search', search)
    expect([data, meta.status, [...meta.headers]]).toEqual(['found', 201, [['x-total', '9']]])
  })

  test('failures, keys that count by identity and what filter refuses are left out', async () => {
    const storage = memoryStorage()
    const filter = ({ path }) => path !== '/private'
    const { client } = visit(storage, { filter }, {}, ({ line }) => json(1, line === 'GET /missing' ? 404 : 200))
    const byFunction = createTask('call', async (_: () => void) => 1)
    await Promise.all(['/public', '/private', '/missing', byFunction(() => {})].map((source) => client.fetch(source)))
    await pass(200)
    expect(dataIn(storage)).toEqual({ '/public': 1 })
  })

  test('an entry that JSON can no longer carry loses its stored copy', async () => {
    const storage = holding({ '/a': 1, '/b': 2 })
    visit(storage).client.setData('/a', new Date())
    await pass(200)
    expect(dataIn(storage)).toEqual({ '/b': 2 })
    expect(takeLogs().filter((log) => !log.includes('persist leaves out GET /a'))).toEqual([])
  })

  test('async writes go one at a time, and the last state wins', async () => {
    const inner = memoryStorage()
    const storage = slowly(inner)
    const { client } = visit(storage)
    await storage.finish()
    for (const value of [1, 2, 3]) {
      client.setData('/a', value)
      await pass(200)
    }
    expect(storage.waiting).toHaveLength(1)
    await storage.finish()
    await storage.finish()
    expect([dataIn(inner), storage.waiting]).toEqual([{ '/a': 3 }, []])
  })

  test('its undo writes what is due, and then nothing more', async () => {
    const storage = memoryStorage()
    const { client, stop } = visit(storage)
    client.setData('/a', 1)
    stop()
    client.setData('/a', 2)
    setVisibility('hidden')
    await pass(200)
    expect(dataIn(storage)).toEqual({ '/a': 1 })
  })

  test('added, undone and added again, as by an effect under StrictMode, it loses nothing', async () => {
    const inner = holding({ '/a': 1 })
    const storage = slowly(inner)
    const { client } = network()
    client.setData('/b', 2)
    client.use(persist({ storage }))()
    undos.push(client.use(persist({ storage })))
    await storage.finish()
    expect([client.getData('/a'), storage.waiting.length]).toEqual([undefined, 1])
    await storage.finish()
    await pass(200)
    await storage.finish()
    expect(dataIn(inner)).toEqual({ '/a': 1, '/b': 2 })
  })
})

describe('logging out', () => {
  test('wipes the storage at once, and an answer that was in flight is not stored', async () => {
    const storage = holding({ '/me': 'Ann' })
    const { client, requests } = visit(storage)
    client.fetch('/mail')
    client.setData('/draft', 'Dear Bob')
    client.reset()
    expect(storage.items.size).toBe(0)
    await step(() => requests[0].answer('mail'))
    client.setData('/me', 'Bob')
    await pass(200)
    expect(dataIn(storage)).toEqual({ '/me': 'Bob' })
  })

  test('before the storage has answered, what it holds never shows', async () => {
    const inner = holding({ '/me': 'Ann' })
    const storage = slowly(inner)
    const { client } = visit(storage)
    client.reset()
    await storage.finish()
    await storage.finish()
    expect([client.getData('/me'), inner.items.size]).toEqual([undefined, 0])
  })

  test('a slow write cannot land after it', async () => {
    const inner = memoryStorage()
    const storage = slowly(inner)
    const { client } = visit(storage)
    await storage.finish()
    client.setData('/me', 'Ann')
    await pass(200)
    client.reset()
    expect(storage.waiting).toHaveLength(1)
    await storage.finish()
    await storage.finish()
    expect(inner.items.size).toBe(0)
  })
})

describe('storage that cannot be used', () => {
  const entry = (more) => JSON.stringify({ format: 1, entries: [{ key: 'GET /a', data: 1, at: Date.now(), ...more }] })

  test.each([
    ['cut short', () => stateOf({ '/a': 1 }).slice(0, -5)],
    ['foreign', () => '{"theme":"dark"}'],
    ['null', () => 'null'],
    ['of another version', () => stateOf({ '/a': 1 }, { version: 2 })],
    ['too old', () => entry({ at: Date.now() - DAY - 1 })],
    ['from the far future', () => entry({ at: Date.now() + DAY * 2 })],
    ['without a key', () => entry({ key: 5 })],
    ['with broken headers', () => entry({ meta: { status: 200, headers: 5 } })],
    ['with pages that are no list', () => entry({ key: 'GET /a pages' })],
  ])('state that is %s costs one warning, and is then replaced', async (_, text) => {
    const storage = memoryStorage({ fetchwell: text() })
    const { client } = visit(storage, {}, {}, () => 'network')
    expect(await client.fetch('/a').unwrap()).toBe('network')
    await pass(200)
    expect(dataIn(storage)).toEqual({ '/a': 'network' })
    expect(takeLogs()).toEqual([expect.stringContaining('persist could not use "fetchwell"')])
  })

  test('version and maxAge are the caller’s to set', async () => {
    const storage = holding({ '/a': 1 }, { version: 'v2' })
    await pass(DAY * 2)
    expect(visit(storage, { version: 'v2', maxAge: Infinity }).client.getData('/a')).toBe(1)
  })

  test('a full quota costs one warning, leaves no outdated copy, and writing goes on when there is room', async () => {
    const storage = holding({ '/a': 'outdated' })
    const { client } = visit(storage)
    for (const value of [1, 2]) {
      storage.setItem.mockImplementationOnce(() => {
        throw new DOMException('The quota is exceeded.', 'QuotaExceededError')
      })
      client.setData('/a', value)
      await pass(200)
    }
    expect([client.getData('/a'), dataIn(storage)]).toEqual([2, {}])
    expect(takeLogs()).toEqual([expect.stringContaining('quota')])
    client.setData('/a', 3)
    await pass(200)
    expect(dataIn(storage)).toEqual({ '/a': 3 })
  })

  test('an async storage that rejects everything costs one warning, and is not asked in a loop', async () => {
    const storage = slowly(memoryStorage())
    const { client } = visit(storage)
    client.setData('/a', 1)
    await pass(200)
    for (let operation = 0; operation < 3; operation++) await storage.fail()
    await pass(10_000)
    expect([client.getData('/a'), storage.waiting]).toEqual([1, []])
    expect(takeLogs()).toEqual([expect.stringContaining('The disk is full.')])
  })

  test('a filter that throws costs one warning, and that entry only', async () => {
    const storage = memoryStorage()
    const { client } = visit(storage, { filter: ({ data }) => data.user.isPublic })
    for (const path of ['/a', '/b']) client.setData(path, {})
    client.setData('/c', { user: { isPublic: true } })
    await pass(200)
    expect([Object.keys(dataIn(storage)), takeLogs().length]).toEqual([['/c'], 1])
  })

  test.each(['before this visit', 'by another tab during it'])(
    'a newer format, written %s, is left untouched until a logout',
    async (when) => {
      const newer = '{"pages":[],"format":2}'
      const storage = memoryStorage(when === 'before this visit' ? { fetchwell: newer } : {})
      const { client } = visit(storage)
      storage.items.set('fetchwell', newer)
      client.setData('/a', 1)
      await pass(200)
      expect(storage.items.get('fetchwell')).toBe(newer)
      expect(takeLogs()).toEqual([expect.stringContaining('newer format')])
      client.reset()
      expect(storage.items.size).toBe(0)
    },
  )

  test('what is no storage is refused', () => {
    for (const options of [undefined, { storage: undefined }, { storage: new Map() }])
      expect(() => persist(options as never)).toThrow('persist needs a storage with getItem, setItem and removeItem.')
  })
})

test('an update that succeeds above a pending one is stored without waiting for it', async () => {
  const storage = memoryStorage()
  const { client, requests } = visit(storage)
  client.setData('/list', [])
  for (const row of ['pending', 'confirmed']) {
    client.run('POST /list', { optimistic: (patch) => patch('/list', (rows) => [...rows, row]) })
  }
  await pass(200)
  await step(() => requests[1].answer({}))
  await pass(200)
  expect(dataIn(storage)).toEqual({ '/list': ['confirmed'] })
})
