// Writes that are right however often they run, and so run again over the answer of a read that they overlapped.

import { tick } from '../base/clock'
import { safely } from '../base/errors'
import { setBase } from './data'
import type { Entry, Load, Pages, Replays, Updater, WritableEntry } from './model'
import { batch } from './notify'

/** What an updater makes of some data. `undefined` is no change. */
export function apply(update: Updater, data: unknown, page?: number): unknown {
  const next = update(data, page)
  return next === undefined ? data : next
}

/** The same for an updater that runs again. What it was written for may be gone, so a throw is no change either. */
export function reapply(update: Updater, data: unknown, page?: number): unknown {
  safely(() => void (data = apply(update, data, page)))
  return data
}

function createReplays(entry: WritableEntry): Replays {
  const writes: Replays['writes'] = []
  const over: Replays['over'] = (data, pages, page) => {
    // First, since an updater may ask whether more pages follow.
    entry.pages = pages
    return writes.reduce((next, { update }) => reapply(update, next, page), data)
  }
  function land(data: unknown, since: number, pages: Pages | undefined, page?: number): void {
    if (!entry.link) return setBase(entry, over(data, pages, page), since)
    // An entity keeps the time of each field, so there each write is stored with its own.
    batch(() => {
      setBase(entry, data, since)
      entry.pages = pages
      for (const { update, at } of writes) {
        const from = entry.base
        const next = reapply(update, from, page)
        if (next !== from) safely(() => setBase(entry, next, at, { from, origin: 'again' }))
      }
      entry.since = since
    })
  }
  return { writes, over, land }
}

/** Has a write run again over the answer of the request in flight. */
export function replayLater(entry: Entry, update: Updater): void {
  const load: Load | undefined = entry.load
  if (load && load.state !== 'growing') (load.replays ??= createReplays(entry)).writes.push({ update, at: tick() })
}
