import { perObject } from '../base/weak'
import { parseKey } from './key'
import type { Cache, Entry, Extension } from './model'

export function segmentsOf(path: string): string[] {
  return path.split('/').filter(Boolean)
}

/** One spelling for a segment, so that `/users/a@b` and `/users/a%40b` are the same place to a target. */
export function normalSegment(segment: string): string {
  try {
    return /^[\w.-]*$/.test(segment) ? segment : encodeURIComponent(decodeURIComponent(segment))
  } catch {
    return segment
  }
}

// The path of a key has no space in it, so this is no URL's group.
const taskGroup = (type: string): string => `task ${type}`

/** Most paths have one entry, and a `Set` for each would weigh as much as the entry itself. */
type Groups = Map<string, Entry | Set<Entry>>

function join(groups: Groups, path: string, entry: Entry): void {
  const group = groups.get(path)
  if (group instanceof Set) group.add(entry)
  else groups.set(path, group && group !== entry ? new Set([group, entry]) : entry)
}

function leave(groups: Groups, path: string, entry: Entry): void {
  const group = groups.get(path)
  if (group instanceof Set ? group.delete(entry) && !group.size : group === entry) groups.delete(path)
}

function membersOf(groups: Groups, path: string): Iterable<Entry> {
  const group = groups.get(path)
  return group instanceof Set ? group : group ? [group] : []
}

/** Finds entries by path, so that a write costs the same however large the cache is. */
class PathIndex implements Extension {
  private readonly exact: Groups = new Map()
  /** Each entry under every ancestor of its path. It is built for the first wildcard, as many apps have none. */
  private below?: Groups

  constructor(private readonly cache: Cache) {
    for (const entry of cache.entries.values()) this.added(entry)
    cache.extensions.add(this)
  }

  private file(entry: Entry, change: typeof join): void {
    const { method, path } = parseKey(entry.key)
    if (!method) return change(this.exact, taskGroup(path), entry)
    const segments = segmentsOf(path).map(normalSegment)
    change(this.exact, segments.join('/'), entry)
    if (!this.below) return
    for (let count = 0; count <= segments.length; count++) change(this.below, segments.slice(0, count).join('/'), entry)
  }

  added(entry: Entry): void {
    this.file(entry, join)
  }

  removed(entry: Entry): void {
    this.file(entry, leave)
  }

  at(path: string): Iterable<Entry> {
    return membersOf(this.exact, path)
  }

  ofTask(type: string): Iterable<Entry> {
    return this.at(taskGroup(type))
  }

  under(path: string): Iterable<Entry> {
    if (!this.below) {
      this.below = new Map()
      for (const entry of this.cache.entries.values()) this.added(entry)
    }
    return membersOf(this.below, path)
  }
}

export const indexOf = /*#__PURE__*/ perObject((cache: Cache) => new PathIndex(cache))
