import { AbortError } from '../base/errors'
import { park } from './collect'
import { abortJob } from './job'
import type { Entry, Holder } from './model'
import { DEFAULT_GC_TIME, type LifetimeOptions } from './options'

/** Entries whose last holder has just let go, each with the reason it gave. */
const released = /*#__PURE__*/ new Map<Entry, string | undefined>()

export function hold(entry: Entry, holder: Holder, options: LifetimeOptions): void {
  const { cache } = entry
  entry.holders.add(holder)
  entry.gcTime = Math.max(entry.gcTime ?? 0, options.gcTime ?? cache.config.gcTime ?? DEFAULT_GC_TIME)
  cache.unused.delete(entry)
}

function abandon(): void {
  for (const [entry, reason] of released) {
    released.delete(entry)
    if (entry.holders.size) continue
    if (entry.job) abortJob(entry.job, reason)
    // An abort is news only to those who were waiting. A suspended render, which holds nothing, still is.
    if (entry.error instanceof AbortError && entry.keepUntil <= Date.now()) entry.error = undefined
    park(entry)
  }
}

/** Lets go of an entry. If nobody else holds it, its request is aborted. */
export function release(entry: Entry, holder: Holder, reason?: string): void {
  if (!entry.holders.delete(holder) || entry.holders.size) return
  // Deferred, so that StrictMode's second mount, or the next route, finds the request still running.
  if (!released.size) void Promise.resolve().then(abandon)
  released.set(entry, reason)
}
