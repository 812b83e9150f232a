import { openDB } from 'idb'
import { takeLogs } from '../support/logs'
import { pass, settle, world } from './support/world'

const titlesAt = (server) => server.applied.map(({ title }) => title)
const leave = () => window.dispatchEvent(new Event('pagehide'))
const comeBack = () => window.dispatchEvent(new Event('pageshow'))

afterEach(() => localStorage.clear())

describe('a page that leaves', () => {
  test('begins no transaction, whatever it hears, and catches up when it comes back', async () => {
    const { openReady, holdWrites, goOnline, server } = world({ storage: 'database' })
    const tab = await openReady()
    holdWrites()
    tab.add('milk')
    await settle()
    const transaction = jest.spyOn(IDBDatabase.prototype, 'transaction')
    leave()
    const channel = new BroadcastChannel('fetchwell-outbox')
    channel.postMessage({ wrote: true })
    channel.close()
    window.dispatchEvent(new Event('online'))
    const stored = tab.queue.stored(tab.add('eggs'))
    await pass(5000)
    expect(transaction).not.toHaveBeenCalled()
    goOnline()
    comeBack()
    expect(await stored).toBe(true)
    await settle()
    expect([titlesAt(server), localStorage.length]).toEqual([['milk', 'eggs'], 0])
  })

  test('hands its last calls to the next page, and repeats none if it comes back', async () => {
    const { openReady, server, writes } = world({ storage: 'database' })
    const leaving = await openReady()
    const titles = Array.from({ length: 12 }, (_, index) => `todo ${index}`)
    const runs = titles.slice(0, 11).map((title) => leaving.add(title))
    leave()
    runs.push(leaving.rename(runs[0].requestId, titles[11]))
    const next = await openReady()
    await settle(100)
    expect([titlesAt(server), next.items(), localStorage.length]).toEqual([titles, [], 0])
    comeBack()
    await settle()
    expect((await Promise.all(runs)).filter(({ error }) => error)).toEqual([])
    expect([writes().length, leaving.todos()]).toEqual([12, server.todos.ann])
  })

  test('has a last call that storage took after all sent in its turn', async () => {
    const { openReady, server } = world({ storage: 'database' })
    const leaving = await openReady()
    leave()
    for (const title of ['first', 'second']) leaving.add(title)
    const [key] = Object.keys(localStorage).sort().slice(-1)
    const text = localStorage.getItem(key)
    // It stores both and sends neither. Then it is as if it had gone before it could remove the second.
    leaving.close()
    comeBack()
    await settle()
    localStorage.setItem(key, text)
    await openReady()
    expect(titlesAt(server)).toEqual(['first', 'second'])
  })

  test('writes nothing to localStorage if the app has given another storage', async () => {
    const tab = await world().openReady()
    leave()
    tab.add('secret')
    expect(localStorage.length).toBe(0)
    comeBack()
  })
})

describe('while a stopped tab holds the database', () => {
  /** Keeps a transaction open until the function that it returns is called. */
  async function block() {
    const database = await openDB('fetchwell-outbox', 1)
    const { store } = database.transaction('items', 'readwrite')
    let isBlocking = true
    void (async () => {
      while (isBlocking) await store.get('head')
    })()
    return () => void (isBlocking = false)
  }

  test('a call goes from memory within seconds, after the earlier ones, and is stored when that ends', async () => {
    const { openReady, goOffline, goOnline, server, writes } = world({ storage: 'database' })
    const tab = await openReady()
    goOffline()
    await tab.queue.stored(tab.add('first'))
    const unblock = await block()
    goOnline()
    const stored = tab.queue.stored(tab.add('second'))
    await pass(5000, 3)
    expect([await stored, titlesAt(server)]).toEqual([false, ['first', 'second']])
    expect(takeLogs()).toEqual([expect.stringMatching(/blocked/)])

    goOffline()
    tab.add('third')
    await settle()
    expect(tab.items()).toMatchObject([{ durable: false }])
    unblock()
    await settle()
    expect(tab.items()).toMatchObject([{ durable: true }])
    tab.close()
    await settle()
    const { length } = writes()
    goOnline()
    await openReady()
    expect(
      writes()
        .slice(length)
        .map(({ body }) => body.title),
    ).toEqual(['third'])
  })

  test('a tab that has never read it does not overtake the items of the stopped one', async () => {
    const { openReady, holdWrites, goOnline, server, writes } = world({ storage: 'database' })
    const stopped = await openReady()
    holdWrites()
    stopped.add('first')
    await settle()
    const unblock = await block()
    stopped.gate.freeze()
    goOnline()
    const late = await openReady()
    const stored = late.queue.stored(late.add('second'))
    await pass(15_000, 2)
    expect([await stored, writes().length]).toEqual([false, 1])
    unblock()
    await pass(8000)
    expect(titlesAt(server)).toEqual(['first', 'second'])
    takeLogs()
  })
})
