import { UsageError } from '../base/errors'
import type { Key } from './key'
import type { Cache, Call, Entry } from './model'
import { forgetNames } from './names'
import { type ClientConfig, DEFAULT_STALE_TIME, type LifetimeOptions, type Normalizer } from './options'
import { isServer } from '../base/runtime'
import { emit } from './taps'

/** What a normalizer does for the core. It brings its own code, so that an app without entities ships none. */
export interface Linker extends Normalizer {
  /** Links an entry, and the data that it already has, to the tables. */
  attach(entry: Entry): void
  /** Throws a `UsageError` if an entity in the data has no id. */
  check(data: unknown, label: string): void
  /** Stores the entities in an update's answer. */
  absorb(cache: Cache, data: unknown, since: number): void
}

export function createCache(config: ClientConfig = {}): Cache {
  return { config, entries: new Map(), unused: new Set(), taps: new Set(), epoch: {} }
}

/** The cache of `defaultClient`. Hooks use it directly, so that they do not pull in the client's methods. */
export const defaultCache = /*#__PURE__*/ createCache()

/** On a server the default cache would be common to all visitors, so there it keeps nothing. */
export function keepsNothing(cache: Cache): boolean {
  return cache === defaultCache && isServer()
}

export function requireOwnClient(cache: Cache, feature: string): void {
  if (!keepsNothing(cache)) return
  throw new UsageError(
    `${feature} cannot use defaultClient on a server. Create a client per request, with createClient().`,
  )
}

/** The entry for a key, made if need be. A new one must be held or parked, or it is never collected. */
export function entryFor(cache: Cache, call: Key & Partial<Pick<Call, 'task' | 'options'>>): Entry {
  const { key, volatile } = call
  let entry = cache.entries.get(key)
  if (!entry) {
    entry = {
      cache,
      key,
      volatile,
      arg: undefined,
      base: undefined,
      data: undefined,
      hasData: false,
      meta: undefined,
      error: undefined,
      loading: false,
      stale: false,
      updatedAt: 0,
      answeredAt: 0,
      since: 0,
      version: 0,
      holders: new Set(),
      job: undefined,
      waiters: undefined,
      gcTime: undefined,
      unusedSince: 0,
      keepUntil: 0,
      layers: undefined,
      link: undefined,
      pages: undefined,
      server: undefined,
      names: undefined,
    }
    if (!keepsNothing(cache)) {
      cache.entries.set(key, entry)
      emit(cache, 'added', entry)
    }
  }
  entry.arg ??= call.task?.arg
  ;(call.options?.normalize as Linker | undefined)?.attach(entry)
  return entry
}

export function isCached(entry: Entry): boolean {
  return entry.cache.entries.get(entry.key) === entry
}

export function removeEntry(entry: Entry): void {
  const { cache } = entry
  cache.entries.delete(entry.key)
  cache.unused.delete(entry)
  forgetNames(entry)
  emit(cache, 'removed', entry)
}

/** Whether an entry can be shown without asking again. */
export function isFresh(entry: Entry, options: LifetimeOptions): boolean {
  const staleTime = options.staleTime ?? entry.cache.config.staleTime ?? DEFAULT_STALE_TIME
  // A wall clock that was set back gives a negative age.
  return entry.hasData && !entry.stale && !entry.error && Math.abs(Date.now() - entry.updatedAt) < staleTime
}
