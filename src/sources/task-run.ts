import type { Cancel } from '../http/attempts'
import { blame, messageOf, RejectedError, safely } from '../base/errors'
import { kindOf } from '../base/kind'
import { sendRequest } from '../http/request'
import { attemptJob } from '../calls/call'
import { clientOf } from '../client/client'
import { copy } from '../base/copy'
import { abortJob, abortOutcome, announce, endJob, isCurrent, RESET_REASON, setBack } from '../cache/job'
import { taskKey } from '../cache/key'
import type { Call, Job, Outcome } from '../cache/model'
import type { CallOptions } from '../cache/options'
import type { TaskContext, TaskOptions } from './task-types'

export interface TaskDefinition extends TaskOptions<unknown> {
  type: string
  work(arg: unknown, context: TaskContext): unknown
}

/** What `rejectWithValue` and `fulfillWithValue` give. */
export class Verdict {
  constructor(
    readonly isRejection: boolean,
    readonly value: unknown,
    readonly meta: unknown,
  ) {}
}

/** Errors that we made, each with what the task really threw or returned. */
const origins = /*#__PURE__*/ new WeakMap<Error, unknown>()

function toError(type: string, thrown: unknown): Error {
  // An error from another realm, such as a Node module under Jest, is no instance of our `Error`.
  if (thrown instanceof Error || /^(Error|DOMException)$/.test(kindOf(thrown))) return thrown as Error
  const error =
    thrown instanceof Verdict
      ? new RejectedError(`${type} was rejected${describeValue(thrown.value)}`, { data: thrown.value })
      : new Error(`${type} threw: ${messageOf(thrown)}`, { cause: thrown })
  origins.set(error, thrown)
  return error
}

function describeValue(value: unknown): string {
  const text = typeof value === 'string' ? value : (value as { message?: unknown } | undefined)?.message
  return typeof text === 'string' ? `: ${text}` : ' with a value. Read it from error.data.'
}

function startWork(call: Call, job: Job, done: (outcome: Outcome) => void): Cancel {
  const { cache, requestId, isUpdate, revalidates } = job
  const { type, options, task } = call
  const mayRetry = (): boolean => isCurrent(job)
  const onFailure = (error: Error): void => setBack(job, error)
  const caller = { isUpdate, revalidates, options, mayRetry, onFailure, confirm: () => job.confirm() }
  let rejection: Verdict | undefined

  const work = async (signal: AbortSignal): Promise<Outcome> => {
    const context = {
      signal,
      requestId,
      extra: cache.config.extra,
      client: clientOf(cache),
      request: (url, own) => sendRequest(cache.config, url, own, { ...caller, signal }),
      rejectWithValue: (value, meta) => new Verdict(true, value, meta) as never,
      fulfillWithValue: (value, meta) => new Verdict(false, value, meta) as never,
    } satisfies TaskContext
    try {
      const result = await task!.work(task!.arg, context as never)
      if (!(result instanceof Verdict)) return { data: result }
      if (result.isRejection) throw result
      return { data: result.value, meta: result.meta }
    } catch (thrown) {
      if (thrown instanceof Verdict) rejection = thrown
      throw toError(type, thrown)
    }
  }
  return attemptJob(job, call, work, (outcome) => {
    // Another task's rejection, passed on, is only an error here: its value has another type.
    const isOwn = rejection && outcome.error && origins.get(outcome.error) === rejection
    done(isOwn ? { error: outcome.error, meta: rejection!.meta, rejectedWithValue: true } : outcome)
  })
}

/** Asks the condition, and then does the work. No action is sent before the condition has passed. */
function start({ condition }: TaskDefinition, call: Call, job: Job, done: (outcome: Outcome) => void): Cancel {
  const { type } = call
  let cancel: Cancel | undefined
  const proceed = (allowed: unknown): void => {
    if (!isCurrent(job)) abortJob(job, RESET_REASON)
    else if (allowed === false) endJob(job, { ...abortOutcome(type, 'its condition returned false.'), refused: true })
    else if (announce(job)) cancel = startWork(call, job, done)
    if (job.ended) cancel?.(abortOutcome(type).error!)
  }
  const fail = (thrown: unknown): void => {
    if (announce(job)) done({ error: toError(type, thrown) })
  }
  try {
    const allowed = condition?.(call.task!.arg, { extra: job.cache.config.extra, client: clientOf(job.cache) })
    if (typeof allowed === 'object' && allowed) Promise.resolve(allowed).then(proceed, fail)
    else proceed(allowed)
  } catch (thrown) {
    fail(thrown)
  }
  return (reason) => cancel?.(reason)
}

export function taskCall(definition: TaskDefinition, given: unknown, options: CallOptions): Call {
  const { type, idGenerator, getPendingMeta, serializeError, dispatchConditionRejection } = definition
  try {
    // Copied, so that the task gets a store's values as they were when its key was made.
    const arg = copy(given)
    return {
      ...taskKey(type, arg),
      label: type,
      type,
      options,
      task: {
        arg,
        work: definition.work,
        dispatchConditionRejection,
        createId: () => safely(() => idGenerator?.(arg)),
        pendingMeta: (requestId) => getPendingMeta?.({ arg, requestId }),
        serializeError: (error) => serializeError?.(origins.has(error) ? origins.get(error) : error),
      },
      start(job, done) {
        return start(definition, this, job, done)
      },
    }
  } catch (cause) {
    throw blame(`${type} cannot take its argument`, cause)
  }
}
