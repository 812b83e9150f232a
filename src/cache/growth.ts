// What a job that gives its data in parts does to its entry.

import { tick } from '../base/clock'
import { arrive, setBase } from './data'
import { INVALID, VALID } from './entry'
import { invalidate } from './load'
import type { Completeness, Entry, Load, Updater, WritableEntry } from './model'
import { batch, notify } from './notify'

/**
 * Call it as such a job starts. The result tells, at its first part, whether that goes on from the entry's data. It does
 * from `initialData` and from what the app has put into an empty entry since. Anything else is an earlier job's.
 */
export function keepsData(entry: Entry): () => boolean {
  const { hasData, answeredAt } = entry
  return () => entry.hasData && (!entry.since || (!hasData && entry.answeredAt === answeredAt))
}

/** Adds a part to the data of the entry's request in flight. Throws if an entity in it has no id. */
export function grow(entry: WritableEntry, update: Updater, meta: unknown, completeness: Completeness): void {
  const current: Load = entry.load!
  batch(() => {
    const { hasData, layers } = entry
    if (layers) layers.write(update, 'part')
    else setBase(entry, update(entry.base), tick())
    entry.meta = meta
    entry.error = undefined
    arrive(entry, hasData, 'part')
    notify(entry)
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
