// The steps of an update, in their order. An add-on that sends updates in its own way takes the same ones.

import { isThenable } from '../base/kind'
import { safely, UsageError, whenSettled } from '../base/errors'
import { validate } from '../base/schema'
import { barrierOf, markStale } from '../cache/data'
import type { HeldPatches } from '../cache/held-patches'
import { isCurrent } from '../cache/job'
import { invalidate } from '../cache/load'
import type { Call, Entry, Job, Linker, Outcome } from '../cache/model'
import { batch, emit } from '../cache/notify'
import type { Patch } from '../cache/patch'
import { match, selectorsOf } from '../cache/target'
import { resultOf } from '../calls/run'
import type { AnyUpdateOptions, UpdateContext } from './update-types'

/** One call of an update, checked and ready to send. */
export interface Update {
  client: object
  call: Call
  /** With an endpoint's own filled in. */
  options: AnyUpdateOptions
  /** What the callbacks are handed. */
  input: unknown
}

/** The answer as received goes to the entity tables. The app gets what the schema made of it. */
export type Checked = Outcome & { received?: unknown }

export function contextOf(requestId: string, client: object): UpdateContext {
  // Not enumerable, so that a context can be logged or compared as the plain data that it otherwise is.
  return Object.defineProperty({ requestId }, 'client', { value: client }) as UpdateContext
}

/** Runs `optimistic`. What that throws is passed on, and the patches before it stay for the caller to lift. */
export function showOptimistic({ options, input, client }: Update, requestId: string, patches: HeldPatches): void {
  let isOpen = true
  const patch: HeldPatches['add'] = (...args) => {
    if (!isOpen)
      throw new UsageError(
        `patch works only while optimistic runs.${process.env.NODE_ENV !== 'production' ? ' Do not call it after an await.' : ''}`,
      )
    patches.add(...args)
  }
  try {
    options.optimistic?.(patch as Patch, input, contextOf(requestId, client))
  } finally {
    isOpen = false
  }
}

/** Puts an answer through `normalize` and `schema`. It waits only for a schema. */
export function checkAnswer({ call, options }: Update, answer: Outcome, done: (checked: Checked) => void): void {
  const { schema, normalize } = options
  const received = answer.data
  const pass = (data: unknown): void => done({ ...answer, data, received })
  if (answer.error) return done(answer)
  try {
    ;(normalize as Linker | undefined)?.check(received, call.label)
  } catch (error) {
    return done({ error: error as Error })
  }
  if (schema) validate(schema, received, call.label).then(pass, (error: Error) => done({ error }))
  else pass(received)
}

/** Calls `onSettled`. Gives a promise if that has. */
export function runOnSettled(
  { options, input, client }: Omit<Update, 'call'>,
  requestId: string,
  outcome: Outcome,
): Promise<unknown> | undefined {
  const result = safely(() => options.onSettled?.(resultOf(outcome), input, contextOf(requestId, client)))
  return isThenable(result) ? whenSettled(result) : undefined
}

/** How an update ends besides its outcome, where that is not the usual way. */
export interface Conclusion {
  /** Whether the patches are kept. By default they are after a success. */
  isApplied?: boolean
  /** A failure goes neither to `onError` nor to the client's. */
  isQuiet?: boolean
  /** Every tab concludes the update by itself, so none need repeat its invalidation. */
  isLocal?: boolean
  /** Runs after the callbacks. It may add to the entries that are to be read again. */
  beforeReload?(due: Set<Entry>): void
  /** Whether an entry's reload would be wasted for now, so that it is only marked stale. */
  defers?(entry: Entry): boolean
}

/**
 * The end of an update's job: the patches are kept or lifted, the callbacks run, and entries are invalidated. Last comes
 * `onSettled`, whose promise this gives. After a `reset` only a failure is reported.
 */
export function concludeUpdate(
  update: Update,
  job: Job,
  patches: HeldPatches,
  outcome: Checked,
  { isApplied = !outcome.error, isQuiet, isLocal, beforeReload, defers }: Conclusion = {},
): Promise<unknown> | undefined {
  const { call, options, input } = update
  const { cache, requestId } = job
  const { error } = outcome
  const context = contextOf(requestId, update.client)
  const due = new Set(job.announced ? patches.missed() : [])
  batch(() => {
    for (const entry of isApplied ? patches.keep() : patches.lift()) due.add(entry)
    if (!error && isCurrent(job))
      (options.normalize as Linker | undefined)?.absorb(cache, outcome.received, job.startedAt)
  })

  emit(cache, 'ended', job, outcome)
  if (!error && isCurrent(job)) safely(() => options.onSuccess?.(outcome.data, input, context))
  if (error && !outcome.aborted && !isQuiet) {
    safely(() => options.onError?.(error, input, context))
    emit(cache, 'failed', { error, kind: 'update', call, options, input })
  }
  if (!isCurrent(job)) return

  beforeReload?.(due)
  const selectors = job.announced ? selectorsOf(cache, options.invalidates, options.params) : []
  if (selectors.length) {
    safely(() => match(cache, selectors).forEach((entry) => due.add(entry)))
    emit(cache, 'invalidated', selectors, isLocal)
  }
  for (const entry of due) {
    // Under another update's patch a read would be wasted. It follows when that patch is gone.
    if (barrierOf(entry) || defers?.(entry)) markStale(entry)
    else invalidate(entry, job)
  }
  return runOnSettled(update, requestId, outcome)
}
