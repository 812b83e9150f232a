import { abortError } from '../base/errors'
import { tick, uniqueId } from '../base/clock'
import type { Cache, Call, Job, Outcome } from './model'
import { emit } from './taps'

/** `onEnd` must pass the final outcome on to the cache's taps, once it has been applied. */
export function createJob(cache: Cache, call: Call, onEnd: (outcome: Outcome) => void, isUpdate = false): Job {
  return {
    cache,
    call,
    requestId: call.task?.createId() ?? uniqueId(),
    startedAt: tick(),
    epoch: cache.epoch,
    isUpdate,
    announced: false,
    ended: false,
    outdated: false,
    cancel: undefined,
    onEnd,
  }
}

/** Whether no `reset` has happened since the job was made. */
export function isCurrent(job: Job): boolean {
  return job.epoch === job.cache.epoch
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

export function endJob(job: Job, outcome: Outcome): void {
  if (job.ended) return
  job.ended = true
  if (outcome.aborted) job.cancel?.(outcome.error!)
  job.onEnd(outcome)
}

/** Anything but a string is no reason, so that `onClick={run.abort}` works. */
export function abortOutcome(label: string, given?: unknown): Outcome {
  const reason = typeof given === 'string' ? given : undefined
  return { error: abortError(label, reason), aborted: true, reason }
}

export function abortJob(job: Job, reason?: string): void {
  endJob(job, abortOutcome(job.call.label, reason))
}
