import { AbortError, type FetchError, HttpError, isControlFlow, safely } from '../base/errors'
import type { Retry } from './options'

const MAX_BACKOFF = 30_000
const MAX_RETRY_AFTER = 60_000

/** Errors that ended a request. One is `true` once it has surfaced inside an attempt of another. */
const endings = /*#__PURE__*/ new WeakMap<Error, boolean>()

export function conclude(error: Error): void {
  if (!endings.has(error)) endings.set(error, false)
}

/**
 * A middleware or `headers` may wait for another request, such as a token refresh. Its failure has had the retries
 * that it asked for, and must not get more from each request that waited.
 */
export function passOn(error: Error): Error {
  if (endings.has(error)) endings.set(error, true)
  return error
}

/** Every HTTP date is in GMT, but the asctime form does not say so. */
function parseDate(value: string | null): number {
  return value && /^[a-z]{3}/i.test(value) ? Date.parse(value.replace(/( GMT)?$/, ' GMT')) : NaN
}

/** The wait that the server asked for, in ms. RFC 9110 allows seconds or a date. */
export function retryAfter(error: Error): number {
  const value = error instanceof HttpError && error.headers.get('retry-after')
  if (!value) return 0
  if (+value >= 0) return +value * 1000
  // The date is on the server's clock. Another origin's `Date` header may be hidden, which leaves only ours.
  return parseDate(value) - (parseDate(error.headers.get('date')) || Date.now()) || 0
}

function isFinal(error: Error): boolean {
  return error.name === 'UsageError' || error instanceof AbortError || isControlFlow(error) || !!endings.get(error)
}

/** Whether another attempt might end differently. */
function mayPass({ name, status }: FetchError, optedIn: boolean): boolean {
  if (name === 'HttpError') return status === 408 || status === 429 || status >= 500
  // By default a timeout is final: three of them would keep a spinner up for a minute and a half.
  return optedIn ? !/^(Parse|Validation|Rejected|Abort)Error$/.test(name) : name === 'NetworkError'
}

/** A wait that doubles with each attempt. It is spread at random, so that clients do not all return at once. */
export function backoff(attempt: number, first = 300, least = 0.75, most = 1.25): number {
  return Math.min(first * 2 ** (attempt - 1), MAX_BACKOFF) * (least + Math.random() * (most - least))
}

/**
 * How long to wait after a failed attempt, or `false` to give up. `optedIn` says that the call itself set `retry`.
 * `wait` is for a `retry` that is a count, and a `Retry-After` past `longestAsked` is a reason to give up.
 */
export function retryDelay(
  retry: Retry,
  optedIn: boolean,
  error: FetchError,
  attempt: number,
  wait = backoff(attempt),
  longestAsked = MAX_RETRY_AFTER,
): number | false {
  if (!retry || isFinal(error)) return false
  const delay =
    typeof retry === 'function'
      ? safely(() => retry(error, attempt))
      : attempt <= retry && mayPass(error, optedIn) && wait
  const asked = retryAfter(error)
  return typeof delay === 'number' && delay >= 0 && asked <= longestAsked && Math.max(delay, asked)
}
