// An IndexedDB database of one store, which a sleeping page never holds.

import { inBackground } from '../base/timer'
import { type Page, watchPage } from './sleep'

export interface Database {
  /**
   * Runs `work` in a read-write transaction, and resolves when that has been committed. `work` may wait for nothing but
   * its own requests. If the page is asleep it is put off, and if the page falls asleep it is undone and run again.
   */
  transact<Result>(
    work: (store: IDBObjectStore) => Result | Promise<Result>,
    options?: IDBTransactionOptions,
  ): Promise<Result>
  /** Lets go of the connection, for when every transaction has settled. A later `transact` opens it again. */
  close(): void
}

export function resultOf<Result>(request: IDBRequest<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result)
    request.onerror = () => reject(request.error!)
  })
}

/** Calls back after 3 s, unless it is cancelled. It counts in steps, so that a busy or frozen spell counts as one. */
export function afterLongWait(callback: () => void): () => void {
  let steps = 10
  const step = (): unknown => (--steps ? (timer = inBackground(step, 300)) : callback())
  let timer = inBackground(step, 300)
  return () => clearTimeout(timer)
}

function abort(transaction: IDBTransaction): boolean {
  try {
    transaction.abort()
    return true
  } catch {
    // It has ended, or is committing and needs nothing more of this page.
    return false
  }
}

/** Nothing is opened before the first `transact`. */
export function openDatabase(name: string, storeName: string): Database {
  let connection: Promise<IDBDatabase> | undefined
  let page: Page | undefined
  const running = new Set<IDBTransaction>()
  const sleepers: (() => void)[] = []

  function disconnect(): void {
    connection?.then((database) => database.close()).catch(() => {})
    connection = undefined
  }

  function connect(): Promise<IDBDatabase> {
    const request = indexedDB.open(name, 1)
    request.onupgradeneeded = () => request.result.createObjectStore(storeName)
    return resultOf(request).then((database) => Object.assign(database, { onversionchange: disconnect }))
  }

  function follow(isAwake: boolean): void {
    if (isAwake) for (const wake of sleepers.splice(0)) wake()
    else for (const transaction of running) if (abort(transaction)) running.delete(transaction)
  }

  async function transact<Result>(
    work: (store: IDBObjectStore) => Result | Promise<Result>,
    options?: IDBTransactionOptions,
  ): Promise<Result> {
    const own = (page ??= watchPage(follow))
    for (let failures = 0; ;) {
      while (!own.isAwake) await new Promise<void>((wake) => sleepers.push(wake))
      const opening = (connection ??= connect())
      let transaction: IDBTransaction
      try {
        const database = await opening
        if (!own.isAwake) continue
        transaction = database.transaction(storeName, 'readwrite', options)
      } catch (error) {
        // Safari drops a connection in the background without an event, so a new one gets a try.
        if (connection === opening) disconnect()
        if (failures++) throw error
        continue
      }
      running.add(transaction)
      const committed = new Promise((resolve, reject) => {
        transaction.oncomplete = resolve
        transaction.onabort = () => reject(transaction.error ?? new Error('its transaction was aborted'))
      })
      try {
        const [result] = await Promise.all([(async () => work(transaction.objectStore(storeName)))(), committed])
        return result
      } catch (error) {
        if (!running.has(transaction)) continue
        abort(transaction)
        throw error
      } finally {
        running.delete(transaction)
      }
    }
  }

  return {
    transact,
    close() {
      disconnect()
      page = void page?.stop()
    },
  }
}
