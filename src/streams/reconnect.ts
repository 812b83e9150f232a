// When a live stream connects again.

import { type FetchError, isControlFlow, safely } from '../base/errors'
import type { Retry } from '../http/options'
import { mayPass, retryAfter } from '../http/retry'

const FIRST_WAIT = 300
/** Waits grow from this, even if the server asks for none. */
const SHORTEST_WAIT = 50
const LONGEST_WAIT = 30_000
/** A connection that lasts this long was no failure, however it ends. */
export const STEADY_TIME = 5000

/**
 * How many ms to wait, or `false` to give up. `misses` counts the connections in a row that came to nothing, and
 * `asked` is the server's `retry:`. The call's own `retry` has a say only in failures.
 */
export function reconnectDelay(
  error: FetchError | undefined,
  misses: number,
  asked = FIRST_WAIT,
  retry: Retry = Infinity,
): number | false {
  const backoff = Math.min(Math.max(asked, SHORTEST_WAIT) * 2 ** Math.max(misses - 1, 0), LONGEST_WAIT)
  // Spread out, so that the clients of a restarted server do not all return at once.
  const wait = Math.max(asked, backoff) * (1 + Math.random() / 4)
  if (!error) return wait
  if (error.name === 'UsageError' || isControlFlow(error) || !mayPass(error, true)) return false
  const attempt = Math.max(misses, 1)
  const delay = typeof retry === 'function' ? safely(() => retry(error, attempt)) : attempt <= +retry && wait
  return typeof delay === 'number' && Math.max(delay, retryAfter(error))
}
