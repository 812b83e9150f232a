// Holds entries in their loading or failed state. A held entry is as on its first load, so that spinners, Suspense
// fallbacks and error boundaries all show. Its data is put aside, and comes back when it is released.

import { HttpError } from '../base/errors'
import { entryFor } from '../cache/cache'
import { callOf, drop, load } from '../cache/load'
import { dismiss } from '../cache/failures'
import { write } from '../cache/write'
import { abortJob, announce } from '../cache/job'
import { park } from '../cache/lifetime'
import type { Arrival, Cache, Call, Entry, Job, Extension } from '../cache/model'
import { batch, notify, tell } from '../cache/notify'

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

/** Has an entry's hooks start over. Unlike `client.remove`, it asks no storage and no other tab to forget. */
function empty(entry: Entry): void {
  const holders = [...entry.holders]
  const end = drop(entry)
  for (const holder of holders) holder.dropped()
  end(HELD_REASON)
  for (const holder of holders) tell(() => holder.restart?.(true, false))
}

export class Holds implements Extension {
  readonly byKey = new Map<string, Hold>()
  private readonly intercepted = new WeakSet<Job>()

  constructor(
    private readonly cache: Cache,
    private readonly onChange: () => void,
  ) {}

  hold(entry: Entry, call: Call, state: HeldState): void {
    const { cache, byKey } = this
    // A stream that is cut starts again, and its data so far must not come back as if whole.
    const saved = entry.hasData && !entry.isPartial ? contentsOf(entry) : byKey.get(entry.key)?.saved
    byKey.set(entry.key, { state, call, saved })
    cache.extensions.add(this)
    batch(() => {
      if (entry.hasData) empty(entry)
      const held = entryFor(cache, call)
      load(held, call, { reason: 'refetch', isAsked: true, waiter: () => park(held) })
    })
  }

  release(key: string): void {
    const { cache, byKey } = this
    const hold = byKey.get(key)
    if (!hold) return
    byKey.delete(key)
    if (!byKey.size) cache.extensions.delete(this)
    const entry = entryFor(cache, hold.call)
    const call = callOf(entry)
    batch(() => {
      if (entry.error && (call || !hold.saved)) dismiss(entry)
      if (call) load(entry, call, { reason: 'refetch' })
      else if (entry.load) abortJob(entry.load.job)
      if (hold.saved) write(entry, hold.saved)
      park(entry)
      notify(entry)
    })
  }

  stop(): void {
    for (const key of this.byKey.keys()) this.release(key)
  }

  /** A job is told of just before it starts, which is the moment to change what it will do. */
  progressed(job: Job): void {
    const { call } = job
    const hold = job.entry && this.byKey.get(job.entry.key)
    if (!hold || job.announced || job.ended || this.intercepted.has(job)) return
    const start: Call['start'] = (started, done) => {
      // Another panel's history may have kept this call, to refetch with.
      if (started !== job) return call.start(started, done)
      if (announce(job) && hold.state === 'failed') void Promise.resolve().then(() => done({ error: failureOf(call) }))
      return undefined
    }
    this.intercepted.add(job)
    Object.assign(job, { call: Object.assign(Object.create(call) as Call, { start }) })
  }

  /** What was put aside is the last user's. */
  reset(): void {
    this.byKey.clear()
    this.cache.extensions.delete(this)
    this.onChange()
  }
}
