// The ways in for data that is no answer to the entry's own request. Each throws, and changes nothing, if an updater
// does or an entity has no id.

import { tick } from '../base/clock'
import { share } from '../base/share'
import { accept, arrive, overlap, setBase } from './data'
import { park } from './lifetime'
import { callOfUnsatisfied, load, reloadAfterWrites } from './load'
import type { Arrival, Entry, Updater, WritableEntry } from './model'
import { notify } from './notify'

/** Offers an entry a whole value from a server's page or from storage. Returns whether it landed. */
export function write(entry: WritableEntry, arrival: Arrival): boolean {
  const isStored = arrival.origin === 'storage'
  try {
    if ((isStored && entry.since) || !accept(entry, arrival)) return false
    if (!isStored) overlap(entry, 'superseded')
    const { error } = entry
    entry.error = undefined
    // Stored data that comes late must not stand in for a request. A holder to whom it is stale keeps the failure of
    // the request that was made, or else makes one now.
    const call = isStored && callOfUnsatisfied(entry)
    if (call) entry.error = error
    if (call && !error && !entry.load) load(entry, call, { reason: 'mount' })
    else notify(entry)
    return true
  } finally {
    park(entry)
  }
}

/** Fills an empty entry with a hook's `initialData`, which is as old as can be, so that it overwrites no entity. */
export function seed(entry: Entry, data: unknown, at: number): void {
  if (!entry.hasData && accept(entry, { origin: 'initial', data, since: 0, at })) notify(entry)
}

/** A local write: `setData`, a patch, or a patch with `replay`. `from` is the base as the write's caller found it. */
export function edit(
  entry: WritableEntry,
  origin: 'set' | 'patch' | 'replay',
  update: Updater,
  from = entry.base,
): void {
  const { layers, hasData } = entry
  const isSet = origin === 'set'
  if (layers) {
    if (!layers.write(update, origin)) return
  } else {
    const data = hasData || isSet ? update(from) : undefined
    if (data === undefined || (!isSet && Object.is(share(from, data), from))) return
    setBase(entry, data, tick(), { from, origin })
  }
  if (isSet) {
    entry.updatedAt = Date.now()
    entry.unguessed = entry.error = undefined
  }
  if (origin !== 'replay') overlap(entry, isSet ? 'replaced' : 'patched')
  outdate(entry, origin !== 'replay')
  arrive(entry, hasData, origin)
  notify(entry)
}

/** Sets an entry's data as if it had just arrived. */
export function setData(entry: Entry, value: unknown): void {
  try {
    edit(entry, 'set', (data) => (typeof value === 'function' ? (value as Updater)(data) : value))
  } finally {
    park(entry)
  }
}

/** What the entry shows has changed, and nobody has been told yet. `isPatch` says that a write without `replay` did it. */
export function outdate(entry: WritableEntry, isPatch?: boolean): void {
  entry.version++
  if (isPatch && 'timer' in entry.freshness) reloadAfterWrites(entry)
}
