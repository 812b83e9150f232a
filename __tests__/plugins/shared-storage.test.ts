// What holds for both stored formats when tabs share a storage.
import { IDBFactory } from 'fake-indexeddb'
import 'fake-indexeddb/auto'
import { createTask, watch } from 'fetchwell/core'
import { entity } from 'fetchwell/entities'
import { indexedDbStorage } from 'fetchwell/offline'
import { takeLogs } from '../support/logs'
import { memoryStorage } from '../support/network'
import { deliverMessages, loseMessages, openTab, pass, settle } from '../tabs/support'

function asyncStorage() {
  const { getItem, setItem, removeItem } = memoryStorage()
  return {
    getItem: async (key) => getItem(key),
    setItem: async (key, value) => setItem(key, value),
    removeItem: async (key) => removeItem(key),
  }
}

describe.each([
  ['a synchronous storage', memoryStorage],
  ['an async storage', asyncStorage],
  ['indexedDbStorage', indexedDbStorage],
])('on %s', (_, create) => {
  let storage
  beforeEach(() => {
    globalThis.indexedDB = new IDBFactory()
    storage = create()
  })

  async function open(options = {}) {
    const tab = openTab({ storage, syncs: false, ...options })
    await settle()
    return tab
  }
  const client = async (options?) => (await open(options)).client

  /** What a new tab starts with, once what is due has been written. */
  async function restored(options?) {
    await pass()
    const tab = await open(options)
    const entries = tab.client.entries()
    tab.close()
    return Object.fromEntries(entries.map(({ path, data }) => [path, data]))
  }

  async function twoWithList(options = {}) {
    const one = await client()
    one.setData('/list', ['old'])
    await pass()
    return [one, await client(options)]
  }

  test('a tab that lacks an entry leaves it stored', async () => {
    const [one, other] = [await client(), await client()]
    one.setData('/a', 1)
    await pass()
    other.setData('/b', 2)
    expect(await restored()).toEqual({ '/a': 1, '/b': 2 })
  })

  test.each([
    ['loads something else', (other) => other.fetch('/b')],
    ['shows its own', (other) => watch(other, '/list', () => {})()],
    ['invalidates its own', (other) => other.invalidate('/list')],
    ['collects its own', () => pass(1000)],
  ])('a saved change stays when a tab with an older copy %s', async (_, act) => {
    const [one, other] = await twoWithList({ config: { gcTime: 1000 } })
    await one.run('POST /list', { optimistic: (patch) => patch('/list', (list) => [...list, 'new']) })
    await pass()
    await act(other)
    expect((await restored())['/list']).toEqual(['old', 'new'])
  })

  test('a change to a copy that was loaded earlier replaces one that was loaded later', async () => {
    const [one, other] = await twoWithList()
    other.setData('/list', ['later'])
    await pass()
    one.patch('/list', () => ['changed'])
    expect(await restored()).toEqual({ '/list': ['changed'] })
  })

  test('an older list does not become the newer one because a read brings one of its entities', async () => {
    const normalize = entity('todos')
    const one = await client({ reply: () => [{ id: 1, title: 'old' }] })
    await one.fetch('/todos', { normalize })
    await pass()
    const other = await client({ reply: () => ({ id: 1, title: 'new' }) })
    one.patch('/todos', (todos) => [...todos, { id: 2 }])
    await pass()
    await other.fetch('/todos/1', { normalize })
    expect((await restored())['/todos']).toHaveLength(2)
  })

  test('a change is written before the page is left', async () => {
    const one = await client()
    one.setData('/a', 1)
    window.dispatchEvent(new Event('beforeunload'))
    await settle()
    expect((await client()).getData('/a')).toBe(1)
  })

  test('an entry stays stored until the last tab that has it has collected it', async () => {
    await twoWithList({ config: { gcTime: 1000 } })
    await pass(1200)
    await deliverMessages()
    expect(await restored()).toEqual({ '/list': ['old'] })
    await pass(300_000)
    expect(await restored()).toEqual({})
  })

  test('remove and invalidate reach entries that only another tab has stored', async () => {
    const [one, other] = [await open(), await client()]
    for (const path of ['/gone', '/stale', '/fresh']) one.client.setData(path, 'old')
    one.close()
    await pass()
    other.remove('/gone')
    await other.invalidate('/stale')
    expect(await restored()).toEqual({ '/stale': 'old', '/fresh': 'old' })
    const next = await open()
    await Promise.all(['/stale', '/fresh'].map((path) => next.client.fetch(path)))
    expect(next.lines()).toEqual(['GET /stale'])
  })

  test('a clock that is set back does not keep the older copy', async () => {
    const [one] = await twoWithList()
    jest.setSystemTime(Date.now() - 3_600_000)
    one.setData('/list', ['new'])
    expect(await restored()).toEqual({ '/list': ['new'] })
  })

  test('clients with keys of their own keep their entries apart, across a reset too', async () => {
    const [one, other] = [await client({ key: 'a' }), await client({ key: 'ab' })]
    one.setData('/a', 1)
    other.setData('/a', 2)
    await pass()
    one.reset()
    expect([await restored({ key: 'a' }), await restored({ key: 'ab' })]).toEqual([{}, { '/a': 2 }])
  })

  test('a tab that missed a logout stores nothing more, and leaves the next user’s data', async () => {
    const [one, other] = [await client({ syncs: true }), await client({ syncs: true })]
    other.setData('/mail', 'for ann')
    await pass()
    one.reset()
    loseMessages()
    one.setData('/me', 'bob')
    await pass()
    other.setData('/draft', 'by ann')
    expect([await restored(), other.entries()]).toEqual([{ '/me': 'bob' }, []])
  })

  test('what a tab stored before a logout is not restored, even if nobody removed it', async () => {
    const tab = await open({ syncs: true })
    tab.client.setData('/mail', 'for ann')
    tab.close()
    await settle()
    openTab().client.reset()
    expect(await restored()).toEqual({})
  })

  test('a tab without syncTabs does not bring back what a logout removed', async () => {
    const [one, other] = await twoWithList()
    one.reset()
    other.setData('/b', 2)
    expect(await restored()).toEqual({ '/b': 2 })
  })

  test('in development, an entry that cannot be stored is named once, with the value', async () => {
    class Money {}
    const [one] = await twoWithList()
    for (const price of [new Money(), new Money()]) {
      await one.run('POST /list', { optimistic: (patch) => patch('/list', (list) => [...list, { price }]) })
      await pass()
    }
    expect(await restored()).toEqual({})
    expect(takeLogs()).toEqual([expect.stringContaining('GET /list, because data[1].price (Money)')])
  })

  test('what filter refuses is left out without a warning, whatever it holds', async () => {
    const one = await client({ filter: () => false })
    await one.fetch(createTask('callback', async () => () => {})())
    expect(await restored()).toEqual({})
  })
})

describe('in one text', () => {
  const keysIn = ({ items }) => JSON.parse(items.get('fetchwell')).entries.map(({ key }) => key.slice(4))

  function limitedTo(length) {
    const storage = memoryStorage()
    storage.setItem.mockImplementation((key, text) => {
      if (text.length > length) throw new DOMException('The quota is exceeded.', 'QuotaExceededError')
      storage.items.set(key, text)
    })
    return storage
  }

  test('an entry that does not fit is the only one left out, and is not tried again', async () => {
    const storage = limitedTo(1000)
    const { client } = openTab({ storage })
    client.setData('/large', 'x'.repeat(500))
    client.setData('/grows', 1)
    await pass()
    client.setData('/grows', 'x'.repeat(450))
    client.setData('/small', 1)
    await pass()
    expect([keysIn(storage), takeLogs()]).toEqual([['/large', '/small'], [expect.stringContaining('quota')]])
    storage.setItem.mockClear()
    client.setData('/small', 2)
    await pass()
    expect(storage.setItem).toHaveBeenCalledTimes(1)
  })

  test('a storage that takes nothing is not asked once for each entry', async () => {
    const storage = limitedTo(0)
    const { client } = openTab({ storage })
    for (let id = 0; id < 500; id++) client.setData(`/${id}`, id)
    await pass()
    expect(storage.setItem.mock.calls.length).toBeLessThan(60)
    expect(takeLogs()).toHaveLength(1)
  })

  test('what a logout could not remove is written over, not merged with', async () => {
    const storage = memoryStorage()
    const { client } = openTab({ storage, syncs: false })
    client.setData('/mail', 'for ann')
    await pass()
    storage.removeItem.mockImplementationOnce(() => {
      throw new Error('The disk is busy.')
    })
    client.reset()
    client.setData('/me', 'bob')
    await pass()
    expect([keysIn(storage), takeLogs().length]).toEqual([['/me'], 1])
  })

  test('a write that another tab’s has missed is made again', async () => {
    const storage = memoryStorage()
    openTab({ storage }).client.setData('/a', 1)
    await pass()
    const newValue = JSON.stringify({ format: 1, entries: [{ key: 'GET /b', data: 2, at: Date.now() }] })
    storage.items.set('fetchwell', newValue)
    window.dispatchEvent(new StorageEvent('storage', { key: 'fetchwell', newValue }))
    await pass()
    expect(keysIn(storage)).toEqual(['/b', '/a'])
  })

  test.each([
    [{ rows: [{ due: new Date(0) }] }, 'data.rows[0].due (Date)'],
    [[undefined], 'data[0] (undefined)'],
    [{ note: undefined, sum: NaN }, 'data.sum (NaN)'],
  ])('in development, the warning for %j points at the value', async (data, words) => {
    openTab({ storage: memoryStorage() }).client.setData('/a', data)
    await pass()
    expect(takeLogs()).toEqual([expect.stringContaining(words)])
  })
})
