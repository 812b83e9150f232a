import { AbortError, type FetchError, HttpError, safely } from '../base/errors'
import type { Retry } from './options'

const MAX_RETRY_AFTER = 60_000

/** The wait that the server asked for, in ms. RFC 9110 allows seconds or a date. */
function retryAfter(error: Error): number {
  const value = error instanceof HttpError && error.headers.get('retry-after')
  if (!value) return 0
  if (+value >= 0) return +value * 1000
  // Every HTTP date is in GMT, but the asctime form does not say so.
  return /^[a-z]{3}/i.test(value) ? Date.parse(value.replace(/( GMT)?$/, ' GMT')) - Date.now() || 0 : 0
}

function mayPass({ name, status }: FetchError, optedIn: boolean): boolean {
  if (name === 'HttpError') return status === 408 || status === 429 || status >= 500
  // By default a timeout is final: three of them would keep a spinner up for a minute and a half.
  return optedIn ? !/^(Parse|Validation|Rejected|Abort)Error$/.test(name) : name === 'NetworkError'
}

/** How long to wait after a failed attempt, or `false` to give up. `optedIn` says that the call itself set `retry`. */
export function retryDelay(retry: Retry, optedIn: boolean, error: FetchError, attempt: number): number | false {
  if (!retry || error.name === 'UsageError' || error instanceof AbortError) return false
  const delay =
    typeof retry === 'function'
      ? safely(() => retry(error, attempt))
      : attempt <= retry &&
        mayPass(error, optedIn) &&
        Math.min(300 * 2 ** (attempt - 1), 30_000) * (0.75 + Math.random() / 2)
  const asked = retryAfter(error)
  return typeof delay === 'number' && delay >= 0 && asked <= MAX_RETRY_AFTER && Math.max(delay, asked)
}
