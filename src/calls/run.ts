import type { AbortError, FetchError } from '../base/errors'
import type { ResponseMeta } from '../http/options'
import { uniqueId } from '../base/clock'
import { abortOutcome } from '../cache/job'
import type { Outcome } from '../cache/model'

/** How a run ended. It narrows on `error` and on `aborted`. `PartialData` is what a stream had given by then. */
export type RunResult<Data, Failure = FetchError, Meta = ResponseMeta, PartialData = undefined> =
  | {
      /** The data of a success. After a failure, only a stream has any. */
      data: Data
      /** Why the run failed, if it did. */
      error: undefined
      /** The run was aborted, and `error` is an `AbortError`. */
      aborted: false
      /** The response's status and headers, or what a task gave `fulfillWithValue`. */
      meta: Meta | undefined
    }
  | { data: PartialData; error: Failure; aborted: false; meta: Meta | undefined }
  | { data: PartialData; error: AbortError; aborted: true; meta: Meta | undefined }

/** A promise that always settles and never rejects, with a way to stop the work. */
export interface Run<Data, Failure = FetchError, Meta = ResponseMeta, PartialData = undefined> extends Promise<
  RunResult<Data, Failure, Meta, PartialData>
> {
  /** The id that the work's actions carry. */
  readonly requestId: string
  /** Settles the run as `aborted` at once. It does nothing once the run has settled. */
  abort(reason?: string): void
  /** Gives a promise of the data, which rejects with the error. */
  unwrap(): Promise<Data>
}

export type AnyRun = Run<unknown, Error, unknown>

export interface RunControls {
  requestId?: string
  abort?(reason?: string): void
}

export function resultOf({ data, error, aborted = false, meta }: Outcome): RunResult<unknown, Error, unknown> {
  return { data, error, aborted, meta } as RunResult<unknown, Error, unknown>
}

/** `begin` starts the work. If it throws, that is the run's error. */
export function createRun(begin: (settle: (outcome: Outcome) => void) => RunControls | void): AnyRun {
  let controls: RunControls = {}
  let settled = false
  const promise = new Promise<RunResult<unknown, Error, unknown>>((resolve) => {
    const settle = (outcome: Outcome): void => {
      settled = true
      resolve(resultOf(outcome))
    }
    try {
      controls = begin(settle) ?? {}
    } catch (error) {
      settle({ error: error as Error })
    }
  })

  return Object.assign(promise, {
    requestId: controls.requestId ?? uniqueId(),
    abort(reason?: string): void {
      if (!settled) controls.abort?.(reason)
    },
    unwrap: () => promise.then(({ data, error }) => (error ? Promise.reject(error) : data)),
  })
}

/** The outcome of a run that had nothing to do. */
export function notRun(why: string): Outcome {
  return abortOutcome('The request', why)
}

/** A run whose work starts a microtask from now. */
export function startSoon(start: () => AnyRun): AnyRun {
  return createRun((settle) => {
    let run: AnyRun | undefined
    let isAborted = false
    void Promise.resolve().then(async () => isAborted || settle(await (run = start())))
    return {
      abort(reason) {
        isAborted = true
        if (run) run.abort(reason)
        else settle(abortOutcome('The request', reason))
      },
    }
  })
}

/** One run for several. It has the first error among them, or else what `combine` makes of their results. */
export function joinRuns(runs: AnyRun[], combine: (results: Outcome[]) => Outcome): AnyRun {
  return createRun((settle) => {
    void Promise.all(runs).then((results) => settle(results.find(({ error }) => error) ?? combine(results)))
    return { requestId: runs[0]?.requestId, abort: (reason) => runs.forEach((run) => run.abort(reason)) }
  })
}
