import { notify } from './notify'
import { abortJob, abortOutcome, createJob, startJob } from './job'
import type { Call, Entry, Job, Outcome } from './model'
import { emit } from './taps'
import { setBase } from './write'

/** Makes an answer the entry's data, if it can be trusted. Returns whether it was. */
export function acceptAnswer(entry: Entry, job: Job, outcome: Outcome): boolean {
  // A read that overlapped a pending update may or may not include it. It is made again when the patches are gone.
  if (entry.layers) entry.stale = true
  if (entry.layers || job.outdated) return false
  setBase(entry, outcome.data, job.startedAt)
  entry.meta = outcome.meta
  entry.updatedAt = entry.answeredAt
  entry.stale = false
  return true
}

function callOf(entry: Entry): Call | undefined {
  for (const { call } of entry.holders) if (call) return call
}

function land(entry: Entry, job: Job, outcome: Outcome): void {
  if (entry.job !== job) return emit(entry.cache, 'ended', job, outcome)
  const { waiters, loading } = entry
  entry.job = entry.waiters = undefined
  entry.loading = false
  entry.answeredAt = Date.now()
  try {
    if (!outcome.error) (job.call.accept ?? acceptAnswer)(entry, job, outcome)
  } catch (error) {
    outcome = { error: error as Error }
  }
  // An abort returns the entry to its earlier state, unless that would leave a holder loading for ever.
  if (!outcome.aborted || (!entry.hasData && !entry.error && entry.holders.size)) entry.error = outcome.error
  const result = outcome.error ? outcome : { data: entry.data, meta: entry.meta }
  entry.version++
  emit(entry.cache, 'ended', job, outcome)

  // This answer was to settle an invalidation, but a write got in its way.
  const again = job.outdated && entry.stale && !outcome.error && !entry.layers && !entry.job && callOf(entry)
  if (again) {
    entry.waiters = waiters
    load(entry, again, loading)
  } else {
    notify(entry)
    waiters?.forEach((settle) => settle(result))
  }
}

/** Requests an entry, replacing a request in flight. `loading` says that the app asked and is waiting. */
export function load(entry: Entry, call: Call, loading = false): Job {
  const replaced = entry.job
  const job: Job = (entry.job = createJob(entry.cache, call, (outcome) => land(entry, job, outcome)))
  entry.loading ||= loading
  entry.version++
  if (replaced) abortJob(replaced)
  startJob(job)
  notify(entry)
  return job
}

/** Calls `settle` when the entry's request, or whichever replaces it, has ended. Call it before starting one. */
export function waitFor(entry: Entry, settle: (outcome: Outcome) => void): void {
  ;(entry.waiters ??= []).push(settle)
}

/** Marks an entry stale, and reloads it if it is in use. `settle` is called when there is nothing more to wait for. */
export function invalidateEntry(entry: Entry, settle?: () => void): void {
  const call = callOf(entry)
  entry.stale = true
  if (call) {
    if (settle) waitFor(entry, settle)
    load(entry, call)
    return
  }
  // Its last holder has just left, but another may come before the request is aborted.
  if (entry.job) entry.job.outdated = true
  if (!entry.hasData && !entry.holders.size) entry.error = undefined
  notify(entry)
  settle?.()
}

/** An explicit abort: of the request in flight, or of one that a hook is about to make. */
export function abortEntry(entry: Entry, reason?: string): void {
  for (const holder of entry.holders) holder.aborted?.()
  if (entry.job) return abortJob(entry.job, reason)
  const call = callOf(entry)
  if (call && !entry.hasData && !entry.error) {
    entry.error = abortOutcome(call.label, reason).error
    entry.answeredAt = Date.now()
  }
  notify(entry)
}
