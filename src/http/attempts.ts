import { type FetchError, TimeoutError } from '../base/errors'
import type { AttemptOptions, HttpConfig } from './options'
import { isSafeMethod, type Prepared } from './prepare'
import { conclude, retryDelay } from './retry'
import { deadline } from '../base/timer'

/** Stops work for good. Its callback is not called afterwards. */
export type Cancel = (reason: Error) => void

/** One try at some work. It calls `done` once, never synchronously, unless it is cancelled first. */
export type Attempt<Result> = (done: (result: Result | { error: Error }) => void) => Cancel

export interface Plan<Result> {
  label: string
  /** One attempt. It must reject with an `Error`. */
  work(signal: AbortSignal): Promise<Result>
  /** What the call itself asked for. */
  own: AttemptOptions
  /** What applies where the call is silent. */
  defaults?: AttemptOptions
  /** Asked just before each retry. */
  mayRetry?(): boolean
  /** Told of each failed attempt that will be tried again. */
  onFailure?(error: Error): void
  /** Middleware around each attempt. */
  wrap?(attempt: Attempt<Result>): Attempt<Result>
}

/** The defaults for a URL that is not an update. */
export function requestDefaults(config: HttpConfig, request: Prepared): AttemptOptions {
  return { retry: isSafeMethod(request.method) && (config.retry ?? 2), timeout: config.timeout ?? 30_000 }
}

/** The work under its timeout. It ends then even if the work ignores its signal. */
function timed<Result>({ label, work, own, defaults }: Plan<Result>): Attempt<Result> {
  const timeout = own.timeout ?? defaults?.timeout
  return (done) => {
    let running: AbortController | undefined = new AbortController()
    const end = (reason?: Error): boolean => {
      const controller = running
      running = undefined
      if (stopTimer) stopTimer()
      if (reason) controller?.abort(reason)
      return !!controller
    }
    const stopTimer =
      timeout &&
      deadline(() => {
        const error = new TimeoutError(`${label} timed out after ${timeout} ms.`)
        end(error)
        done({ error })
      }, timeout)
    work(running.signal).then(
      (result) => end() && done(result),
      (error: Error) => end() && done({ error }),
    )
    return end
  }
}

/** Runs work with a timeout and retries. `done` is called once, never synchronously. */
export function attempt<Result extends object>(
  plan: Plan<Result>,
  done: (result: Result | { error: Error }) => void,
): Cancel {
  const { own, defaults } = plan
  const once = timed(plan)
  let stop: Cancel | undefined
  let cancelled: Error | undefined
  let count = 0

  function end(result: Result | { error: Error }): void {
    const { error } = result as { error?: FetchError }
    if (cancelled) return
    if (!error) return done(result)
    const delay = retryDelay(own.retry ?? defaults?.retry ?? 0, !!own.retry, error, count)
    if (cancelled) return
    if (delay === false) {
      conclude(error)
      return done(result)
    }
    stop = deadline(() => (plan.mayRetry?.() === false ? done(result) : next()), delay)
    // Last, so that a listener that cancels finds the timer to clear.
    plan.onFailure?.(error)
  }

  function next(): void {
    count++
    stop = (plan.wrap?.(once) ?? once)(end)
    // The work can cancel itself before there is anything to stop it with.
    if (cancelled) stop(cancelled)
  }

  next()
  return (reason) => stop?.((cancelled = reason))
}
