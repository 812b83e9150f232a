// Keeps a storage in step with a cache. Tabs share the storage, so a tab writes only the entries that it has changed,
// and of two copies the one that changed last stays.

import { messageOf } from '../base/errors'
import { share } from '../base/share'
import { inBackground, type Timer } from '../base/timer'
import {
  batch,
  type Cache,
  type Entry,
  extend,
  included,
  restore,
  searchFor,
  type Selector,
  type StoreOptions,
  toStored,
} from '../extend'
import {
  catchUp,
  type Change,
  type Copy,
  lastReset,
  on,
  openChannel,
  type OpenRecords,
  sessions,
  type Steps,
  timeOf,
  watchPage,
} from '../tabs'
import { runSteps } from './steps'
import { warnOfUnstorable } from './unstorable'

export interface PersisterOptions extends StoreOptions {
  key: string
  version?: string | number
  maxAge: number
}

const WRITE_DELAY = 200
/** For how long after a write another tab's may turn out to have been made without sight of it, in ms. */
const OVERLAP_TIME = 2000

/** An `invalidate` or a `remove`, which also holds for stored copies that this tab does not have. */
interface Order {
  selectors: Selector[]
  removes?: boolean
  time: number
}

/** Returns the way to stop, or nothing if the storage does not exist here. */
export function startPersister(client: object, cache: Cache, open: OpenRecords, options: PersisterOptions) {
  const { key: name, version, maxAge } = options
  const warned = new Set<string>()
  const isFirstWarning = (topic: string): boolean => !warned.has(topic) && !!warned.add(topic)
  const warn = (problem: unknown): void => {
    if (isFirstWarning('')) console.warn(`fetchwell: persist could not use "${name}": ${messageOf(problem)}`)
  }
  const opened = open({
    key: name,
    version,
    warn,
    isFormer: (session) => session !== undefined && session !== lastReset().id,
    usedAt(key) {
      const entry = cache.entries.get(key)
      return entry?.holders.size ? Date.now() + 1 : (entry?.unusedSince ?? 0)
    },
  })
  if (!opened) return
  const records = opened

  const firstEpoch = cache.epoch
  /** What this tab last stored or restored. */
  const copies = new Map<string, Copy>()
  /** The keys whose entries may differ from their copies, and since when. */
  const touched = new Map(Array.from(cache.entries.keys(), (key) => [key, Date.now()]))
  const changes = new Map<string, Change>()
  const collected = new Set<string>()
  const orders: Order[] = []
  let lastWrite: { changes: Change[]; time: number } | undefined
  /** What is owed besides the changes. */
  let wipe: { kept: number | undefined } | undefined
  let restoring: 'first' | 'again' | undefined = 'first'
  /** Whatever is restored from now on has missed an invalidation, or an update's patches. */
  let restoresStale = false
  /** With `syncTabs`, the last reset. It is stored with the data, which the next reset makes void wherever it is. */
  let session: number | undefined
  let timer: Timer | undefined
  let isDue = false
  let isStopped = false
  let isAsync = !records.isWhole
  let running: Promise<void> | undefined
  let isRunning = false
  let wake: (() => void) | undefined

  // A clock that was set back gives a negative age.
  const isYoung = ({ at }: Copy): boolean => Math.abs(Date.now() - at) <= maxAge
  const put = (copy: Copy): unknown => changes.set(copy.key, { key: copy.key, time: timeOf(copy), copy })
  const remove = (key: string, time: number): unknown => changes.set(key, { key, time })

  // From the cache to the storage

  function copyOf(entry: Entry, touchedAt: number): Copy | undefined {
    const { key } = entry
    const copy: Copy | undefined = toStored(entry, options, records.keeps, (data) => {
      if (process.env.NODE_ENV !== 'production' && isFirstWarning(key)) warnOfUnstorable(key, data, records.keeps)
    })
    if (!copy || !isYoung(copy)) return
    if (included.has(entry)) copy.includes = included.get(entry)
    const old = copies.get(key)
    if (!old) return copy
    // A patch leaves `at` as it is.
    const isEdited = copy.at === old.at && share(old.data, copy.data) !== old.data
    const changedAt = Math.min(isEdited ? touchedAt : timeOf(old), Date.now())
    if (changedAt > copy.at) copy.changedAt = changedAt
    return share(old, copy) === old ? old : copy
  }

  function gatherChanges(): void {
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
  }

  function* write(isWanted: () => boolean): Steps {
    if (!isWanted()) return
    gatherChanges()
    if (!changes.size) return
    const own = [...changes.values()]
    const keys = [...collected]
    changes.clear()
    collected.clear()
    if (records.isWhole) lastWrite = { changes: own, time: Date.now() }
    yield* records.write(own, session, isWanted)
    if (keys.length) channel?.post({ collected: keys })
  }

  // From the storage to the cache

  /** Deals with a copy that is not this tab's. */
  function take(copy: Copy, given: Order[], restores: boolean): void {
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
      // All that the entry had was `initialData`.
      changes.delete(key)
      copies.set(key, copy)
    } else if (ordered.length && !isReplaced && !copy.stale) put({ ...copy, stale: true })
  }

  function* read(isWanted: () => boolean): Steps {
    const found = yield* records.read((key, time) => copies.has(key) && timeOf(copies.get(key)!) === time)
    // Stopped before the storage had answered: what it holds is neither restored nor overwritten.
    if (isStopped && restoring === 'first') clearState()
    if (!isWanted()) return
    if (restoring === 'first' && found.length && !found.some(isYoung)) warn('it is older than maxAge.')
    // Only `syncTabs` can tell whether what another tab has stored since a reset is the present user's.
    const restores = !!restoring && !isStopped && (cache.epoch === firstEpoch || sessions.has(client))
    const given = orders.splice(0)
    restoring = undefined
    batch(() => {
      for (const copy of found) {
        try {
          take(copy, given, restores)
        } catch (error) {
          warn(error)
        }
      }
    })
  }

  // One thing at a time, so that a slow write cannot land after a logout

  function* work(): Steps {
    while (isDue) {
      // A synchronous storage is done with before the page can stop.
      if (isAsync && !page.isAwake) yield new Promise<void>((resolve) => (wake = resolve))
      const wait = catchUp(client)
      const { epoch } = cache
      const isWanted = (): boolean => !catchUp(client) && cache.epoch === epoch
      try {
        if (wipe) {
          const { kept } = wipe
          wipe = undefined
          isDue = touched.size > 0
          yield* records.clear(kept)
        } else if (wait) {
          isDue = false
          void wait.then(flush)
        } else {
          isDue = false
          if (sessions.has(client)) session = lastReset().id
          gatherChanges()
          if (restoring || (records.isWhole && (changes.size || orders.length))) yield* read(isWanted)
          yield* write(isWanted)
          // This read comes second, since a page that is being left has time for one step.
          if (orders.length && !records.isWhole && isWanted()) {
            yield* read(isWanted)
            yield* write(isWanted)
          }
        }
      } catch (error) {
        restoring = undefined
        orders.length = 0
        warn(error)
      }
    }
    isRunning = false
    if (!isStopped) return
    page.stop()
    records.close?.()
  }

  function flush(): Promise<void> | undefined {
    timer = void clearTimeout(timer)
    isDue = true
    if (isRunning) return running
    isRunning = true
    running = undefined
    running = runSteps(work())
    isAsync ||= !!running
    return running
  }

  function plan(): void {
    timer ??= inBackground(() => void flush(), WRITE_DELAY)
  }

  function touch({ key }: Entry): void {
    touched.set(key, Date.now())
    plan()
  }

  function order(selectors: Selector[], removes?: boolean): void {
    if (selectors.length) orders.push({ selectors, removes, time: Date.now() })
    plan()
  }

  function clearState(): void {
    for (const state of [copies, touched, changes, collected]) state.clear()
    orders.length = 0
    lastWrite = undefined
  }

  const flushPlanned = (): unknown => timer !== undefined && flush()
  const page = watchPage((isAwake) => (isAwake ? wake?.() : flushPlanned()))
  // An entry stays stored for as long as any tab has it.
  const channel = openChannel<{ collected: string[] }>(`fetchwell persist ${name}`, ({ collected }) => {
    for (const key of Array.isArray(collected) ? collected : []) if (copies.has(key) && put(copies.get(key)!)) plan()
  })
  const stops = [
    on(globalThis.document, 'visibilitychange', () => document.visibilityState === 'hidden' && flushPlanned()),
    // Each tab has its own view of `localStorage`, so two writes at once can miss each other:
    //   tab A   reads {}  writes {a}               sees {b}, and writes {a, b}
    //   tab B   reads {}              writes {b}
    on(globalThis, 'storage', (event) => {
      const { key, newValue } = event as StorageEvent
      if (key !== name) return
      if (!newValue || !lastWrite || Date.now() - lastWrite.time > OVERLAP_TIME) return void (lastWrite = undefined)
      for (const change of lastWrite.changes) if (!changes.has(change.key)) changes.set(change.key, change)
      plan()
    }),
    extend(cache, {
      changed: touch,
      // A hook may have given it a longer `gcTime` or an endpoint, without any change to its data.
      released: touch,
      removed(entry) {
        if (copies.has(entry.key)) collected.add(entry.key)
        touch(entry)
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
      started({ isUpdate, call }) {
        restoresStale ||= isUpdate && 'optimistic' in call.options
      },
      reset() {
        clearState()
        restoring = session = undefined
        // A tab that follows late must leave what the others have stored for the next user.
        wipe = { kept: wipe && !wipe.kept ? undefined : sessions.get(client)?.repeating?.id }
        void flush()
      },
      // Another tab may have stored entries that this one lacks, and that the caller must change too.
      save() {
        restoring ??= 'again'
        return flush()
      },
    }),
  ]
  void flush()
  return (): void => {
    for (const stop of stops) stop()
    channel?.close()
    isStopped = true
    void flush()
  }
}
