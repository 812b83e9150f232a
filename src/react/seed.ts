import { perObject } from '../base/weak'
import type { Cache, Entry } from '../cache/model'
import { setBase } from '../cache/write'
import type { HookOptions } from './hook-options'

/** For each cache, the epoch in which each `initialData` was first given. */
const givenTo = /*#__PURE__*/ perObject((_: Cache) => new WeakMap<object, object>())

/** Whether `initialData` may fill an empty entry. After a `reset` it may be the last user's, so it may not. */
export function maySeed(cache: Cache, { initialData }: HookOptions, mountedIn: object = cache.epoch): boolean {
  if (initialData === undefined || mountedIn !== cache.epoch) return false
  return (givenTo(cache).get(initialData as object) ?? mountedIn) === mountedIn
}

/** Initial data has no known age, so it is loaded anyway, unless the app has said how long data stays fresh. */
export function isSeedFresh(cache: Cache, options: HookOptions): boolean {
  return !!(options.staleTime ?? cache.config.staleTime)
}

/** Fills an empty entry, without telling anybody yet. Returns whether it was empty. */
export function seed(entry: Entry, options: HookOptions): boolean {
  const { cache } = entry
  const { initialData } = options
  if (Object(initialData) === initialData) givenTo(cache).set(initialData as object, cache.epoch)
  if (entry.hasData) return false
  try {
    // As old as can be, so that it overwrites no entity.
    setBase(entry, initialData, 0)
    entry.updatedAt = isSeedFresh(cache, options) ? Date.now() : 0
  } catch (error) {
    entry.error = error as Error
  }
  return true
}
