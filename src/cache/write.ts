import { accept } from './data'
import { park } from './lifetime'
import { callOfUnsatisfied, load, reloadAfterWrites } from './load'
import type { Arrival, Entry, Updater, WritableEntry } from './model'
import { notify } from './notify'

/**
 * The one way in for data that is no answer to the entry's own request. Returns whether it landed. Throws, and changes
 * nothing, if an updater does or an entity has no id.
 */
export function write(entry: WritableEntry, arrival: Arrival): boolean {
  const { origin } = arrival
  const { error } = entry
  const isPatch = origin === 'patch' || origin === 'replay'
  try {
    if (!accept(entry, arrival)) return false
    if (!isPatch && origin !== 'initial') entry.error = undefined
    if ((origin === 'patch' || origin === 'set') && 'timer' in entry.freshness) reloadAfterWrites(entry)
    // Stored data that comes late must not stand in for a request. A holder to whom it is stale keeps the failure of
    // the request that was made, or else makes one now.
    const call = origin === 'storage' && callOfUnsatisfied(entry)
    if (call) entry.error = error
    if (call && !error && !entry.load) load(entry, call, { reason: 'mount' })
    else notify(entry)
    return true
  } finally {
    // A patch does not count as a use of the entry.
    if (!isPatch) park(entry)
  }
}

/** Sets an entry's data as if it had just arrived. */
export function setData(entry: Entry, valueOrUpdater: unknown): void {
  const update: Updater = (data) =>
    typeof valueOrUpdater === 'function' ? (valueOrUpdater as Updater)(data) : valueOrUpdater
  write(entry, { origin: 'set', update })
}

/** An entity that the entry shows has changed, and nobody has been told yet. `isPatch` says that a plain patch did it. */
export function outdate(entry: WritableEntry, isPatch?: boolean): void {
  entry.version++
  if (isPatch && 'timer' in entry.freshness) reloadAfterWrites(entry)
}
