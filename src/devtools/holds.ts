// Holds entries in their loading or failed state. A held entry is as on its first load, so that spinners, Suspense
// fallbacks and error boundaries all show. Its data is put aside, and comes back when it is released.

import { HttpError } from '../base/errors'
import type { Arrival, Attempt, Cache, Call, Entry, Extension, Job, Outcome } from '../extend'
import { endJob, extend } from '../extend'
import { loadAnew, resume } from '../extend/devtools'

export type HeldState = 'loading' | 'failed'

export const HELD_REASON = 'Its entry is held by the devtools.'

interface Hold {
  state: HeldState
  /** How its entry is loaded. */
  call: Call
  saved: Arrival | undefined
}

function failureOf({ label, task }: Call): Error {
  const message = `${label} is held in its error state by the devtools.`
  return task ? new Error(message) : new HttpError(message, { status: 500, headers: new Headers(), data: undefined })
}

function contentsOf({ link, base, meta, pages, since, updatedAt, stale }: Entry): Arrival {
  // As storage would bring it, since that too must give way to anything newer.
  return { origin: 'storage', data: link ? link.confirmed() : base, meta, pages, since, at: updatedAt, isStale: stale }
}

export class Holds implements Extension {
  readonly byKey = new Map<string, Hold>()
  private unfollow: (() => void) | undefined

  constructor(
    private readonly cache: Cache,
    private readonly onChange: () => void,
  ) {}

  hold(entry: Entry, call: Call, state: HeldState): void {
    // A stream that is cut starts again, and its data so far must not come back as if whole.
    const saved = entry.hasData && !entry.isPartial ? contentsOf(entry) : this.byKey.get(entry.key)?.saved
    this.byKey.set(entry.key, { state, call, saved })
    this.unfollow ??= extend(this.cache, this)
    loadAnew(entry, call, HELD_REASON)
  }

  release(key: string): void {
    const hold = this.byKey.get(key)
    if (hold && this.byKey.delete(key)) resume(this.cache, hold.call, hold.saved)
  }

  stop(): void {
    for (const key of this.byKey.keys()) this.release(key)
    this.unfollow = this.unfollow?.() ?? undefined
  }

  /** An attempt for a held entry never ends. A failure ends its whole job, so that nothing is retried. */
  attempt(next: Attempt<Outcome>, job: Job | undefined): Attempt<Outcome> {
    const entry = job?.entry
    const hold = entry && this.byKey.get(entry.key)
    if (!hold) return next
    return () => {
      // The job of a page is a part of the entry's own.
      const own = entry.load?.job
      if (own && hold.state === 'failed') {
        void Promise.resolve().then(() => {
          const error = failureOf(own.call)
          if (!own.ended) own.cancel?.(error)
          endJob(own, { error })
        })
      }
      return () => {}
    }
  }

  /** What was put aside is the last user's. */
  reset(): void {
    this.byKey.clear()
    this.onChange()
  }
}
