// What the outbox needs of a storage, and IndexedDB as one.

import { afterLongWait, openDatabase, resultOf } from '../tabs'

export type Place = 'head' | number

/** `undefined` deletes. They are made in order, so that a storage without transactions can stop between any two. */
export type Write = [place: Place, value: object | undefined]

/** Gives `undefined` for an empty place, and `null` for a corrupt one. */
export type Read = (place: Place) => Promise<unknown>

/** It may wait for nothing but `read`, and may be run again. */
export type Work = (read: Read) => Promise<Write[]>

export interface ItemStorage {
  /** Transactions of different tabs never overlap. */
  isShared: boolean
  /** It holds bytes, and a transaction is written whole or not at all. */
  isDatabase?: boolean
  /** `isUrgent` asks that the writes be on disk when it resolves. */
  transact(work: Work, isUrgent?: boolean): Promise<unknown>
  /** The page is falling asleep. */
  sleep?(): void
  close?(): void
}

/** `onFree` is called when a database that was blocked answers again. */
export function databaseStorage(name: string, onFree: () => void): ItemStorage {
  const database = openDatabase(name, 'items')
  const blocked = new Error('it is blocked, perhaps by a tab that has stopped')
  /** A transaction has waited too long. It stays in line to learn when the wait ends, and others fail at once. */
  let isBlocked = false

  const transact: ItemStorage['transact'] = (work, isUrgent) =>
    new Promise((resolve, reject) => {
      if (isBlocked) throw blocked
      const stopWaiting = afterLongWait(() => ((isBlocked = true), reject(blocked)))
      const run = async (store: IDBObjectStore): Promise<void> => {
        const read: Read = async (place) => {
          const request = store.get(place)
          // Otherwise one record that cannot be read aborts the transaction.
          request.addEventListener('error', (event) => event.preventDefault())
          const value: unknown = await resultOf(request)
          stopWaiting()
          if (isBlocked) throw blocked
          return value
        }
        for (const [place, value] of await work(read)) void (value ? store.put(value, place) : store.delete(place))
        store.transaction.commit?.()
      }
      const done = database.transact(run, { durability: isUrgent ? 'strict' : 'default' })
      void done.then(resolve, reject).then(() => {
        stopWaiting()
        if (isBlocked) onFree()
        isBlocked = false
      })
    })

  return { isShared: true, isDatabase: true, transact, close: database.close }
}
