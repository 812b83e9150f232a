// What a failed attempt, and the app's `retry`, mean for an item's row.

import { uniqueId } from '../base/clock'
import type { FetchError } from '../base/errors'
import { retryAfter } from '../extend'
import type { Calls } from './calls'
import type { Row } from './format'

export function afterFailure(error: FetchError, row: Row, maxAttempts: number): Partial<Row> {
  const { name, status = 0 } = error
  if (name === 'NetworkError' || name === 'TimeoutError') return { status: 'queued', isUnanswered: true }
  if (status === 401) return { status: 'queued', isPaused: true }
  // After a gateway's 5xx, the server behind it may still be at work. It answers 409 to the same key until it is done.
  const mayBeApplied = status < 400 || status >= 500 || status === 408 || (status === 409 && row.isUnanswered)
  if (!mayBeApplied && status !== 429) return { status: 'failed', isRefused: true, strikes: 0 }
  const failures = row.strikes + 1
  const isUnanswered = mayBeApplied || row.isUnanswered
  if (failures >= maxAttempts || !(status || name === 'ParseError'))
    return { status: 'failed', strikes: failures, isUnanswered }
  const asked = retryAfter(error)
  return { status: 'queued', strikes: failures, isUnanswered, wait: asked > 0 ? [Date.now(), asked] : undefined }
}

export function afterRetry({ isRefused, strikes, error }: Row, calls: Pick<Calls, 'newKey'>): Partial<Row> {
  const again: Partial<Row> = { status: 'queued', attempts: 0, strikes: 0, error: undefined, isRefused: false }
  // The first release stored a 409 that followed a 5xx as a refusal.
  if (!isRefused || (strikes && error?.status === 409)) return isRefused ? { ...again, isUnanswered: true } : again
  // A server that remembers its refusal under the old key would only repeat it.
  return { ...again, key: calls.newKey() ?? uniqueId(), sentAt: undefined, isUnanswered: false }
}
