// Cache format 2: a record for each entry, in the store `entries`, under `[persist's key, 2, entry's key, time]`.
//
// With the time of the data in the key, a write needs no read: it deletes the older copies, adds its own and commits.
// So it ends even if its page is left, and costs the same in a cache of any size. A read takes the newest copy.

import { UsageError } from '../base/errors'
import { isPlain, kindOf } from '../base/kind'
import { isStoredEntry } from '../extend'
import {
  afterLongWait,
  type Change,
  type Database,
  type Copy,
  openDatabase,
  type OpenRecords,
  type RecordStorage,
  resultOf,
  type Steps,
  timeOf,
} from '../tabs'

/** The options of `indexedDbStorage`. */
export interface IndexedDbStorageOptions {
  /**
   * The name of the database.
   * @default 'fetchwell-cache'
   */
  name?: string
}

const FORMAT = 2

type Key = [storageKey: string, format: number, entryKey: string, time: number]

/** @external */
interface Row {
  version: unknown
  session: number | undefined
  savedAt: number
  entry: Copy
}

/** Roughly the bytes that a value takes, or `NaN` if a structured clone would refuse it or lose its class. */
function sizeOf(value: unknown, visited = new Set<unknown>()): number {
  if (typeof value === 'string') return value.length
  if (Object(value) !== value) return typeof value === 'symbol' ? NaN : 8
  if (visited.has(value)) return 8
  visited.add(value)
  const object = value as { byteLength?: number; size?: number }
  const kind = kindOf(value)
  if (!isPlain(value) && (kind === 'Object' || object.constructor.name !== kind)) return NaN
  if (/^(Date|RegExp|Blob|File|ArrayBuffer|.+Array)$/.test(kind)) return object.byteLength ?? object.size ?? 8
  if (!/^(Object|Array|Map|Set)$/.test(kind) || Object.getOwnPropertySymbols(value).length) return NaN
  const parts: unknown[] = kind === 'Object' ? Object.values(object) : [...(value as unknown[])]
  return parts.reduce((sum: number, part) => sum + sizeOf(part, visited), 8)
}

/**
 * A storage for `persist` that keeps each entry as a record in IndexedDB. A change writes only that entry, and `Date`,
 * `Map`, `Set` and `bigint` come back as they were. Where there is no IndexedDB it does nothing.
 * @example
 * client.use(persist({ storage: indexedDbStorage() }))
 */
export function indexedDbStorage({ name = 'fetchwell-cache' }: IndexedDbStorageOptions = {}): RecordStorage {
  if (process.env.NODE_ENV !== 'production' && (!name || typeof name !== 'string'))
    throw new UsageError('indexedDbStorage needs a name that is text.')
  const open: OpenRecords = ({ key, version, isFormer, usedAt, warn }) => {
    if (!globalThis.indexedDB) return
    const database = openDatabase(name, 'entries')
    const transact: Database['transact'] = (work) =>
      database.transact(work).finally(afterLongWait(() => warn('it does not answer.')))
    // An array sorts after every number and text.
    const under = (...start: unknown[]): IDBKeyRange => IDBKeyRange.bound([key, ...start], [key, ...start, []])

    const keyAt = (entryKey: string, time: number): Key => [key, FORMAT, entryKey, time]
    const between = (entryKey: string, from: number, to: number): IDBKeyRange =>
      IDBKeyRange.bound(keyAt(entryKey, from), keyAt(entryKey, to))

    /** The rows that `isKnown` does not pick, in the order in which they were saved. Deletes those of no use. */
    async function rowsOf(
      store: IDBObjectStore,
      isKnown?: (key: string, time: number) => boolean,
      isVoid = isFormer,
    ): Promise<Row[]> {
      const all = (await resultOf(store.getAllKeys(under(FORMAT)))) as Key[]
      // Of the copies of one entry, the newest comes last.
      const newest = all.filter((at, index) => at[2] !== all[index + 1]?.[2] || void store.delete(at))
      const keys = newest.filter((at) => !isKnown?.(at[2], at[3]))
      const rows = (await (keys.length === newest.length
        ? resultOf(store.getAll(under(FORMAT)))
        : Promise.all(keys.map((at) => resultOf(store.get(at)))))) as Row[]
      const isSound = (row: Row | null, index: number): unknown => {
        if (!isStoredEntry(row?.entry) || row.version !== version) warn('an entry is damaged, or of another version.')
        else if (!isVoid(row.session)) return true
        store.delete(keys[index])
      }
      return rows.filter(isSound).sort((one, other) => one.savedAt - other.savedAt)
    }

    function* write(changes: Change[], session: number | undefined, isWanted: () => boolean): Steps {
      const apply = (some: Change[]): Promise<void> =>
        transact((store) => {
          const savedAt = Date.now()
          for (const { key, time, copy } of isWanted() ? some : []) {
            store.delete(between(key, -Infinity, time))
            // A time in the future is from a clock that has been set back since.
            store.delete(between(key, savedAt + 1000, Infinity))
            if (copy) store.put({ version, session, savedAt, entry: copy } satisfies Row, keyAt(key, time))
          }
          store.transaction.commit?.()
        })
      try {
        return void (yield apply(changes))
      } catch (error) {
        warn(error)
      }

      // The outdated copies go in any case. Then each entry is tried alone, the one that was used last first.
      yield apply(changes.map(({ key, time }) => ({ key, time })))
      const lastUse = ({ savedAt, entry }: Row): number => Math.max(savedAt, usedAt(entry.key))
      const others = ((yield transact(rowsOf)) as Row[]).sort((one, other) => lastUse(one) - lastUse(other))
      for (const change of changes
        .filter(({ copy }) => copy)
        .sort((one, other) => usedAt(other.key) - usedAt(one.key))) {
        // A browser does not say how much room is missing, so twice as much is made for each further try.
        for (let room = sizeOf(change.copy); ; room *= 2) {
          try {
            yield apply([change])
            break
          } catch (error) {
            let freed = 0
            const count = others.findIndex(({ entry }) => (freed += sizeOf(entry)) >= room) + 1
            // An entry that is larger than all the others is not worth their loss.
            if (!count || (error as Error).name !== 'QuotaExceededError') break
            yield apply(others.splice(0, count).map(({ entry }) => ({ key: entry.key, time: timeOf(entry) })))
          }
        }
      }
    }

    return {
      close: database.close,
      write,
      keeps: (value) => sizeOf(value) >= 0,
      *read(isKnown) {
        return ((yield transact((store) => rowsOf(store, isKnown))) as Row[]).map(({ entry }) => entry)
      },
      *clear(kept) {
        yield transact(async (store) => {
          // The tab that was reset first has deleted the other formats.
          if (kept) return rowsOf(store, undefined, (session) => session !== kept)
          store.delete(under())
          store.transaction.commit?.()
        })
      },
    }
  }
  return { '~records': open }
}
