import { IDBFactory } from 'fake-indexeddb'
import 'fake-indexeddb/auto'
import { createTask, watch } from 'fetchwell/core'
import { table } from 'fetchwell/entities'
import { indexedDbStorage } from 'fetchwell/offline'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { article, first, second } from '../fixtures/blog'
import { takeLogs } from '../support/logs'
import { json } from '../support/network'
import { openTab, pass, settle } from '../tabs/support'

// The sample is what users' browsers hold. It is never to be changed: a new format adds its own.
const sample = JSON.parse(readFileSync(join(__dirname, '../fixtures/stored-2.json'), 'utf8'))

beforeEach(() => {
  globalThis.indexedDB = new IDBFactory()
  jest.setSystemTime(Date.UTC(2026, 0, 1, 1))
})

async function open(options = {}) {
  const tab = openTab({ storage: indexedDbStorage(), syncs: false, ...options })
  await settle()
  return tab
}

const resultOf = (request) => new Promise<never>((resolve) => (request.onsuccess = () => resolve(request.result)))

async function inStore(work) {
  const request = indexedDB.open(sample.database, sample.version)
  request.onupgradeneeded = () => request.result.createObjectStore(sample.store)
  const database: IDBDatabase = await resultOf(request)
  const result = await work(database.transaction(sample.store, 'readwrite').objectStore(sample.store))
  database.close()
  return result
}

const fill = (records) => inStore((store) => records.forEach(([key, row]) => store.put(row, key)))
const keys = () => inStore((store) => resultOf(store.getAllKeys()))
const paths = async () => (await keys()).map((key) => key[2].slice(4))

describe('format 2', () => {
  test('opens whole, with the newest copy of each entry', async () => {
    await fill(sample.records)
    const { client, lines } = await open({ version: 3 })
    const todos = await client.fetch('/todos', { query: { tag: ['a', 'b'], done: false } })
    expect([todos.data[0].title, todos.meta.headers.get('x-total-count')]).toEqual(['Käse </script>', '1'])
    expect(table(article, client).get().entities).toEqual({ 1: first, 2: second })
    expect([client.entries().length, client.getData('/edited')]).toEqual([7, 'after'])
    await client.fetch('/notice')
    expect(lines()).toEqual(['GET /notice'])
  })

  test('is what is written', async () => {
    const [key, row] = sample.records[0]
    jest.setSystemTime(row.entry.at)
    const reply = () => json(row.entry.data, 200, { 'x-total-count': '1' })
    const { client } = await open({ version: 3, headers: ['x-total-count'], reply })
    await client.fetch('/todos', { query: { tag: ['a', 'b'], done: false } })
    await pass()
    expect([await keys(), await inStore((store) => resultOf(store.getAll()))]).toEqual([[key], [row]])
  })

  test('a later format is left alone until a logout', async () => {
    const later = ['fetchwell', 3, 'GET /a']
    await fill([[later, 'unknown']])
    const { client } = await open()
    client.setData('/a', 1)
    await pass()
    expect(await keys()).toEqual([expect.anything(), later])
    client.reset()
    await settle()
    expect(await keys()).toEqual([])
  })

  test.each([
    ['damaged', () => null],
    ['of another version', (row) => ({ ...row, version: 2 })],
    ['too old', (row) => ({ ...row, entry: { ...row.entry, at: 0, changedAt: row.entry.at } })],
  ])('a record that is %s is deleted, and costs no other', async (kind, spoil) => {
    const [[key, row], , me] = sample.records
    await fill([[key, spoil(row)], me])
    const { client } = await open({ version: 3 })
    expect([client.entries().map(({ path }) => path), await paths()]).toEqual([['/me'], ['/me']])
    expect(takeLogs()).toHaveLength(kind === 'too old' ? 0 : 1)
  })
})

test('a change writes only its entry, and a visit that changes nothing writes none', async () => {
  const { client } = await open()
  for (let id = 0; id < 20; id++) client.setData(`/${id}`, id)
  await pass()
  const put = jest.spyOn(IDBObjectStore.prototype, 'put')
  client.setData('/7', 'changed')
  await pass()
  watch((await open()).client, '/3', () => {})()
  await pass()
  expect([put.mock.calls.map(([{ entry }]) => entry.data), (await keys()).length]).toEqual([['changed'], 20])
})

test('a Date, a Map, a Set and a bigint come back, in data and in a task’s meta', async () => {
  const rich = { at: new Date(5), byId: new Map([[1, new Set([2n])]]) }
  const load = createTask('load', async (_, { fulfillWithValue }) => fulfillWithValue(rich, { at: rich.at }))
  await (await open()).client.fetch(load())
  await pass()
  const { data, meta } = await (await open()).client.fetch(createTask('load', async () => 'ran again')())
  expect([data.at.getTime(), data.byId.get(1).has(2n), meta.at.getTime()]).toEqual([5, true, 5])
})

test('a record that the browser refuses costs one warning, and no other entry', async () => {
  const { client } = await open()
  client.setData('/before', 1)
  await pass()
  client.setData('/proxy', new Proxy({}, {}))
  client.setData('/beside', 1)
  await pass()
  expect([await paths(), takeLogs().length]).toEqual([['/before', '/beside'], 1])
})

describe('when it is full', () => {
  /** Lets the store hold this many characters of data. */
  function limitTo(limit) {
    const { put } = IDBObjectStore.prototype
    jest.spyOn(IDBObjectStore.prototype, 'put').mockImplementation(function (this: IDBObjectStore, row, key) {
      const all = this.getAll()
      all.onsuccess = () => {
        const size = [...all.result, row].reduce((sum, { entry }) => sum + entry.data.length, 0)
        if (size > limit) (this.transaction as never as { _abort(name) })._abort('QuotaExceededError')
      }
      return put.call(this, row, key)
    })
  }

  async function withThree() {
    limitTo(3500)
    const { client } = await open()
    for (const path of ['/a', '/b', '/c']) {
      client.setData(path, 'x'.repeat(1000))
      await pass()
    }
    return client
  }

  test('the entry that was used longest ago goes', async () => {
    const client = await withThree()
    await client.fetch('/a')
    await pass()
    client.setData('/d', 'x'.repeat(900))
    await pass()
    expect([await paths(), takeLogs().length]).toEqual([['/a', '/c', '/d'], 1])
  })

  test('an entry that can never fit loses its outdated copy, and the rest stay', async () => {
    const client = await withThree()
    client.setData('/b', 'x'.repeat(5000))
    await pass()
    expect([await paths(), takeLogs().length]).toEqual([['/a', '/c'], 1])
  })
})

test('a page that is being left begins no transaction, and writes when it is back', async () => {
  const { client } = await open()
  const begin = jest.spyOn(IDBDatabase.prototype, 'transaction')
  client.setData('/a', 1)
  window.dispatchEvent(new Event('pagehide'))
  await pass()
  expect(begin).not.toHaveBeenCalled()
  window.dispatchEvent(new Event('pageshow'))
  await settle()
  expect(await paths()).toEqual(['/a'])
})

test('a read that a freeze interrupts is made again', async () => {
  await fill([sample.records[2]])
  const { getAllKeys } = IDBObjectStore.prototype
  jest.spyOn(IDBObjectStore.prototype, 'getAllKeys').mockImplementationOnce(function (this: IDBObjectStore, range) {
    queueMicrotask(() => document.dispatchEvent(new Event('freeze')))
    return getAllKeys.call(this, range)
  })
  const { client } = await open({ version: 3 })
  expect(client.entries()).toEqual([])
  document.dispatchEvent(new Event('resume'))
  await settle()
  expect(client.getData('/me').name).toBe('Ann')
})

test.each([
  ['the browser has closed its connection', (begin) => begin.mock.contexts[0].close()],
  ['its database has been deleted', () => resultOf(indexedDB.deleteDatabase(sample.database))],
])('it goes on after %s', async (_, interrupt) => {
  const begin = jest.spyOn(IDBDatabase.prototype, 'transaction')
  const { client } = await open()
  await interrupt(begin)
  client.setData('/a', 1)
  await pass()
  expect(await paths()).toEqual(['/a'])
})

test('a database that another tab holds costs one warning, and gets the change when it is free', async () => {
  const { client } = await open()
  let isHeld = true
  await inStore(function hold(store) {
    if (isHeld) store.count().onsuccess = () => hold(store)
  })
  client.setData('/a', 1)
  await pass()
  await pass(3000)
  isHeld = false
  expect([await paths(), takeLogs()]).toEqual([['/a'], [expect.stringContaining('does not answer')]])
})

test('name picks the database', async () => {
  await open({ storage: indexedDbStorage({ name: 'mine' }) })
  expect((await indexedDB.databases()).map(({ name }) => name)).toEqual(['mine'])
})

test('in development, a name that is no text is refused', () => {
  expect(() => indexedDbStorage({ name: 5 as never })).toThrow('indexedDbStorage needs a name')
})

test('without IndexedDB it does nothing', async () => {
  delete globalThis.indexedDB
  const { client } = await open()
  expect(await client.fetch('/a').unwrap()).toBe('guest')
  client.reset()
  await pass()
})
