// Every way in which an entry's data and its request change.

import { tick } from '../base/clock'
import { share } from '../base/share'
import { isFresh, removeEntry } from './cache'
import { extendChain, isWatched, pauseOf, startsOver, streakOf } from './echo'
import { abortJob, abortOutcome, createJob, enlist, startJob } from './job'
import { isNeeded, park } from './lifetime'
import type {
  Arrival,
  Call,
  Demand,
  Edit,
  Entry,
  Job,
  Link,
  Load,
  Outcome,
  Overlay,
  Reason,
  Updater,
  Waiter,
  WritableEntry,
} from './model'
import { emit, notify } from './notify'

// Data

function show(entry: WritableEntry): void {
  entry.data = entry.layers ? share(entry.data, entry.layers.apply(entry.base)) : entry.base
  entry.version++
}

/** Replaces the data beneath the patches. Throws, and changes nothing, if an entity has no id. */
export function setBase(entry: WritableEntry, data: unknown, since: number, edit?: Edit): void {
  entry.base = entry.link ? entry.link.store(data, since, edit) : share(entry.data, data)
  entry.hasData = true
  entry.since = since
  show(entry)
}

/** The patches that data from there cannot get beneath. */
export function barrierOf({ layers }: Entry, origin: Arrival['origin'] = 'answer'): Overlay | undefined {
  return layers?.admits(origin) ? undefined : layers
}

/** Lets the data in, if it may land. No holder is told yet. */
function accept(entry: WritableEntry, arrival: Arrival): boolean {
  const isFirst = !entry.hasData
  const hasLanded = place(entry, arrival)
  if (hasLanded) emit(entry.cache, 'arrived', entry, isFirst)
  return hasLanded
}

function place(entry: WritableEntry, arrival: Arrival): boolean {
  const layers = barrierOf(entry, arrival.origin)
  // A read that overlapped a pending update may or may not include it. It is made again when the patches are gone.
  if (layers && (arrival.origin === 'answer' || arrival.origin === 'page')) entry.stale = true

  if ('data' in arrival) {
    const { origin, since } = arrival
    if (layers || entry.load?.hasEvents) return false
    if (origin === 'answer' && since < entry.writtenAt) return false
    if (origin === 'storage' && entry.since) return false
    if (origin === 'initial' && entry.hasData) return false
    setBase(entry, arrival.data, since)
    entry.updatedAt = arrival.at
    entry.unfinished = undefined
    if (origin !== 'initial') entry.answeredAt = arrival.at
    // Only an answer is known to be newer than an invalidation whose reload is still to come.
    if (origin === 'answer' || (origin === 'server' && !entry.load)) entry.stale = false
    entry.stale ||= !!arrival.isStale
    if (origin === 'server') entry.writtenAt = since
  } else if (arrival.origin === 'page' || arrival.origin === 'stream') {
    // A page goes over the patches, so that one that adds a row to the last page does not move to the new one.
    if (layers) layers.write(arrival.update, arrival.origin === 'page')
    else setBase(entry, arrival.update(entry.base), arrival.since)
  } else {
    const { update, from = entry.base } = arrival
    if (layers) {
      layers.write(update)
    } else {
      const data = update(from)
      if (data === undefined) return false
      setBase(entry, data, tick(), { from })
    }
    entry.writtenAt = tick()
    if (arrival.origin === 'set') entry.updatedAt = Date.now()
    return true
  }
  entry.meta = arrival.meta
  entry.pages = arrival.pages
  return true
}

/** How to load the entry for a holder to whom its data is not fresh. */
function callOfUnsatisfied(entry: Entry): Call | undefined {
  for (const { call } of entry.holders) if (call && !isFresh(entry, call.options)) return call
}

/**
 * The one way in for data, wherever it comes from. Returns whether it landed. Throws, and changes nothing, if an
 * updater does or an entity has no id.
 */
export function receive(entry: WritableEntry, arrival: Arrival): boolean {
  const { origin } = arrival
  const { error } = entry
  try {
    if (!accept(entry, arrival)) return false
    if (origin !== 'patch' && origin !== 'initial') entry.error = undefined
    // A slow storage ends as a quick one would have: only those to whom its data is stale ask for more, or fail.
    const call = origin === 'storage' && callOfUnsatisfied(entry)
    if (call) entry.error = error
    if (call && !error && !entry.load) load(entry, call, { reason: 'mount' })
    else notify(entry)
    return true
  } finally {
    // A patch is no use of an entry, and makes none.
    if (origin !== 'patch') park(entry)
  }
}

/** Sets an entry's data as if it had just arrived. */
export function setData(entry: Entry, valueOrUpdater: unknown): void {
  const update = typeof valueOrUpdater === 'function' ? (valueOrUpdater as Updater) : () => valueOrUpdater
  receive(entry, { origin: 'set', update })
}

/** The patches over the entry have changed. */
export function cover(entry: WritableEntry, layers: Overlay | undefined): void {
  entry.layers = layers
  show(entry)
  notify(entry)
}

/** The last patch is gone. Returns whether the entry must now be read again. */
export function uncover(entry: WritableEntry): boolean {
  // A read that is still out began under the patches, so it cannot be trusted either. A stream builds on them.
  entry.writtenAt = tick()
  entry.stale ||= !!entry.load && !entry.load.hasEvents
  park(entry)
  return entry.stale
}

/** Ties an entry, with any data that it has already, to the entity tables. */
export function linkEntry(entry: WritableEntry, link: Link): void {
  entry.link = link
  if (!entry.hasData) return
  try {
    setBase(entry, entry.base, entry.since)
  } catch (error) {
    entry.error = error as Error
  }
  notify(entry)
}

/** An entity that the entry shows has changed. */
export function relink(entry: WritableEntry, base: unknown): void {
  entry.base = base
  cover(entry, entry.layers)
}

/** Notes what a server rendered from. */
export function markRendered(entry: WritableEntry, server: Entry['server']): void {
  entry.server = server
}

// Requests

export function callOf(entry: Entry): Call | undefined {
  for (const { call } of entry.holders) if (call) return call
}

/** Requests an entry, replacing a request in flight, whose waiters it takes over. */
export function load(entry: WritableEntry, call: Call, { reason, isAsked, isRestart, waiter }: Demand): Job {
  const replaced = entry.load
  const job: Job = createJob(entry.cache, call, reason, (outcome) => land(entry, job, outcome))
  const waiters = replaced ? replaced.waiters.concat(replaced.next?.waiters ?? []) : []
  if (waiter) waiters.push(waiter)
  job.entry = entry
  entry.load = {
    job,
    sentAt: Date.now(),
    isAsked: !!(isAsked || replaced?.isAsked),
    isRestart: !!isRestart,
    waiters,
    next: undefined,
  }
  if (reason !== 'mount' && reason !== 'fetch' && reason !== 'reset') entry.streak = 0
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
  // A live stream never lands.
  if (current.hasEvents && entry.unfinished === 'live') return waiter?.({ data: entry.data, meta: entry.meta })
  if (waiter) (current.next ?? current).waiters.push(waiter)
  if (!isAsked || current.isAsked) return
  current.isAsked = true
  notify(entry)
}

function land(entry: WritableEntry, job: Job, outcome: Outcome): void {
  const { cache, load: ended } = entry
  const { call, reason } = job
  if (ended?.job !== job) return emit(cache, 'ended', job, outcome)
  let { next, waiters } = ended
  let isAsked = false
  entry.load = undefined
  entry.answeredAt = Date.now()
  if (reason === 'mount' && !outcome.aborted) extendChain(entry, ended.sentAt)
  try {
    if (!outcome.error) {
      const { data, meta, pages } = outcome
      const arrival: Arrival | undefined = call.arrivalOf
        ? call.arrivalOf(entry, job, outcome)
        : { origin: 'answer', data, meta, pages, since: job.startedAt, at: entry.answeredAt }
      // This answer was to settle an invalidation, but a write got in its way.
      if (arrival && !accept(entry, arrival) && entry.stale && !barrierOf(entry)) {
        next = { reason, waiters: waiters.concat(next?.waiters ?? []) }
        waiters = []
        isAsked = ended.isAsked
      }
    }
  } catch (error) {
    outcome = { error: error as Error }
  }
  if (next) entry.stale = true

  // Data has come by another way, and nobody would have asked had it been there.
  const wasNeedless =
    !!outcome.error &&
    (reason === 'mount' || reason === 'fetch') &&
    isFresh(entry, call.options) &&
    !callOfUnsatisfied(entry)
  const error = wasNeedless && !outcome.aborted ? undefined : outcome.error
  // An abort returns the entry to its earlier state, unless that would leave a holder loading for ever.
  if (!outcome.aborted || (!entry.hasData && !entry.error && isNeeded(entry))) entry.error = error
  if (!outcome.aborted && (entry.streak || isWatched(entry))) entry.streak++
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
    else load(entry, again, { reason: next.reason, isAsked, isRestart: true, waiter: settleAll })
  }
  notify(entry)
}

/** Marks an entry stale, and reloads it if it is in use. `waiter` is called when there is nothing more to wait for. */
export function invalidate(entry: WritableEntry, reason: Reason = 'invalidate', waiter?: Waiter): void {
  const call = callOf(entry)
  const current: Load | undefined = entry.load
  entry.stale = true
  // A restart is left to land, or a steady run of invalidations would let no answer in. So is a request that nobody
  // can make again just now. One whose answer a write has spoilt is not worth the wait.
  if (current && (!call || (current.isRestart && current.job.startedAt > entry.writtenAt))) {
    current.next ??= { reason, waiters: [] }
    return join(entry, { waiter })
  }
  if (call) return void load(entry, call, { reason, isRestart: !!current, waiter })
  if (!entry.hasData && !isNeeded(entry)) entry.error = undefined
  entry.streak = Math.min(entry.streak, 1)
  notify(entry)
  waiter?.({})
}

/** Marks an entry stale, and leaves the reload for later. */
export function markStale(entry: WritableEntry): void {
  entry.stale = true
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

// Failures

/** An arrival wants the entry requested. Returns how many ms it must wait. */
export function admit(entry: WritableEntry): number {
  const streak = streakOf(entry)
  // An old failure that has been shown must not pass for a new one.
  if (!streak && startsOver(entry)) dismiss(entry)
  entry.streak = streak
  return pauseOf(entry)
}

/** A render was handed a failure, which may be its own verdict on the data, and has gone. */
export function markShown(entry: WritableEntry, error: Error): void {
  if (!entry.error) entry.answeredAt = Date.now()
  entry.error ??= error
  entry.streak ||= 1
  entry.version++
}

/** Takes a failure away, for a hook that starts without it and is about to request. */
export function dismiss(entry: WritableEntry): void {
  entry.error = undefined
  entry.stale = true
  entry.version++
  if (entry.load) notify(entry)
}

/** Lets a key's streak outlive a `reset`, which may be one turn of a loop. */
export function inherit(entry: WritableEntry, old: Entry): void {
  entry.streak = old.hasData && !old.error ? 0 : old.streak + 1
}

// Removal

/** Takes an entry out of the cache, even one that is in use. Returns the way to end its request. */
export function drop(entry: WritableEntry): (reason: string) => void {
  const { load: current } = entry
  removeEntry(entry)
  // An update that has patched it will still settle on it, and must not reach the entity tables that way.
  entry.load = entry.link = undefined
  return (reason) => {
    if (!current) return
    abortJob(current.job, reason)
    const outcome = abortOutcome(current.job.call.label, reason)
    for (const settle of current.waiters.concat(current.next?.waiters ?? [])) settle(outcome)
  }
}
