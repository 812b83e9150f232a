import { markStale } from './data'
import type { WritableEntry } from './model'
import { notify } from './notify'

/** Takes a failure away, from an entry that is about to be requested. */
export function dismiss(entry: WritableEntry): void {
  entry.error = undefined
  markStale(entry)
  entry.version++
  if (entry.load) notify(entry)
}
