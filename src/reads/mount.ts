// Decides whether a mount requests its entry, and when. A mount is a hook that comes to a key, a render that suspends
// on one, or a `client.fetch`.
//
// An answer changes the screen, and the new screen can mount something that asks again:
//
//   request 1 ── answer ── child mounts ── request 2 ── spinner replaces child ── answer ── child mounts ── ...
//
// So a mount that closely follows its entry's answer is a remount. Two remounts in a row request at once, and each
// later one waits twice as long as the last. One that the answer itself caused takes that answer, which ends the loop.

import { later, type Timer } from '../base/timer'
import { perObject } from '../base/weak'
import { isFresh } from '../cache/cache'
import { markStale } from '../cache/data'
import { join, load } from '../cache/load'
import { isChangingHands } from '../cache/lifetime'
import type { Cache, Call, Demand, Entry, Holder } from '../cache/model'
import type { HookOptions, Refetching, TriggerOptions } from '../cache/options'

/** A mount this many ms after its entry's answer is a remount. */
export const REMOUNT_TIME = 1000
/** A mount this many ms after an answer was caused by it. A person cannot react so fast. */
const CAUSE_TIME = 50
const FREE_REMOUNTS = 2
/** The first delay. It is longer with good data on screen, since then nobody is waiting. */
const FIRST_DELAY = 1000
const FIRST_DELAY_WITH_DATA = 5000
const MAX_DELAY = 30_000

/** The delay of a mount that needs no request. */
export const NEVER = Infinity

/** How many remounts in a row have requested each entry. */
const remounts = /*#__PURE__*/ new WeakMap<Entry, number>()

/**
 * A loop can pass through other keys, so each cache follows the mounts and answers that caused one another. `since` is
 * when that chain began, and `at` when it last had an answer. `rendering` is the `since` of the answers that
 * React is rendering now, however late that is.
 */
const chainOf = /*#__PURE__*/ perObject((_: Cache) => ({ since: 0, at: 0, rendering: NEVER }))

/** An option of a hook, or else its client's default. */
export function setting<Name extends keyof TriggerOptions<unknown>>(
  cache: Cache,
  call: Call,
  name: Name,
): TriggerOptions<unknown>[Name] {
  return (call.options as HookOptions)[name] ?? cache.config[name]
}

export function isRecent(time: number, ms = REMOUNT_TIME): boolean {
  return Math.abs(Date.now() - time) < ms
}

/** Whether a hook is showing the entry's last answer. */
export function isWatched(entry: Entry, besides?: Holder): boolean {
  for (const holder of entry.holders as Set<Holder & { oldFailure?: Error }>)
    if (holder !== besides && holder.role === 'hook' && holder.call && !holder.oldFailure) return true
  return false
}

/** Whether a mount, a focus or a reconnect with this setting calls for a request. */
export function needsLoad(entry: Entry, call: Call, refetching: Refetching = true, minStaleTime?: number): boolean {
  // Partial data is not requested again while it is on a screen.
  if (entry.isPartial) return entry.stale || !isWatched(entry)
  if (!refetching) return entry.stale || !entry.hasData
  return refetching === 'always' || !isFresh(entry, call.options, minStaleTime)
}

/** When the chain began that is causing what mounts now. */
function causeOf(cache: Cache): number {
  const { since, at, rendering } = chainOf(cache)
  return Math.min(rendering, isRecent(at, CAUSE_TIME) ? since : NEVER)
}

/** When the chain began that led to the entry's answer, if that has only just come. */
export function causeOfAnswer({ cache, answeredAt }: Entry): number | undefined {
  return isRecent(answeredAt, CAUSE_TIME) ? Math.min(causeOf(cache), answeredAt) : undefined
}

/** What mounts in the next moments is caused by the chain that began at `since`. */
export function extendChain(cache: Cache, since: number): void {
  Object.assign(chainOf(cache), { since: Math.min(causeOf(cache), since), at: Date.now() })
}

/** What mounts in this run of React is caused by the chain that began at `since`. */
export function markRendering(cache: Cache, since: number): void {
  const chain = chainOf(cache)
  if (chain.rendering === NEVER) void Promise.resolve().then(() => (chain.rendering = NEVER))
  chain.rendering = Math.min(chain.rendering, since)
}

/** Whether a hook that shows the entry's answer is mounting its children for it, as a page does its error panel. */
export function isBeingShown(entry: Entry): boolean {
  return chainOf(entry.cache).rendering <= entry.answeredAt && isWatched(entry)
}

function isCaused({ cache, answeredAt }: Entry): boolean {
  return isRecent(answeredAt, CAUSE_TIME) || causeOf(cache) <= answeredAt
}

/** A script that fetches again and again is no loop, and nor is a hook that comes to data which no screen had. */
function isRemount(entry: Entry, isFetch: boolean, mounting?: Holder): boolean {
  if (!entry.answeredAt || !(isRecent(entry.answeredAt) || isCaused(entry))) return false
  if (isFetch) return !!entry.error && (isWatched(entry) || !!entry.keepUntil)
  const isRefused = entry.hasData && entry.stale && remounts.has(entry)
  return !!entry.error || isRefused || isWatched(entry, mounting) || isChangingHands(entry)
}

/** Who mounts: a `client.fetch`, a render that would suspend, or a hook with these rules. */
export type Mounter = 'fetch' | 'render' | { refetching: Refetching; minStaleTime: number | undefined }

/** How many ms a mount waits before it requests its entry or joins the request in flight. It changes nothing. */
export function delayOf(entry: Entry, call: Call, mounter: Mounter): number {
  const { error, stale } = entry
  if (mounter === 'render') {
    // It has a failure, or data that it refuses. React renders a failed tree again before it gives up, and must meet
    // the same error then. An invalidation takes a failure away, but leaves refused data.
    const isInvalidated = stale && !error && !entry.layers
    return !isInvalidated && (isRecent(entry.answeredAt) || isCaused(entry)) ? NEVER : 0
  }
  const isFetch = mounter === 'fetch'
  if (isFetch ? isFresh(entry, call.options) : !needsLoad(entry, call, mounter.refetching, mounter.minStaleTime))
    return NEVER
  const excess = (remounts.get(entry) ?? 0) - FREE_REMOUNTS
  if (excess < 0 || entry.load || !isRemount(entry, isFetch)) return 0
  // It takes the answer that caused it. But a failure that no other hook shows may be thrown, and then nothing would ask.
  if (isCaused(entry) && (isWatched(entry) || !(error || stale))) return NEVER
  const delay = (error || stale ? FIRST_DELAY : FIRST_DELAY_WITH_DATA) * 2 ** excess
  return Math.max(0, Math.min(delay, MAX_DELAY) - Math.abs(Date.now() - entry.answeredAt))
}

/** Makes a mount's request, or joins the one in flight. With a delay, it gives the timer. `mounting` is the hook. */
export function requestForMount(
  entry: Entry,
  call: Call,
  demand: Demand,
  delay = 0,
  mounting?: Holder,
): Timer | undefined {
  if (entry.load) return void join(entry, demand)
  const { cache } = entry
  const count = isRemount(entry, demand.reason === 'fetch', mounting) ? (remounts.get(entry) ?? 0) + 1 : 0
  const since = Math.min(causeOf(cache), Date.now())
  const send = (): void => {
    if (count) remounts.set(entry, count)
    else remounts.delete(entry)
    load(entry, mounting?.call ?? call, { waiter: ({ aborted }) => aborted || extendChain(cache, since), ...demand })
  }
  return delay ? later(send, delay) : void send()
}

/** A hook has gone whose `schema` or `select` refused the entry's data. The next one asks for other data. */
export function markRefused(entry: Entry): void {
  markStale(entry)
  remounts.set(entry, remounts.get(entry) ?? 0)
}

/** A `reset` may be one turn of a loop, so a key that was failing keeps its count. */
export function keepRemounts(entry: Entry, old: Entry): void {
  if (old.error || !old.hasData) remounts.set(entry, remounts.get(old) ?? 0)
}
