import { inBackground } from '../base/timer'
import { weak } from '../base/weak'
import { isCached, removeEntry } from './cache'
import type { Cache, Entry } from './model'
import { DEFAULT_GC_TIME, DEFAULT_MAX_ENTRIES } from './options'

function expiryOf(entry: Entry): number {
  return Math.max(entry.keepUntil, entry.unusedSince + (entry.gcTime ?? entry.cache.config.gcTime ?? DEFAULT_GC_TIME))
}

function sweep(cache: Cache | undefined): void {
  if (!cache) return
  cache.sweep = undefined
  const now = Date.now()
  let next = Infinity
  for (const entry of cache.unused) {
    const expiry = expiryOf(entry)
    if (expiry > now) next = Math.min(next, expiry)
    // An entry under a pending patch is parked again when the patch is gone.
    else if (!entry.layers) removeEntry(entry)
  }
  // The gap grows with the cache, so that sweeping stays a small share of the time however the expiries are spread.
  planSweep(cache, Math.max(next, now + Math.floor(cache.unused.size / 100)))
}

function planSweep(cache: Cache, at: number): void {
  if (at >= (cache.sweep?.at ?? Infinity)) return
  clearTimeout(cache.sweep?.timer)
  // Held weakly, so that a server's client goes with its request and not five minutes later.
  const ref = weak(cache)
  cache.sweep = { at, timer: inBackground(() => sweep(ref.deref()), at - Date.now()) }
}

/** Starts the countdown for an entry, if nobody holds it. */
export function park(entry: Entry): void {
  if (entry.holders.size || entry.job || !isCached(entry)) return
  const { cache } = entry
  const { unused } = cache
  const now = (entry.unusedSince = Date.now())
  unused.delete(entry)
  unused.add(entry)
  planSweep(cache, expiryOf(entry))

  const limit = cache.config.maxEntries ?? DEFAULT_MAX_ENTRIES
  if (unused.size <= limit) return
  for (const oldest of unused) {
    if (!oldest.layers && oldest.keepUntil <= now) removeEntry(oldest)
    if (unused.size <= limit) break
  }
}
