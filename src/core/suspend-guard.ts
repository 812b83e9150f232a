// A component that has never committed has no state in which to count its own loops, so they are counted for its
// cache. The mark of a loop is that each answer brings a render with a new key, and the old key is never read.

import { perObject } from '../base/weak'
import { UsageError } from '../base/errors'
import type { Cache } from '../cache/model'

const MAX_MISSES = 25

/** React renders a failed tree again before it gives up, and must meet the same error then, not a new request. */
export const ERROR_TIME = 1000

class SuspendGuard {
  /** How many suspended loads have ended. Loads that begin between two of them, as siblings do, count as one. */
  answers = 0
  private countedAt = 0
  private misses = 0
  private stoppedAt: number | undefined

  /** A render has come back to a key that it had asked for. */
  clear(): void {
    this.misses = 0
    this.stoppedAt = undefined
  }

  /** Counts a new load. Returns the reason if it must not be made. */
  refuse(label: string): UsageError | undefined {
    if (this.misses >= MAX_MISSES) {
      if (Date.now() - (this.stoppedAt ??= Date.now()) < ERROR_TIME) {
        return new UsageError(`${label} was stopped: its key changed on ${MAX_MISSES} suspended renders in a row.`)
      }
      this.clear()
    }
    if (this.countedAt !== this.answers) this.misses++
    this.countedAt = this.answers
  }
}

export const guardOf = /*#__PURE__*/ perObject((_: Cache) => new SuspendGuard())
