// What a stream's events do to an entry and its request.

import { tick } from '../base/clock'
import { invalidate, receive } from './entry'
import type { Entry, Load, Updater, WritableEntry } from './model'
import { batch } from './notify'

/**
 * Call it as a stream starts. The result tells, at its first event, whether that goes on from the entry's data. It does
 * from `initialData` and from what the app has put into an empty entry since. Anything else is an earlier stream's.
 */
export function keepsData(entry: Entry): () => boolean {
  const { hasData, answeredAt } = entry
  return () => entry.hasData && (!entry.since || (!hasData && entry.answeredAt === answeredAt))
}

/** Adds events of the entry's request in flight. Without `unfinished` they are the last. Throws as `receive` does. */
export function grow(entry: WritableEntry, update: Updater, meta: unknown, unfinished: Entry['unfinished']): void {
  const current: Load = entry.load!
  batch(() => {
    receive(entry, { origin: 'stream', update, meta, since: tick() })
    const { next } = current
    entry.unfinished = unfinished
    entry.updatedAt = Date.now()
    // An invalidation after the first event is met by another request, which clears this in its turn.
    if (!current.hasEvents) entry.stale = !!next
    current.hasEvents = true
    current.isAsked = false
    if (unfinished !== 'live' || current.job.ended) return

    // A live stream never lands, so for all who wait for that, an event is as good.
    current.isRestart = false
    current.next = undefined
    for (const settle of current.waiters.splice(0)) settle({ data: entry.data, meta })
    if (next) invalidate(entry, next.reason, (outcome) => next.waiters.forEach((settle) => settle(outcome)))
  })
}
