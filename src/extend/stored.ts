// Entries into and out of storage.

import { park } from '../cache/lifetime'
import type { Cache, Entry } from '../cache/model'
import { contentsOf, entryForStored, type StoredEntry } from '../cache/stored'
import { write } from '../cache/write'

export { FORMAT, isStoredEntry, survivesJson, toStored } from '../cache/stored'
export type { StoredEntry, StoreOptions } from '../cache/stored'

/** For each entry, the ids of the last updates that its data includes. A stored update may be shown once more. */
export const included = /*#__PURE__*/ new WeakMap<Entry, readonly string[]>()

/** Offers stored data to its entry, and returns whether that took it. Throws if an entity in it has no id. */
export function restore(cache: Cache, stored: StoredEntry, isStale?: boolean): boolean {
  const entry = entryForStored(cache, stored)
  // Before the logical clock's first tick, so that it overwrites no entity, but in order among what is restored.
  const since = stored.at / Number.MAX_SAFE_INTEGER
  try {
    if (!entry.since && Array.isArray(stored.includes)) included.set(entry, stored.includes)
    return write(entry, {
      origin: 'storage',
      ...contentsOf(stored),
      since,
      at: stored.at,
      isStale: stored.stale || isStale,
    })
  } finally {
    park(entry)
  }
}
