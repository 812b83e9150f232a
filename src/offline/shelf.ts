// The two kinds of storage, behind one kind of transaction.

import { type IDBPDatabase, type IDBPTransaction, openDB } from 'idb'
import { inBackground } from '../base/timer'
import type { OutboxStorage } from './types'

export type Place = 'head' | number

/** `undefined` deletes. They are made in order, so that a storage without transactions can stop between any two. */
export type Write = [place: Place, value: object | undefined]

export type Read = (place: Place) => Promise<unknown>

type Work = (read: Read) => Promise<Write[]>

export interface Shelf {
  /** Transactions of different tabs never overlap. */
  isShared: boolean
  holdsBytes?: boolean
  /** `work` may wait for nothing but `read`, and may be run again. `isUrgent` asks that the writes be on disk when it resolves. */
  transact(work: Work, isUrgent?: boolean): Promise<void>
  close?(): void
}

const STORE = 'items'
type Transaction = IDBPTransaction<unknown, [typeof STORE], 'readwrite'>

const STOLEN = {}
const WAIT_STEPS = 10
const WAIT_STEP = 300

/** Calls back after 3 s. It counts in steps, so that time in which this page was busy or frozen is left out. */
export function afterLongWait(callback: () => void): () => void {
  let steps = WAIT_STEPS
  const step = (): unknown => (--steps ? (timer = inBackground(step, WAIT_STEP)) : callback())
  let timer = inBackground(step, WAIT_STEP)
  return () => clearTimeout(timer)
}

export function databaseShelf(name: string): Shelf {
  let connection: Promise<IDBPDatabase> | undefined
  let opening: Promise<IDBPDatabase> | undefined

  function close(): void {
    void opening?.then((database) => database.close()).catch(() => {})
    connection = opening = undefined
  }

  /** A blocked request to open says nothing. It fails here, and is used from the moment that it does answer. */
  function open(): Promise<IDBPDatabase> {
    return (connection ??= new Promise((resolve, reject) => {
      const own = (opening = openDB(name, 1, {
        upgrade: (database) => void database.createObjectStore(STORE),
        blocking: close,
        terminated: close,
      }))
      const stopWaiting = afterLongWait(() => reject(new Error('it is blocked')))
      own
        .then((database) => {
          if (opening === own) connection = own
          resolve(database)
        })
        .catch((error: Error) => {
          if (opening === own) close()
          reject(error)
        })
        .finally(stopWaiting)
    }))
  }

  return {
    isShared: true,
    holdsBytes: true,
    close,
    async transact(work, isUrgent) {
      const begin = (database: IDBPDatabase): Transaction =>
        database.transaction(STORE, 'readwrite', { durability: isUrgent ? 'strict' : 'default' })
      let transaction: Transaction
      const database = await open()
      try {
        transaction = begin(database)
      } catch {
        // Safari drops a connection in the background without a word.
        close()
        transaction = begin(await open())
      }
      const { store, done } = transaction
      done.catch(() => {})
      try {
        for (const [place, value] of await work((at) => store.get(at)))
          (value ? store.put(value, place) : store.delete(place)).catch(() => {})
      } catch (error) {
        if (!transaction.error) transaction.abort()
        throw error
      }
      await done
    },
  }
}

/** Without locks, the last transaction on each storage. An outbox that is removed may still be writing as the next starts. */
const lastOn = /*#__PURE__*/ new WeakMap<OutboxStorage, Promise<unknown>>()

export function textShelf(name: string, storage: OutboxStorage, locks: LockManager | undefined): Shelf {
  const keyOf = (place: Place): string => (place === 'head' ? name : `${name}:${place}`)

  /** Returns whether it got to the end, which it does not once another tab has taken the lock away. */
  async function run(work: Work, isStolen: () => boolean): Promise<boolean> {
    let steppedAt = Date.now()
    const head = locks && (await storage.getItem(name))
    async function confirm(): Promise<void> {
      // A tab that has just woken may not have heard of the theft yet.
      const hasSlept = locks && Date.now() - steppedAt > WAIT_STEP
      if ((hasSlept && (await storage.getItem(name)) !== head) || isStolen()) throw STOLEN
      steppedAt = Date.now()
    }
    async function read(place: Place): Promise<unknown> {
      const text = await storage.getItem(keyOf(place))
      await confirm()
      try {
        return typeof text === 'string' ? JSON.parse(text) : undefined
      } catch {
        return null
      }
    }
    try {
      for (const [place, value] of await work(read)) {
        await confirm()
        await (value ? storage.setItem(keyOf(place), JSON.stringify(value)) : storage.removeItem(keyOf(place)))
      }
      return true
    } catch (error) {
      if (error === STOLEN) return false
      throw error
    }
  }

  /** A tab can be frozen while it holds the lock, so after a long wait the lock is taken from it. */
  function runLocked(work: Work): Promise<boolean> {
    return new Promise((resolve, reject) => {
      const waiting = new AbortController()
      const ask = (options: LockOptions): void => {
        let isStolen = false
        let isGranted = false
        const hold = async (): Promise<void> => {
          if (options.signal?.aborted) return
          isGranted = true
          stopWaiting()
          // A holder that is only slow gets a moment to hear of it.
          if (options.steal) await new Promise((go) => inBackground(go as () => void, WAIT_STEP))
          await run(work, () => isStolen).then(resolve, reject)
        }
        locks!.request(`${name} storage`, options, hold).catch((error: Error) => {
          isStolen = true
          if (!isGranted && error.name !== 'AbortError') reject(error)
        })
      }
      const stopWaiting = afterLongWait(() => {
        waiting.abort()
        ask({ steal: true })
      })
      ask({ signal: waiting.signal })
    })
  }

  return {
    isShared: !!locks,
    async transact(work) {
      if (locks) {
        for (let isDone = false; !isDone;) isDone = await runLocked(work)
      } else {
        const own = Promise.allSettled([lastOn.get(storage)]).then(() => run(work, () => false))
        lastOn.set(storage, own)
        await own
      }
    },
  }
}
