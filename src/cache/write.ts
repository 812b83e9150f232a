import { notify } from './notify'
import { tick } from '../base/clock'
import { park } from './collect'
import type { Edit, Entry, Updater } from './model'
import { share } from '../base/share'

/** Works out the data to show from the base and the patches over it. */
export function show(entry: Entry): void {
  entry.data = entry.layers ? share(entry.data, entry.layers.apply(entry.base)) : entry.base
  entry.version++
}

/** Replaces the confirmed data. `since` says how new it is. Throws, and changes nothing, if an entity has no id. */
export function setBase(entry: Entry, data: unknown, since: number, edit?: Edit): void {
  entry.base = entry.link ? entry.link.store(data, since, edit) : share(entry.data, data)
  entry.hasData = true
  entry.since = since
  show(entry)
}

/** A local write, without telling anybody yet. Returns whether there was one: `undefined` leaves the entry as it is. */
export function write(entry: Entry, update: Updater, from = entry.base): boolean {
  if (entry.layers) {
    entry.layers.write(update)
  } else {
    const data = update(from)
    if (data === undefined) return false
    setBase(entry, data, tick(), { from })
  }
  if (entry.job) entry.job.outdated = true
  return true
}

/** Sets an entry's data as if it had just arrived. */
export function setData(entry: Entry, valueOrUpdater: unknown): void {
  try {
    if (!write(entry, typeof valueOrUpdater === 'function' ? (valueOrUpdater as Updater) : () => valueOrUpdater)) return
    entry.error = undefined
    entry.updatedAt = Date.now()
    notify(entry)
  } finally {
    park(entry)
  }
}
