// What a failed attempt means for its item.

import type { FetchError } from '../base/errors'
import type { Row } from './item'

const MAX_BACKOFF = 30_000

export function backoff(attempts: number): number {
  return Math.min(300 * 2 ** (attempts - 1), MAX_BACKOFF) * (0.75 + Math.random() / 4)
}

export function judge({ name, status = 0 }: FetchError, row: Row, maxAttempts: number): Partial<Row> {
  if (name === 'NetworkError' || name === 'TimeoutError') return { status: 'queued', isUnanswered: true }
  if (status === 401) return { status: 'queued', isPaused: true }
  // A server answers 409 while it is still at work on an earlier attempt with the same key.
  const mayPass =
    name === 'ParseError' || status === 408 || status === 429 || status >= 500 || (status === 409 && row.isUnanswered)
  if (!mayPass) return { status: 'failed', isRefused: status >= 400 }
  const strikes = row.strikes + 1
  return { status: strikes < maxAttempts ? 'queued' : 'failed', strikes }
}
