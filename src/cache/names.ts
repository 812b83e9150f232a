import { addTo, removeFrom } from '../base/groups'
import type { Entry } from './model'

/** The entries that were loaded under each `name`, in every client. They outlive the hooks that named them. */
const named = /*#__PURE__*/ new Map<string, Set<Entry>>()

export function nameEntry(entry: Entry, name: string): void {
  if (entry.names?.includes(name)) return
  ;(entry.names ??= []).push(name)
  addTo(named, name, entry)
}

export function forgetNames(entry: Entry): void {
  entry.names?.forEach((name) => removeFrom(named, name, entry))
}

export function entriesNamed(name: string): Entry[] {
  return [...(named.get(name) ?? [])]
}
