import { openDB } from 'idb'
import fixture from '../fixtures/outbox-1.json'
import { takeLogs } from '../support/logs'
import { memoryStorage } from '../support/network'
import { pass, settle, world } from './support/world'

const KEY = 'fetchwell-outbox'
const warned = (pattern) => expect(takeLogs()).toEqual([expect.stringMatching(pattern)])
const titlesAt = (server) => server.applied.map(({ title }) => title)

/** Leaves items in storage, with no tab open. */
async function leave(shared, ...titles) {
  shared.goOffline()
  const tab = await shared.openReady({ shows: false })
  for (const title of titles) tab.add(title)
  await settle()
  tab.close()
  await settle()
  shared.goOnline()
}

// The fixture is never changed: every later release must open it.
describe.each(['text', 'database'])('format 1, in %s', (storage) => {
  test('opens, and its items go as they would have', async () => {
    const shared = world({ storage })
    const database = await openDB(KEY, 1, { upgrade: (created) => void created.createObjectStore('items') })
    for (const [key, value] of Object.entries(fixture)) {
      shared.stored.set(key, JSON.stringify(value))
      await database.put('items', value, key === KEY ? 'head' : Number(key.split(':')[1]))
    }
    shared.holdWrites()
    const tab = await shared.openReady()
    expect(tab.items()).toMatchObject([
      { name: 'add', status: 'failed', error: { status: 422, data: { problem: 'bad title' } } },
      { name: 'add', status: 'sending', attempts: 2, input: { body: { title: 'milk' } } },
      { name: 'rename', status: 'queued' },
    ])
    expect(tab.items()[2].input.body).toEqual({
      title: 'oat milk',
      due: new Date(86_400_000),
      tags: new Set(['shop']),
      sizes: [1, 2n, undefined],
    })
    shared.goOnline()
    shared.writes()[0].serve()
    await settle()
    expect(shared.writes().map(({ path, key, headers }) => [path, key, headers.get('x-own')])).toEqual([
      ['/todos', fixture[`${KEY}:1`].key, null],
      ['/todos/1', fixture[`${KEY}:2`].key, 'mine'],
    ])
  })
})

test('a form with a file outlives a reload in IndexedDB, as it was at the call', async () => {
  const shared = world({ storage: 'database' })
  const bytes = Uint8Array.from({ length: 256 }, (_, index) => index)
  const form = new FormData()
  form.append('file', new File([bytes], 'a.bin', { type: 'image/png' }))
  shared.goOffline()
  const tab = await shared.openReady()
  const run = tab.client.run(tab.api.upload({ body: form }))
  form.append('late', 'field')
  expect(await tab.queue.stored(run)).toBe(true)
  tab.close()
  await shared.openReady()
  const { tab: sender, init } = shared.writes().at(-1)
  const [[, file], ...rest] = [...init.body]
  expect([sender === tab, file.name, file.type, rest]).toEqual([false, 'a.bin', 'image/png', []])
  expect([...new Uint8Array(await file.arrayBuffer())]).toEqual([...bytes])
})

test.each([true, false])('an input that cannot be stored exactly is sent in its place (locks: %s)', async (locks) => {
  class Title {
    toJSON = () => 'second'
  }
  const { openReady, server, goOffline, goOnline } = world({ locks })
  const tab = await openReady()
  goOffline()
  for (const title of ['first', new Title(), 'third']) tab.add(title)
  await settle()
  expect(tab.items().map(({ durable }) => durable)).toEqual([true, false, true])
  server.handle = (request) => (server.applied.push(request.body ?? {}), Response.json({ id: 1 }))
  goOnline()
  await pass(500)
  expect(titlesAt(server).slice(0, 3)).toEqual(['first', 'second', 'third'])
})

test('an item that does not fit stays in memory, in its place, and takes no other with it', async () => {
  const { openReady, server, goOffline, goOnline } = world()
  const storage = memoryStorage()
  storage.setItem.mockImplementation((key, value) => {
    if (value.includes('huge')) throw new DOMException('The quota is full.', 'QuotaExceededError')
    storage.items.set(key, value)
  })
  const tab = await openReady({ storage })
  goOffline()
  const runs = ['first', 'huge', 'third'].map((title) => tab.add(title))
  expect(await Promise.all(runs.map(tab.queue.stored))).toEqual([true, false, true])
  goOnline()
  await pass(1000)
  expect([titlesAt(server), storage.items.size]).toEqual([['first', 'huge', 'third'], 1])
  warned(/quota is full/)
})

test('a storage that takes no more writes is still emptied', async () => {
  const shared = world()
  await leave(shared, 'first', 'second')
  const storage = memoryStorage(Object.fromEntries(shared.stored))
  storage.setItem.mockRejectedValue(new Error('The quota is full.'))
  const tab = await shared.openReady({ storage })
  await tab.add('third')
  await pass(1000)
  expect([titlesAt(shared.server), storage.items.size, tab.items()]).toEqual([['first', 'second', 'third'], 1, []])
  warned(/quota is full/)
})

test.each([
  ['is missing', () => (globalThis.indexedDB = undefined)],
  ['is refused', () => (indexedDB.open = () => JSON.parse('{'))],
  ['never opens', () => (indexedDB.open = () => new IDBOpenDBRequest())],
  ['has a newer version', async () => (await openDB(KEY, 2)).close()],
])('where IndexedDB %s, writes go from memory after one warning', async (_, spoil) => {
  const { openReady, server } = world({ storage: 'database' })
  await spoil()
  const tab = await openReady()
  const stored = ['first', 'second'].map((title) => tab.queue.stored(tab.add(title)))
  await pass(4000)
  expect([await stored[1], titlesAt(server), tab.titles()]).toEqual([false, ['first', 'second'], ['first', 'second']])
  warned(/outbox could not use/)
})

test('a connection that the browser has closed is opened again', async () => {
  const { openReady, goOffline } = world({ storage: 'database' })
  const transaction = jest.spyOn(IDBDatabase.prototype, 'transaction')
  const tab = await openReady()
  transaction.mock.contexts[0].close()
  goOffline()
  expect(await tab.queue.stored(tab.add('milk'))).toBe(true)
})

test.each([
  ['index', KEY, ['first', 'second', 'third']],
  ['item', `${KEY}:0`, ['second', 'third']],
])('a corrupt %s costs no readable item', async (_, key, titles) => {
  const shared = world()
  await leave(shared, 'first', 'second')
  shared.stored.set(key, '{"cut off')
  await (await shared.openReady()).add('third')
  expect(titlesAt(shared.server)).toEqual(titles)
  warned(/corrupt/)
})

test("an item in a newer format is left as it is, and holds back only its owner's", async () => {
  const shared = world()
  await leave(shared, 'first')
  const { id, owner } = JSON.parse(shared.stored.get(`${KEY}:0`))
  const newer = JSON.stringify({ format: 2, id, owner, status: 'failed', anything: 'else' })
  shared.stored.set(`${KEY}:0`, newer)
  const tab = await shared.openReady()
  expect(await tab.queue.stored(tab.add('held'))).toBe(true)
  await pass(6000, 3)
  shared.user = 'bob'
  tab.client.reset()
  await tab.add('of bob')
  expect([titlesAt(shared.server), shared.stored.get(`${KEY}:0`)]).toEqual([['of bob'], newer])
  warned(/another version/)
})

test('a real id outlives a crash that comes right after its item is deleted', async () => {
  const shared = world()
  const first = await shared.openReady()
  const { requestId } = first.add('milk')
  first.gate.beforeStep = () => shared.writes().length && !shared.stored.has(`${KEY}:0`) && first.gate.close()
  await settle()
  expect(first.gate.state).toBe('closed')
  expect((await (await shared.openReady()).rename(requestId, 'oat milk')).data).toEqual({ id: 1, title: 'oat milk' })
})

test('a storage that is slower than the wait for a retry does not stop the queue', async () => {
  const { openReady, goOffline, goOnline, server } = world()
  const storage = memoryStorage()
  storage.setItem.mockImplementation(async (key, value) => {
    await new Promise((resolve) => setTimeout(resolve, 500))
    storage.items.set(key, value)
  })
  const tab = await openReady({ storage })
  goOffline()
  tab.add('milk')
  await pass(6000, 3)
  goOnline()
  await pass(6000, 3)
  expect(titlesAt(server)).toEqual(['milk'])
})

test('a storage that is cleared under an open tab is filled again', async () => {
  const { openReady, goOffline, goOnline, stored, server } = world()
  const tab = await openReady()
  goOffline()
  for (const title of ['first', 'second']) tab.add(title)
  await settle()
  stored.clear()
  await pass(1000)
  tab.close()
  goOnline()
  await openReady()
  expect(titlesAt(server)).toEqual(['first', 'second'])
})
