// Runs a source once, uncached: from its arguments to its run.

import { uniqueId } from '../base/clock'
import { copy } from '../base/copy'
import { blame, safely, UsageError } from '../base/errors'
import { isPlain } from '../base/kind'
import { onAbort } from '../base/signal'
import { holdPatches } from '../cache/held-patches'
import { abortJob, createJob, endJob, enlist, startJob } from '../cache/job'
import type { Cache, Call, Extension, Job, Outcome } from '../cache/model'
import { batch, emit } from '../cache/notify'
import { selectorsOf } from '../cache/target'
import { type Expandable, type Expansion, overlay, resolve, throughExtensions } from '../calls/call'
import type { Repeatable } from '../calls/pages'
import { type AnyRun, createRun, notRun } from '../calls/run'
import { dequeue, enqueue } from './serial'
import { checkAnswer, concludeUpdate, contextOf, runOnSettled, showOptimistic, type Update } from './steps'
import type { AnyUpdateOptions } from './update-types'

/** The arguments of an update, as the app gave them. */
export interface UpdatePlan {
  client: object
  source: unknown
  options: AnyUpdateOptions
  /** What the callbacks are handed. */
  input: unknown
  /** The input is a task's argument or a URL's request options, and not already part of `source` and `options`. */
  appliesInput: boolean
  /** Called before anything is shown or sent. */
  onJob?(job: Job): void
  /** Called after the callbacks, and before the run settles. */
  onEnd?(outcome: Outcome): void
}

/** An update that has its job, and has shown and sent nothing yet. */
export interface OpenUpdate {
  job: Job
  begin(): void
  /** It is called even after the run has settled, since an add-on may keep a failed update. */
  abort(reason?: string): void
}

/** Makes the job of an update. `onEnd` settles its run, once `wait` is over if there is one. A throw fails the run. */
export type UpdateOpener = (update: Update, onEnd: (outcome: Outcome, wait?: Promise<unknown>) => void) => OpenUpdate

/** An extension that may also wrap an update, or run it in its own way by leaving `next` uncalled. */
export interface UpdateExtension extends Extension {
  update?(next: UpdateOpener, plan: UpdatePlan): UpdateOpener
}

function openUpdate(cache: Cache, update: Update, onEnd: Parameters<UpdateOpener>[1]): OpenUpdate {
  const { call, options } = update
  const { serial, params } = options
  const start: Call['start'] = (job, done) => call.start(job, (answer) => checkAnswer(update, answer, done))
  const end = (outcome: Outcome): void => {
    const wait = concludeUpdate(update, job, patches, outcome)
    if (serial !== undefined) dequeue(serial, job)
    onEnd(outcome, wait)
  }
  const job = createJob(cache, { ...call, start }, 'update', end, update.input)
  const { requestId } = job
  const patches = holdPatches(cache, { label: call.label, requestId, since: job.startedAt, params })

  function begin(): void {
    if (job.ended) return
    enlist(job)
    // The job ends inside the batch, so that the patches before a throw are never seen.
    batch(() => {
      try {
        showOptimistic(update, requestId, patches)
      } catch (cause) {
        endJob(job, { error: blame(`The optimistic callback of ${call.label} threw`, cause) })
      }
    })
    if (job.ended) return
    if (serial === undefined) startJob(job)
    else enqueue(serial, job)
  }
  return { job, begin, abort: (reason) => abortJob(job, reason) }
}

/** A copy, so that a queued or retried update sends its input as it was when it was called. */
function copyInput(input: unknown): unknown {
  // A `context` is the app's own value, which is only handed back.
  return isPlain(input) && 'context' in input
    ? { ...copy({ ...input, context: undefined }), context: input.context }
    : copy(input)
}

function expand({ source: given, options, input: original, appliesInput }: UpdatePlan): Expansion {
  if (process.env.NODE_ENV !== 'production' && appliesInput && given && typeof given === 'object')
    throw new TypeError('give useUpdate the endpoint or the task itself, not a call of it')
  const input =
    typeof given === 'string' || (given as Partial<Expandable> | undefined)?.expand
      ? copyInput(original)
      : copy(original)
  if (typeof given === 'string' && appliesInput) {
    if (typeof input !== 'object' || Array.isArray(input))
      throw new TypeError('its input must be request options, such as { body }')
    return { source: given, options: overlay(options, input ?? undefined), input }
  }
  const source = (given as Partial<Repeatable> | undefined)?.withArg?.(input) ?? given
  return (source as Partial<Expandable> | undefined)?.expand?.(options, true) ?? { source, options, input }
}

/** The update that a plan stands for, or nothing if its source skips. Throws if it cannot be sent. */
export function describeUpdate(cache: Cache, plan: UpdatePlan, expanded = expand(plan)): Update | undefined {
  const { source, input, adapt } = expanded
  const options: AnyUpdateOptions = expanded.options
  const call = resolve(cache, source, options, plan.appliesInput || options.body !== undefined ? 'POST' : 'GET')
  if (!call) return
  if (process.env.NODE_ENV !== 'production' && typeof (options.serial ?? '') !== 'string')
    throw new UsageError(`The serial of ${call.label} must be a string.`)
  // A bad target must fail the update before it is sent, and not after.
  selectorsOf(cache, options.invalidates, options.params)
  const { client } = plan
  return { client, call: adapt?.(call) ?? call, options, input: call.task ? input : throughExtensions(cache, input) }
}

export function runUpdate(cache: Cache, plan: UpdatePlan): AnyRun {
  let opened: OpenUpdate | undefined
  /** Settles a run that is only waiting for `onSettled`. */
  let stopWaiting: (() => void) | undefined
  const abort = (reason?: string): void => {
    opened?.abort(reason)
    stopWaiting?.()
  }

  const run = createRun((settle) => {
    let stopListening = (): void => {}
    const finish = (outcome: Outcome, wait?: Promise<unknown>): void => {
      const end = (stopWaiting = (): void => {
        stopWaiting = undefined
        stopListening()
        plan.onEnd?.(outcome)
        settle(outcome)
      })
      if (wait && !outcome.aborted) void wait.then(() => stopWaiting?.())
      else end()
    }

    let expanded: Expansion = plan
    try {
      const update = describeUpdate(cache, plan, (expanded = expand(plan)))
      if (!update) return finish(notRun('its source skips.'))
      let open: UpdateOpener = (...args) => openUpdate(cache, ...args)
      for (const extension of cache.extensions) open = (extension as UpdateExtension).update?.(open, plan) ?? open
      opened = open(update, finish)
    } catch (cause) {
      const error = blame('The update cannot be sent', cause)
      const requestId = uniqueId()
      const { client } = plan
      const { options, input } = expanded as Expansion & { options: AnyUpdateOptions }
      safely(() => options.onError?.(error, input, contextOf(requestId, client)))
      emit(cache, 'failed', { ...expanded, error, kind: 'update' })
      finish({ error }, runOnSettled({ client, options, input }, requestId, { error }))
      return { requestId }
    }

    const { job } = opened
    plan.onJob?.(job)
    stopListening = onAbort(job.call.options.signal, abort)
    opened.begin()
    return { requestId: job.requestId }
  })
  return Object.assign(run, { abort })
}
