// An entry as a surface for layers.

import { safely } from '../base/errors'
import { markStale, overlap, setBase } from './data'
import { Layers } from './layers'
import { park } from './lifetime'
import type { Cache, Entry, WritableEntry } from './model'
import { notify } from './notify'

/** The entries that have had a rollback in this tick, each with whether its holders have yet to hear of a later one. */
const rolledBack = /*#__PURE__*/ new Map<Entry, boolean>()

function endTick(): void {
  const entries = [...rolledBack]
  rolledBack.clear()
  for (const [entry, isUntold] of entries) if (isUntold) notify(entry)
}

/** To show a rollback is to run all the other patches again. So the first shows at once, and the rest of a tick's together. */
function showRollback(entry: WritableEntry): void {
  const isLater = rolledBack.has(entry)
  if (!rolledBack.size) void Promise.resolve().then(endTick)
  rolledBack.set(entry, isLater)
  if (isLater) entry.version++
  else notify(entry)
}

export function layersOf(entry: WritableEntry): Layers {
  return (
    (entry.layers as Layers | undefined) ??
    new Layers({
      base: () => entry.base,
      commit(data, since, edit, label) {
        setBase(entry, data, since, edit)
        if (label) entry.unguessed = { data: (entry.unguessed ?? { data: edit.from }).data, label }
      },
      lock: (change) => entry.link?.lock(...change()),
      show(layers, isRollback) {
        entry.layers = layers
        if (layers && isRollback) showRollback(entry)
        else notify(entry)
      },
      lifted(due, wasBarrier) {
        // A read that is still out began under the patch, so it cannot be trusted either.
        if (wasBarrier) overlap(entry, 'superseded')
        if (wasBarrier && entry.load?.state === 'superseded') markStale(entry)
        if (entry.stale && (wasBarrier || !(entry.layers || entry.load))) due.add(entry)
        if (!entry.layers) park(entry)
      },
    })
  )
}

/**
 * Changes the data of every entry in a way that its patches do not mind, as swapping an id does. It is no write: it
 * outdates no read, and runs no patch again.
 */
export function rewrite(cache: Cache, map: (data: unknown) => unknown): void {
  // Taken first: entries that show the same entity must each be changed from where it stood before.
  for (const { entry, from } of Array.from(cache.entries.values(), (entry) => ({ entry, from: entry.base }))) {
    const base = map(from)
    if (base === from) continue
    const layers = entry.layers as Layers | undefined
    if (layers?.madeFrom === from) {
      layers!.shown = map(layers!.shown)
      layers!.madeFrom = base
    }
    safely(() => setBase(entry, base, entry.since, { from, origin: 'set' }))
    notify(entry)
  }
}
