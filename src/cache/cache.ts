import { UsageError } from '../base/errors'
import { addTo, removeFrom } from '../base/groups'
import { isServer } from '../base/runtime'
import { CachedEntry } from './entry'
import type { Key } from './key'
import type { Cache, Call, Entry, Linker, WritableEntry } from './model'
import { emit } from './notify'
import { type ClientConfig, DEFAULT_STALE_TIME, type LifetimeOptions } from './options'

export function createCache(config: ClientConfig = {}): Cache {
  // Every field is there from the start. One added later would make the engine compile every hook's path again.
  return {
    config,
    entries: new Map(),
    unused: new Set(),
    jobs: new Set(),
    extensions: new Set(),
    epoch: { isFirst: true },
    sweep: undefined,
  }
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

function addEntry(cache: Cache, { key, volatile }: Key): Entry {
  const entry = new CachedEntry(cache, key, volatile)
  if (!keepsNothing(cache)) {
    cache.entries.set(key, entry)
    emit(cache, 'added', entry)
  }
  return entry
}

/** The entry for a key, made if need be. A new one must be held or parked, or it is never collected. */
export function entryFor(cache: Cache, call: Key & Partial<Pick<Call, 'task' | 'options' | 'pattern'>>): Entry {
  const entry: WritableEntry = cache.entries.get(call.key) ?? addEntry(cache, call)
  const { pattern } = call
  entry.arg ??= call.task?.arg
  if (pattern && !entry.patterns?.includes(pattern)) entry.patterns = [pattern].concat(entry.patterns ?? [])
  ;(call.options?.normalize as Linker | undefined)?.attach(entry)
  return entry
}

export function isCached(entry: Entry): boolean {
  return entry.cache.entries.get(entry.key) === entry
}

/** The entries that were loaded under each `name`, in every client. They outlive the hooks that named them. */
const named = /*#__PURE__*/ new Map<string, Set<Entry>>()

export function nameEntry(entry: WritableEntry, name: string): void {
  if (entry.names?.includes(name)) return
  entry.names = [name].concat(entry.names ?? [])
  addTo(named, name, entry)
}

export function entriesNamed(name: string): Entry[] {
  return [...(named.get(name) ?? [])]
}

export function removeEntry(entry: Entry): void {
  const { cache } = entry
  cache.entries.delete(entry.key)
  cache.unused.delete(entry)
  entry.names?.forEach((name) => removeFrom(named, name, entry))
  emit(cache, 'removed', entry)
}

export function staleTimeOf(entry: Entry, options: LifetimeOptions): number {
  return options.staleTime ?? entry.cache.config.staleTime ?? DEFAULT_STALE_TIME
}

/** Whether an entry can be shown without asking again. `atLeast` raises a shorter `staleTime`. */
export function isFresh(entry: Entry, options: LifetimeOptions, atLeast = 0): boolean {
  const staleTime = Math.max(staleTimeOf(entry, options), atLeast)
  const isSound = entry.completeness === 'whole' && !entry.stale && !entry.error
  // A wall clock that was set back gives a negative age.
  return isSound && Math.abs(Date.now() - entry.updatedAt) < staleTime
}
