// Who holds an entry, and when one that nobody holds goes.

import { AbortError } from '../base/errors'
import { inBackground } from '../base/timer'
import { weak } from '../base/weak'
import { isCached, removeEntry } from './cache'
import { abortJob } from './job'
import type { Cache, Entry, Holder, WritableEntry } from './model'
import { emit } from './notify'
import { DEFAULT_GC_TIME, DEFAULT_MAX_ENTRIES, type LifetimeOptions } from './options'

function expiryOf(entry: Entry): number {
  return Math.max(entry.keepUntil, entry.unusedSince! + (entry.gcTime ?? entry.cache.config.gcTime ?? DEFAULT_GC_TIME))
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
export function park(entry: WritableEntry): void {
  if (entry.holders.size || entry.load || !isCached(entry)) return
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

/** Keeps an entry for at least `gcTime` after its last use. */
export function prolong(entry: WritableEntry, gcTime: number | undefined): void {
  entry.gcTime = Math.max(entry.gcTime ?? 0, gcTime ?? entry.cache.config.gcTime ?? DEFAULT_GC_TIME)
}

/** Keeps an entry until then, for a render that has no effect with which to hold it. */
export function reserve(entry: WritableEntry, until: number): void {
  entry.keepUntil = until
}

export function hold(entry: Entry, holder: Holder, { gcTime }: LifetimeOptions): void {
  ;(entry.holders as Set<Holder>).add(holder)
  prolong(entry, gcTime)
  entry.cache.unused.delete(entry)
}

/** Whether anybody holds it who is waiting for its request. */
export function isNeeded(entry: Entry): boolean {
  for (const { role } of entry.holders) if (role !== 'follower') return true
  return false
}

/** Entries whose last holder has just let go, each with the reason it gave. */
const released = /*#__PURE__*/ new Map<WritableEntry, string | undefined>()

/** Whether its last holder let go in this very tick, as in StrictMode or a route swap. */
export function isChangingHands(entry: Entry): boolean {
  return released.has(entry)
}

function abandon(): void {
  for (const [entry, reason] of released) {
    released.delete(entry)
    if (isNeeded(entry)) continue
    if (entry.load) abortJob(entry.load.job, reason)
    // An abort is news only to those who were waiting. A suspended render, which holds nothing, still is.
    if (entry.error instanceof AbortError && entry.keepUntil <= Date.now()) entry.error = undefined
    park(entry)
    if (isCached(entry)) emit(entry.cache, 'released', entry)
  }
}

/** Lets go of an entry. If nobody else needs it, its request is aborted. */
export function release(entry: Entry, holder: Holder, reason?: string): void {
  if (!(entry.holders as Set<Holder>).delete(holder) || isNeeded(entry)) return
  // Deferred, so that StrictMode's second mount, or the next route, finds the request still running.
  if (!released.size) void Promise.resolve().then(abandon)
  released.set(entry, reason)
}
