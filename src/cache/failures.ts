import { markStale } from './data'
import { pauseOf, startsOver, streakOf } from './echo'
import type { Entry, WritableEntry } from './model'
import { notify } from './notify'

/** An arrival wants the entry requested. Returns how many ms it must wait. */
export function admit(entry: WritableEntry): number {
  const streak = streakOf(entry)
  // An old failure that has been shown must not pass for a new one.
  if (!streak && startsOver(entry)) dismiss(entry)
  entry.streak = streak
  return pauseOf(entry)
}

/** A render was handed a failure, which may be its own verdict on the data, and has gone. */
export function markShown(entry: WritableEntry, error: Error): void {
  if (!entry.error) entry.answeredAt = Date.now()
  entry.error ??= error
  entry.streak ||= 1
  entry.version++
}

/** Takes a failure away, for a hook that starts without it and is about to request. */
export function dismiss(entry: WritableEntry): void {
  entry.error = undefined
  markStale(entry)
  entry.version++
  if (entry.load) notify(entry)
}

/** Lets a key's streak outlive a `reset`, which may be one turn of a loop. */
export function inherit(entry: WritableEntry, old: Entry): void {
  entry.streak = old.hasData && !old.error ? 0 : old.streak + 1
}
