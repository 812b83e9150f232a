import { tick, uniqueId } from '../base/clock'
import { abortError } from '../base/errors'
import type { Attempt } from '../http/attempts'
import type { Cache, Call, Job, Outcome, Reason } from './model'
import { emit, notify } from './notify'

export const RESET_REASON = 'The client was reset.'

/** Whether no `reset` has happened since the job was made. */
export function isCurrent(job: Job): boolean {
  return job.epoch === job.cache.epoch
}

// The credentials that a request would get now may be another user's.
function confirm(this: Job): void {
  emit(this.cache, 'sending')
  if (isCurrent(this)) return
  abortJob(this, RESET_REASON)
  throw abortError(this.call.label, RESET_REASON)
}

/** `onEnd` must pass the final outcome on to the cache's extensions, once it has been applied. */
export function createJob(
  cache: Cache,
  call: Call,
  reason: Reason,
  onEnd: Job['onEnd'],
  input?: unknown,
  requestId = call.task?.createId() ?? uniqueId(),
): Job {
  return {
    cache,
    call,
    reason,
    requestId,
    startedAt: tick(),
    epoch: cache.epoch,
    isUpdate: reason === 'update',
    input,
    entry: undefined,
    revalidates: false,
    announced: false,
    ended: false,
    setbacks: undefined,
    cancel: undefined,
    confirm,
    onEnd,
  }
}

/** Counts a job as in flight, which an update is from its call, even while it waits its turn. */
export function enlist(job: Job): void {
  job.cache.jobs.add(job)
  emit(job.cache, 'progressed', job)
}

/** Sends the `pending` action, once. Returns whether the work may go ahead: a listener may have aborted it. */
export function announce(job: Job): boolean {
  if (!job.announced && !job.ended) {
    job.announced = true
    emit(job.cache, 'started', job)
  }
  return !job.ended
}

export function startJob(job: Job): void {
  if (job.ended) return
  job.cancel = job.call.start(job, (outcome) => endJob(job, outcome))
  // A task can abort itself before there is anything to cancel it with.
  if (job.ended) job.cancel?.(abortError(job.call.label))
}

export function noteSetbacks(job: Job, setbacks: Job['setbacks']): void {
  job.setbacks = setbacks
  if (job.entry?.load?.job === job) notify(job.entry)
  emit(job.cache, 'progressed', job)
}

/** Notes a failed attempt that will be made again. */
export function setBack(job: Job, error: Error): void {
  noteSetbacks(job, { count: (job.setbacks?.count ?? 0) + 1, last: error })
}

export function endJob(job: Job, outcome: Outcome): void {
  if (job.ended) return
  job.ended = true
  job.cache.jobs.delete(job)
  if (outcome.aborted) job.cancel?.(outcome.error!)
  job.onEnd(outcome.error ? { ...job.soFar?.(), ...outcome } : outcome)
  // Last, so that a request that follows at once leaves no gap.
  emit(job.cache, 'progressed', job)
}

/** Anything but a string is no reason, so that `onClick={run.abort}` works. */
export function abortOutcome(label: string, given?: unknown): Outcome {
  const reason = typeof given === 'string' ? given : undefined
  return { error: abortError(label, reason), aborted: true, reason }
}

export function abortJob(job: Job, reason?: string): void {
  endJob(job, abortOutcome(job.call.label, reason))
}

/** Puts the extensions' middleware around one attempt. The first to be added is the innermost. */
export function wrapAttempt(cache: Cache, attempt: Attempt<Outcome>, job?: Job): Attempt<Outcome> {
  for (const extension of cache.extensions) attempt = extension.attempt?.(attempt, job) ?? attempt
  return attempt
}
