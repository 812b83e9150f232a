// What a tab has to write, and what it makes of the copies that others have stored. A tab writes only the entries
// that it has changed, and of two copies the one that changed last stays.

import { share } from '../base/share'
import {
  batch,
  type Cache,
  type Entry,
  type Extension,
  included,
  restore,
  searchFor,
  type Selector,
  type StoreOptions,
  toStored,
} from '../extend'
import { type Change, type Copy, timeOf } from '../tabs'
import { warnOfUnstorable } from './unstorable'

/** For how long after a write another tab's may turn out to have been made without sight of it, in ms. */
const OVERLAP_TIME = 2000

/** An `invalidate` or a `remove`, which also holds for stored copies that this tab does not have. */
interface Order {
  selectors: Selector[]
  removes?: boolean
  time: number
}

interface CopiesHost {
  keeps(value: unknown): boolean
  warn(problem: unknown): void
  /** There may be something to write. */
  plan(): void
}

export interface Copies {
  /** Follows the cache. */
  events: Extension
  /** Whether the stored copy of that time is this tab's own. */
  isOwn(key: string, time: number): boolean
  hasChanges(): boolean
  /** Whether an `invalidate` or a `remove` has yet to reach the copies of other tabs. */
  hasOrders(): boolean
  /** The changes to write now, and the keys among them whose entries were collected. */
  takeChanges(): [Change[], string[]]
  /** Deals with all stored copies that are not this tab's. */
  receive(found: Copy[], restores: boolean): void
  /** Another tab has taken these keys out of the storage. */
  writeAgain(keys: string[]): void
  /** Another tab has replaced the whole storage, or emptied it. */
  overwritten(isEmpty: boolean): void
  clear(): void
}

export function trackCopies(
  cache: Cache,
  options: StoreOptions & { maxAge: number },
  { keeps, warn, plan }: CopiesHost,
): Copies {
  /** What this tab last stored or restored. */
  const copies = new Map<string, Copy>()
  /** The keys whose entries may differ from their copies, and since when. */
  const touched = new Map(Array.from(cache.entries.keys(), (key) => [key, Date.now()]))
  const changes = new Map<string, Change & { writtenAt?: number }>()
  const collected = new Set<string>()
  let lastWrite: (Change & { writtenAt?: number })[] = []
  let orders: Order[] = []
  /** What has brought data since the entries were last compared. */
  let cause: 'read' | 'write' | undefined
  /** Whatever is restored from now on has missed an invalidation, or an update's patches. */
  let restoresStale = false

  // A clock that was set back gives a negative age.
  const isYoung = ({ at }: Copy): boolean => Math.abs(Date.now() - at) <= options.maxAge
  const put = (copy: Copy): unknown => changes.set(copy.key, { key: copy.key, time: timeOf(copy), copy })
  const remove = (key: string, time: number): unknown => changes.set(key, { key, time })

  function copyOf(entry: Entry, touchedAt: number): Copy | undefined {
    const copy: Copy | undefined = toStored(entry, options, keeps, (data) => {
      if (process.env.NODE_ENV !== 'production') warnOfUnstorable(entry, data, keeps)
    })
    if (!copy || !isYoung(copy)) return
    if (included.has(entry)) copy.includes = included.get(entry)
    const old = copies.get(entry.key)
    if (!old) return copy
    // A patch leaves `at` as it is. So does an entity that another read has brought, but that makes no list newer.
    const isEdited = copy.at === old.at && !(entry.link && cause === 'read') && share(old.data, copy.data) !== old.data
    const changedAt = Math.min(isEdited ? touchedAt : timeOf(old), Date.now())
    if (changedAt > copy.at) copy.changedAt = changedAt
    return share(old, copy) === old ? old : copy
  }

  function compare(): void {
    for (const [key, touchedAt] of touched) {
      const entry = cache.entries.get(key)
      const old = copies.get(key)
      let copy: Copy | undefined
      try {
        copy = entry && copyOf(entry, touchedAt)
      } catch (error) {
        warn(error)
      }
      if (copy === old) continue
      if (copy) put(copies.set(key, copy).get(key)!)
      else if (copies.delete(key)) remove(key, entry?.hasData ? touchedAt : timeOf(old!))
    }
    touched.clear()
    cause = undefined
  }

  function receive(copy: Copy, given: Order[], restores: boolean): void {
    const { key, data, endpoints: patterns } = copy
    const { arg, names } = cache.entries.get(key) ?? {}
    const ordered = given.filter(
      ({ selectors, removes, time }) =>
        (removes ? timeOf(copy) : copy.at) <= time &&
        selectors.some((selector) => searchFor(selector).picks({ key, data, patterns, arg, names }, cache)),
    )
    const own = changes.get(key)
    const isReplaced = own && own.time >= timeOf(copy)
    if (!isYoung(copy) || ordered.some(({ removes }) => removes)) {
      if (!isReplaced) remove(key, timeOf(copy))
    } else if (restores && (!isReplaced || own.copy) && restore(cache, copy, restoresStale)) {
      // If the entry had a change, that was its `initialData`.
      changes.delete(key)
      copies.set(key, copy)
    } else if (ordered.length && !isReplaced && !copy.stale) put({ ...copy, stale: true })
  }

  function touch({ key }: Entry): void {
    touched.set(key, Date.now())
    plan()
  }

  function order(selectors: Selector[], removes?: boolean): void {
    if (selectors.length) orders.push({ selectors, removes, time: Date.now() })
    plan()
  }

  return {
    events: {
      changed: touch,
      // A hook may have given it a longer `gcTime` or an endpoint, without any change to its data.
      released: touch,
      removed(entry) {
        if (copies.has(entry.key)) collected.add(entry.key)
        touch(entry)
      },
      arrived(_entry, _isFirst, origin) {
        cause = /answer|server|storage/.test(origin) ? (cause ?? 'read') : 'write'
      },
      started({ isUpdate, call }) {
        restoresStale ||= isUpdate && 'optimistic' in call.options
      },
      ended({ isUpdate }) {
        if (isUpdate) cause = 'write'
      },
      invalidated(selectors) {
        restoresStale = true
        order(selectors)
      },
      forgot(selectors) {
        // What the app has removed is not for other tabs to store again.
        collected.clear()
        order(selectors, true)
      },
    },
    isOwn: (key, time) => copies.has(key) && timeOf(copies.get(key)!) === time,
    hasChanges() {
      compare()
      return changes.size > 0
    },
    hasOrders: () => orders.length > 0,
    takeChanges() {
      const keys = [...collected]
      lastWrite = [...changes.values()]
      for (const change of lastWrite) change.writtenAt ??= Date.now()
      changes.clear()
      collected.clear()
      return [lastWrite, keys]
    },
    receive(found, restores) {
      const given = orders.splice(0)
      if (restores && !copies.size && found.length && !found.some(isYoung)) warn('it is older than maxAge.')
      batch(() => {
        for (const copy of found) {
          try {
            receive(copy, given, restores)
          } catch (error) {
            warn(error)
          }
        }
      })
    },
    writeAgain(keys) {
      for (const key of keys) if (copies.has(key) && put(copies.get(key)!)) plan()
    },
    // Each tab has its own view of `localStorage`, so two writes at once can miss each other:
    //   tab A   reads {}  writes {a}               sees {b}, and writes {a, b}
    //   tab B   reads {}              writes {b}
    overwritten(isEmpty) {
      for (const change of lastWrite.splice(0))
        if (!isEmpty && Date.now() - change.writtenAt! < OVERLAP_TIME && !changes.has(change.key)) {
          changes.set(change.key, change)
          plan()
        }
    },
    clear() {
      for (const state of [copies, touched, changes, collected]) state.clear()
      orders = []
      lastWrite = []
    },
  }
}
