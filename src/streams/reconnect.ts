// When a live stream connects again.

import type { FetchError } from '../base/errors'
import type { Retry } from '../core'
import { backoff, retryDelay } from '../extend'

const FIRST_WAIT = 300
/** Waits grow from this, even if the server asks for none. */
const SHORTEST_WAIT = 50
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
  const attempt = Math.max(misses, 1)
  // Never less than the server asked for.
  const wait = Math.max(asked, backoff(attempt, Math.max(asked, SHORTEST_WAIT), 1))
  return error ? retryDelay(retry, true, error, attempt, wait, Infinity) : wait
}
