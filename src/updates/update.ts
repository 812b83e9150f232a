import { blame, safely, UsageError } from '../base/errors'
import { onAbort } from '../base/signal'
import type { Linker } from '../cache/cache'
import { batch } from '../cache/notify'
import { type Expandable, type Expansion, overlay, resolve } from '../sources/call'
import type { Client } from '../client/client-types'
import { uniqueId } from '../base/clock'
import { isPlain } from '../base/kind'
import type { Repeatable } from '../sources/pages'
import { copy } from '../base/copy'
import { abortJob, createJob, endJob, enlist, isCurrent, startJob } from '../cache/job'
import { Changeset, layersOf } from '../cache/layers'
import { barrierOf, invalidate, markStale } from '../cache/entry'
import type { Cache, Call, Entry, Job, Outcome, Selector, Extension } from '../cache/model'
import { type Patch, type PatchUpdater, splitTarget, updaterFor } from '../cache/patch'
import { dequeue, enqueue } from './serial'
import { type AnyRun, createRun, notRun } from '../sources/run'
import { validate } from '../base/schema'
import { emit } from '../cache/notify'
import { match, selectorsOf, type Target } from '../cache/target'
import type { AnyUpdateOptions, UpdateContext } from './update-types'

/** The answer as received goes to the entity tables. The app gets what the schema made of it. */
export type Checked = Outcome & { received?: unknown }

export function withChecks(call: Call, { schema, normalize }: AnyUpdateOptions): Call {
  const start: Call['start'] = (job, done) =>
    call.start(job, (outcome) => {
      if (outcome.error) return done(outcome)
      const received = outcome.data
      const pass = (data: unknown): void => done({ ...outcome, data, received } as Checked)
      try {
        ;(normalize as Linker | undefined)?.check(received, call.label)
      } catch (error) {
        return done({ error: error as Error })
      }
      if (schema) validate(schema, received, call.label).then(pass, (error: Error) => done({ error }))
      else pass(received)
    })
  return Object.assign(Object.create(call) as Call, { start })
}

function contextOf(requestId: string, client: Client): UpdateContext {
  // Not enumerable, so that a context can be logged or compared as the plain data that it otherwise is.
  return Object.defineProperty({ requestId }, 'client', { value: client }) as UpdateContext
}

/** One call of an update, from its patches to its invalidations. */
export class Update {
  readonly job: Job
  private readonly context: UpdateContext
  protected changeset: Changeset
  protected invalidates: Selector[]
  protected patched: Selector[] = []

  constructor(
    protected readonly cache: Cache,
    client: Client,
    call: Call,
    protected options: AnyUpdateOptions,
    protected input: unknown,
    onEnd: (outcome: Outcome) => void,
    requestId?: string,
  ) {
    this.invalidates = selectorsOf(cache, options.invalidates, options.params)
    this.job = createJob(cache, withChecks(call, options), 'update', (outcome) => onEnd(this.end(outcome)), input)
    if (requestId) Object.assign(this.job, { requestId })
    this.context = contextOf(this.job.requestId, client)
    this.changeset = new Changeset(this.job.startedAt, this.job.requestId)
  }

  begin(): void {
    const { job, options } = this
    if (job.ended) return
    enlist(job)
    // The job ends inside the batch, so that the patches before a throw are never seen.
    batch(() => {
      try {
        this.showPatches()
      } catch (cause) {
        endJob(job, { error: blame(`The optimistic callback of ${job.call.label} threw`, cause) })
      }
    })
    if (job.ended) return
    if (options.serial === undefined) startJob(job)
    else enqueue(options.serial, job)
  }

  abort(reason?: string): void {
    abortJob(this.job, reason)
  }

  protected lay(target: Target, updater: PatchUpdater<unknown>): void {
    const { cache, changeset } = this
    const { entities, selectors } = splitTarget(cache, target, this.options.params)
    this.patched.push(...selectors)
    for (const entity of entities) {
      const layers = entity.layersIn(cache)
      if (layers) changeset.add(layers, (data) => updater(data, entity.info))
      else this.patched.push(...selectorsOf(cache, entity as unknown as Target))
    }
    for (const entry of match(cache, selectors)) {
      if (entry.hasData) changeset.add(layersOf(entry), updaterFor(entry, updater))
    }
  }

  protected showPatches(): void {
    const { options } = this
    let isOpen = true
    const patch = (target: Target, updater: PatchUpdater<unknown>): void => {
      if (!isOpen) throw new UsageError('patch works only while optimistic runs. Do not call it after an await.')
      this.lay(target, updater)
    }
    try {
      options.optimistic?.(patch as Patch, this.input, this.context)
    } finally {
      isOpen = false
    }
  }

  protected settle(succeeded: boolean, due: Set<Entry>): void {
    this.changeset.settle(succeeded, due)
  }

  protected end(outcome: Checked): Outcome {
    const { cache, job, options, input, context } = this
    const { error } = outcome
    const due = new Set<Entry>()
    // Entries that had no data to patch. What they have loaded since may or may not include this update.
    const missed = job.announced ? safely(() => [...match(cache, this.patched)]) : undefined
    for (const entry of missed ?? []) if (!this.changeset.covers(entry) && (entry.hasData || entry.load)) due.add(entry)

    if (isCurrent(job)) {
      batch(() => {
        this.settle(!error, due)
        if (!error) (options.normalize as Linker | undefined)?.absorb(cache, outcome.received, job.startedAt)
      })
    }
    emit(cache, 'ended', job, outcome)
    if (!error && isCurrent(job)) safely(() => options.onSuccess?.(outcome.data, input, context))
    if (error && !outcome.aborted) {
      safely(() => options.onError?.(error, input, context))
      emit(cache, 'failed', { error, kind: 'update', call: job.call, options, input })
    }
    if (isCurrent(job)) this.reload(due)
    if (options.serial !== undefined) dequeue(options.serial, job)
    return outcome
  }

  protected reload(due: Set<Entry>): void {
    const { cache, invalidates } = this
    if (this.job.announced && invalidates.length) {
      safely(() => match(cache, invalidates).forEach((entry) => due.add(entry)))
      emit(cache, 'invalidated', invalidates)
    }
    for (const entry of due) {
      if (this.mustWait(entry)) markStale(entry)
      else invalidate(entry, this.job)
    }
  }

  /** Under another update's patch a read would be wasted. It follows when that patch is gone. */
  protected mustWait(entry: Entry): boolean {
    return !!barrierOf(entry)
  }
}

/** An extension that may run an update in its own way, as an outbox does. `call` shows that the plan can be sent. */
export interface Adopter extends Extension {
  adopt?(plan: UpdatePlan, call: Call, onEnd: (outcome: Outcome) => void): Update | undefined
}

export interface UpdatePlan {
  client: Client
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

/** A copy, so that a queued or retried update sends its input as it was when it was called. */
function copyInput(input: unknown): unknown {
  // A `context` is the app's own value, which is only handed back.
  return isPlain(input) && 'context' in input
    ? { ...copy({ ...input, context: undefined }), context: input.context }
    : copy(input)
}

function describe({ source: given, options, input: original, appliesInput }: UpdatePlan): Expansion {
  if (appliesInput && given && typeof given === 'object')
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

/** Runs a source once, uncached. */
export function runUpdate(cache: Cache, plan: UpdatePlan): AnyRun {
  let update: Update | undefined
  const abort = (reason?: string): void => update?.abort(reason)
  const run = createRun((settle) => {
    let stopListening = (): void => {}
    const finish = (outcome: Outcome): void => {
      stopListening()
      plan.onEnd?.(outcome)
      settle(outcome)
    }
    let described: Expansion = plan
    try {
      described = describe(plan)
      const { source, input, adapt } = described
      const options: AnyUpdateOptions = described.options
      const call = resolve(cache, source, options, plan.appliesInput || options.body !== undefined ? 'POST' : 'GET')
      if (!call) return finish(notRun('its source skips.'))
      if (typeof (options.serial ?? '') !== 'string')
        throw new UsageError(`The serial of ${call.label} must be a string.`)
      const adapted = adapt?.(call) ?? call
      for (const extension of cache.extensions) update ??= (extension as Adopter).adopt?.(plan, adapted, finish)
      update ??= new Update(
        cache,
        plan.client,
        adapted,
        options,
        (!call.task && cache.translate?.(input)) || input,
        finish,
      )
    } catch (cause) {
      const error = blame('The update cannot be sent', cause)
      const requestId = uniqueId()
      safely(() =>
        (described.options as AnyUpdateOptions).onError?.(error, described.input, contextOf(requestId, plan.client)),
      )
      emit(cache, 'failed', { ...described, error, kind: 'update' })
      finish({ error })
      return { requestId }
    }
    const { job } = update
    plan.onJob?.(job)
    stopListening = onAbort(job.call.options.signal, abort)
    update.begin()
    return { requestId: job.requestId }
  })
  // It is passed on even after the run has settled, since an outbox keeps a failed update.
  return Object.assign(run, { abort })
}
