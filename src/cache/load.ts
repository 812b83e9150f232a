// An entry's request: how it starts, lands, is outdated and is stopped.

import { inBackground } from '../base/timer'
import { isFresh, removeEntry } from './cache'
import { accept, barrierOf, markStale } from './data'
import { abortJob, abortOutcome, createJob, enlist, startJob } from './job'
import { isNeeded } from './lifetime'
import type { Call, Demand, Entry, Job, Load, LoadState, Outcome, Reason, Waiter, WritableEntry } from './model'
import { emit, notify } from './notify'

/** How long local writes must pause before a contested entry is reloaded. */
const WRITE_PAUSE = 1000

export function callOf(entry: Entry): Call | undefined {
  for (const { call } of entry.holders) if (call) return call
}

/** How to load the entry for a holder to whom its data is not fresh. */
export function callOfUnsatisfied(entry: Entry): Call | undefined {
  for (const { call } of entry.holders) if (call && !isFresh(entry, call.options)) return call
}

/** The browser's HTTP cache may answer a first load, unless the app has said since that data is outdated. */
function mustRevalidate(entry: Entry, reason: Reason): boolean {
  const isFirstLoad = reason === 'mount' || reason === 'fetch' || reason === 'page'
  const mayBeAnotherUsers = !entry.cache.epoch.isFirst && (entry.origin !== 'answer' || reason === 'page')
  return !isFirstLoad || entry.stale || mayBeAnotherUsers
}

/** Requests an entry, replacing a request in flight, whose waiters it takes over. */
export function load(
  entry: WritableEntry,
  call: Call,
  { reason, isAsked, isRestart = false, repeats = 0, waiter }: Demand,
): Job {
  const replaced = entry.load
  const job: Job = createJob(entry.cache, call, reason, (outcome) => land(entry, job, outcome))
  const waiters = replaced ? replaced.waiters.concat(replaced.next?.waiters ?? []) : []
  if (waiter) waiters.push(waiter)
  job.entry = entry
  // What a request replaces was to reach the server, so this one must too.
  job.revalidates = replaced?.job.revalidates || mustRevalidate(entry, reason)
  entry.load = {
    job,
    state: 'sent',
    isRestart,
    repeats,
    isAsked: !!(isAsked || replaced?.isAsked),
    waiters,
    replays: undefined,
    next: undefined,
  }
  // This is the reload that a contested entry was waiting for.
  if (entry.stale && reason !== 'page') markStale(entry)
  entry.version++
  entry.cache.unused.delete(entry)
  enlist(job)
  if (replaced) abortJob(replaced.job)
  startJob(job)
  notify(entry)
  return job
}

/** Waits for the request in flight, or for the one after it if an invalidation has outdated it. */
export function join(entry: Entry, { isAsked, waiter }: Partial<Demand>): void {
  const current: Load = entry.load!
  // It will never land.
  if (current.state === 'growing' && entry.completeness === 'ongoing')
    return waiter?.({ data: entry.data, meta: entry.meta })
  if (waiter) (current.next ?? current).waiters.push(waiter)
  if (!isAsked || current.isAsked) return
  current.isAsked = true
  notify(entry)
}

/** Starts the wait for local writes to pause, or starts it again. */
export function reloadAfterWrites(entry: WritableEntry): void {
  if ('timer' in entry.freshness) clearTimeout(entry.freshness.timer)
  const timer = inBackground(() => entry.freshness === waiting && invalidate(entry), WRITE_PAUSE)
  const waiting = (entry.freshness = { state: 'contested', timer })
}

/**
 * How often a read that each kind of write overlaps is made again before its answer lands all the same. `setData` says
 * what the whole data is, so it outranks reads for longer than a patch does.
 */
const MAX_REPEATS: Partial<Record<LoadState, number>> = { patched: 1, replaced: 3, superseded: Infinity }

function isWasted({ state, repeats }: Load): boolean {
  return repeats < MAX_REPEATS[state]!
}

function isOverlapped({ state }: Load): boolean {
  return state === 'patched' || state === 'replaced'
}

/** What the request that takes another's place inherits from it. */
function following(load: Load): Partial<Demand> {
  return { isRestart: true, repeats: isOverlapped(load) ? load.repeats + 1 : 0 }
}

/** Offers a job's data to its entry. Returns whether that was discarded, and must be asked for again at once. */
function offer(entry: WritableEntry, ended: Load, outcome: Outcome): boolean | void {
  const { call, startedAt: since } = ended.job
  if (call.land) return call.land(ended, outcome)
  // A read that overlapped a pending update may or may not include it. It is made again when the patches are gone.
  if (barrierOf(entry)) return markStale(entry)
  if (isWasted(ended)) {
    if (ended.state === 'patched') markStale(entry)
    return entry.stale
  }
  const { data, meta, pages } = outcome
  accept(entry, { origin: 'answer', data, meta, pages, since, at: entry.answeredAt }, ended)
  if (isOverlapped(ended)) reloadAfterWrites(entry)
}

function land(entry: WritableEntry, job: Job, outcome: Outcome): void {
  const { cache, load: ended } = entry
  const { call, reason } = job
  if (ended?.job !== job) return emit(cache, 'ended', job, outcome)
  let { next, waiters } = ended
  let isAsked = false
  entry.load = undefined
  entry.answeredAt = Date.now()
  try {
    if (!outcome.error && offer(entry, ended, outcome)) {
      next = { reason, waiters: waiters.concat(next?.waiters ?? []) }
      waiters = []
      isAsked = ended.isAsked
    }
  } catch (error) {
    outcome = { error: error as Error }
  }
  if (next) markStale(entry)

  // Data has come by another way, and nobody would have asked had it been there.
  const wasNeedless =
    !!outcome.error &&
    (reason === 'mount' || reason === 'fetch') &&
    isFresh(entry, call.options) &&
    !callOfUnsatisfied(entry)
  const error = wasNeedless && !outcome.aborted ? undefined : outcome.error
  // An abort returns the entry to its earlier state, unless that would leave a holder loading for ever.
  if (!outcome.aborted || (!entry.hasData && !entry.error && isNeeded(entry))) entry.error = error

  const result = error ? outcome : { data: entry.data, meta: entry.meta }
  entry.version++
  emit(cache, 'ended', job, outcome)
  if (error && !outcome.aborted) emit(cache, 'failed', { error, kind: 'read', call, options: call.options })
  // Before anybody is told, so that hooks see no gap between this request and one that follows.
  for (const settle of waiters) settle(result)
  if (next) {
    const settleAll: Waiter = (last) => next.waiters.forEach((settle) => settle(last))
    const again = !outcome.aborted && callOf(entry)
    if (!again) settleAll(result)
    else if (entry.load) invalidate(entry, next.reason, settleAll)
    else load(entry, again, { reason: next.reason, isAsked, ...following(ended), waiter: settleAll })
  }
  notify(entry, true)
}

/** Marks an entry stale, and reloads it if it is in use. `waiter` is called when there is nothing more to wait for. */
export function invalidate(entry: WritableEntry, reason: Reason = 'invalidate', waiter?: Waiter): void {
  const call = callOf(entry)
  const current: Load | undefined = entry.load
  markStale(entry)
  // A restart is left to land, or a steady run of invalidations would let no answer in. So is a request that nobody
  // can make again just now.
  if (current && (!call || (current.isRestart && !isWasted(current)))) {
    current.next ??= { reason, waiters: [] }
    return join(entry, { waiter })
  }
  if (call) {
    const job = load(entry, call, { reason, isRestart: true, ...(current && following(current)), waiter })
    // It counts as a restart for this tick only, so that the tick's other invalidations share one more request.
    if (!current) void Promise.resolve().then(() => entry.load?.job === job && ((entry.load as Load).isRestart = false))
    return
  }
  if (!entry.hasData && !isNeeded(entry)) entry.error = undefined
  notify(entry)
  waiter?.({})
}

/** An explicit abort: of the request in flight, or of one that a hook is about to make. */
export function abortEntry(entry: WritableEntry, reason?: string): void {
  for (const holder of entry.holders) holder.aborted?.()
  if (entry.load) return abortJob(entry.load.job, reason)
  const call = callOf(entry)
  if (call && !entry.hasData && !entry.error) {
    entry.error = abortOutcome(call.label, reason).error
    entry.answeredAt = Date.now()
  }
  notify(entry)
}

/** Takes an entry out of the cache, even one that is in use. Returns the way to end its request. */
export function drop(entry: WritableEntry): (reason: string) => void {
  const { load: current } = entry
  removeEntry(entry)
  // An update that has patched it will still settle on it, and must not reach the entity tables that way.
  entry.given = entry.base
  entry.load = entry.link = undefined
  return (reason) => {
    if (!current) return
    abortJob(current.job, reason)
    const outcome = abortOutcome(current.job.call.label, reason)
    for (const settle of current.waiters.concat(current.next?.waiters ?? [])) settle(outcome)
  }
}
