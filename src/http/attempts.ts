import { type FetchError, TimeoutError } from '../base/errors'
import type { AttemptOptions, HttpConfig } from './options'
import { isSafeMethod, type Prepared } from './prepare'
import { conclude, retryDelay } from './retry'
import { deadline } from '../base/timer'

/** Stops work for good. Its callback is not called afterwards. */
export type Cancel = (reason: Error) => void

export interface Plan<Answer> {
  label: string
  /** One attempt. It must reject with an `Error`. */
  work(signal: AbortSignal): Promise<Answer>
  /** What the call itself asked for. */
  own: AttemptOptions
  /** What applies where the call is silent. */
  defaults?: AttemptOptions
  /** Asked just before each retry. */
  mayRetry?(): boolean
  /** Told of each failed attempt that will be tried again. */
  onFailure?(error: Error): void
  /** May take over after a failed attempt. `resume` then starts over, with all the retries. */
  pause?(error: Error, resume: () => void): boolean | undefined
}

/** The defaults for a URL that is not an update. */
export function requestDefaults(config: HttpConfig, request: Prepared): AttemptOptions {
  return { retry: isSafeMethod(request.method) && (config.retry ?? 2), timeout: config.timeout ?? 30_000 }
}

/** Runs work with a timeout and retries. `done` is called once, never synchronously, even if the work ignores its signal. */
export function attempt<Answer>(plan: Plan<Answer>, done: (result: Answer | { error: Error }) => void): Cancel {
  const { own, defaults } = plan
  const timeout = own.timeout ?? defaults?.timeout
  let running: AbortController | undefined
  let stopTimer: (() => void) | undefined
  let cancelled = false
  let count = 0

  function resume(): void {
    count = 0
    if (!cancelled) next()
  }

  function fail(error: Error): void {
    if (plan.pause?.(error, resume)) return
    const delay = retryDelay(own.retry ?? defaults?.retry ?? 0, !!own.retry, error as FetchError, count)
    if (cancelled) return
    if (delay === false) {
      conclude(error)
      return done({ error })
    }
    stopTimer = deadline(() => (plan.mayRetry?.() === false ? done({ error }) : next()), delay)
    // Last, so that a listener that cancels finds the timer to clear.
    plan.onFailure?.(error)
  }

  function next(): void {
    const controller = (running = new AbortController())
    const claim = (): boolean => {
      if (running !== controller) return false
      running = undefined
      stopTimer?.()
      return true
    }
    count++
    if (timeout) {
      stopTimer = deadline(() => {
        const error = new TimeoutError(`${plan.label} timed out after ${timeout} ms.`)
        claim()
        controller.abort(error)
        fail(error)
      }, timeout)
    }
    plan.work(controller.signal).then(
      (answer) => claim() && done(answer),
      (error: Error) => claim() && fail(error),
    )
  }

  next()
  return (reason) => {
    const controller = running
    cancelled = true
    running = undefined
    stopTimer?.()
    controller?.abort(reason)
  }
}
