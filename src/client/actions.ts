import { perObject } from '../base/weak'
import { safely } from '../base/errors'
import { kindOf, toJsonKind } from '../base/kind'
import type { Action, FulfilledAction, PendingAction, RejectedAction, SerializedError } from '../calls/action-types'
import { queryValues } from '../cache/info'
import type { Cache, Call, Job, Outcome, Extension } from '../cache/model'

export function pendingAction(type: string, requestId: string, arg: unknown, meta?: object): PendingAction {
  return { type: `${type}/pending`, payload: undefined, meta: { ...meta, arg, requestId, requestStatus: 'pending' } }
}

export function fulfilledAction(
  type: string,
  requestId: string,
  arg: unknown,
  payload: unknown,
  meta?: object,
): FulfilledAction {
  return { type: `${type}/fulfilled`, payload, meta: { ...meta, arg, requestId, requestStatus: 'fulfilled' } }
}

export function rejectedAction(
  type: string,
  requestId: string,
  arg: unknown,
  error: SerializedError,
  payload: unknown,
  meta: object,
): RejectedAction {
  const flags = { aborted: false, condition: false, rejectedWithValue: false }
  return {
    type: `${type}/rejected`,
    payload,
    error,
    meta: { ...flags, ...meta, arg, requestId, requestStatus: 'rejected' },
  }
}

export function serializeError(error: unknown): SerializedError {
  if (typeof error !== 'object' || !error) return { message: String(error) }
  const fields = ['name', 'message', 'stack', 'code'].map((name) => [name, (error as Record<string, unknown>)[name]])
  return Object.fromEntries(fields.filter(([, value]) => typeof value === 'string')) as SerializedError
}

/** As plain data, so that Redux's serialisability check stays quiet about a `Date` or a `Set` in a query. */
function toPlain(value: object | undefined): unknown {
  if (kindOf(value) === 'URLSearchParams') return queryValues(value as URLSearchParams)
  return value && (JSON.parse(JSON.stringify(value, (_, item: unknown) => toJsonKind(item))) as unknown)
}

/** A URL's body and headers are left out: they may hold secrets. */
function argOf({ task, options }: Call): unknown {
  return task ? task.arg : safely(() => ({ params: toPlain(options.params), query: toPlain(options.query) }))
}

function endAction({ call, requestId }: Job, arg: unknown, outcome: Outcome): Action {
  const { type, task } = call
  const { error } = outcome
  // A URL's meta holds the response's headers, which are neither plain data nor for a log.
  const meta = task && typeof outcome.meta === 'object' ? (outcome.meta as object) : undefined
  if (!error) return fulfilledAction(type, requestId, arg, outcome.data, meta)

  const reject = (serialized: SerializedError, flags: object, payload?: unknown): Action =>
    rejectedAction(type, requestId, arg, serialized, payload, { ...meta, ...flags })
  if (outcome.refused)
    return reject({ name: 'ConditionError', message: 'The condition returned false.' }, { condition: true })
  if (outcome.aborted) return reject({ name: 'AbortError', message: outcome.reason ?? 'Aborted.' }, { aborted: true })
  if (outcome.rejectedWithValue)
    return reject({ message: 'Rejected' }, { rejectedWithValue: true }, (error as { data?: unknown }).data)
  return reject(
    (safely(() => task?.serializeError?.(error)) as SerializedError | undefined) ?? serializeError(error),
    {},
  )
}

/** Turns jobs into actions. It follows a cache only while somebody listens, so until then actions cost nothing. */
class Reporter implements Extension {
  readonly listeners = new Set<{ listener: (action: Action) => void }>()
  private readonly args = new WeakMap<Job, unknown>()
  private readonly queue: Action[] = []

  started(job: Job): void {
    const { call, requestId } = job
    const arg = argOf(call)
    this.args.set(job, arg)
    this.send(
      pendingAction(
        call.type,
        requestId,
        arg,
        safely(() => call.task?.pendingMeta(requestId)),
      ),
    )
  }

  ended(job: Job, outcome: Outcome): void {
    if (!job.announced && !(outcome.refused && job.call.task?.dispatchConditionRejection)) return
    this.send(endAction(job, this.args.get(job) ?? argOf(job.call), outcome))
  }

  // An action that a listener causes waits its turn, so that every listener hears the same order.
  private send(action: Action): void {
    if (this.queue.push(action) > 1) return
    for (const next of this.queue) for (const { listener } of this.listeners) safely(() => listener(next))
    this.queue.length = 0
  }
}

const reporterOf = /*#__PURE__*/ perObject((_: Cache) => new Reporter())

export function subscribe(cache: Cache, listener: (action: Action) => void): () => void {
  const reporter = reporterOf(cache)
  const subscription = { listener }
  reporter.listeners.add(subscription)
  cache.extensions.add(reporter)
  return () => {
    reporter.listeners.delete(subscription)
    if (!reporter.listeners.size) cache.extensions.delete(reporter)
  }
}
