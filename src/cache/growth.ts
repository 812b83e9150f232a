// What a job that gives its data in parts does to its entry.

import { tick } from '../base/clock'
import { INVALID, VALID } from './entry'
import { invalidate } from './load'
import type { Completeness, Entry, Load, Updater, WritableEntry } from './model'
import { batch } from './notify'
import { write } from './write'

/**
 * Call it as such a job starts. The result tells, at its first part, whether that goes on from the entry's data. It does
 * from `initialData` and from what the app has put into an empty entry since. Anything else is an earlier job's.
 */
export function keepsData(entry: Entry): () => boolean {
  const { hasData, answeredAt } = entry
  return () => entry.hasData && (!entry.since || (!hasData && entry.answeredAt === answeredAt))
}

/** Adds a part to the data of the entry's request in flight. Throws as `write` does. */
export function grow(entry: WritableEntry, update: Updater, meta: unknown, completeness: Completeness): void {
  const current: Load = entry.load!
  batch(() => {
    write(entry, { origin: 'part', update, meta, since: tick() })
    const { next } = current
    entry.completeness = completeness
    entry.updatedAt = Date.now()
    // An invalidation after the first part is met by another request, which clears this in its turn.
    if (current.state !== 'growing') entry.freshness = next ? INVALID : VALID
    current.state = 'growing'
    current.isAsked = false
    if (completeness !== 'ongoing' || current.job.ended) return

    // It will never land, so for all who wait for that, a part is as good.
    current.isRestart = false
    current.next = undefined
    for (const settle of current.waiters.splice(0)) settle({ data: entry.data, meta })
    if (next) invalidate(entry, next.reason, (outcome) => next.waiters.forEach((settle) => settle(outcome)))
  })
}
