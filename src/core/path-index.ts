import { perObject } from '../base/weak'
import { addTo, removeFrom } from '../base/groups'
import { parseKey } from './key'
import type { Cache, Entry, Tap } from './model'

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

/** Finds entries by path, so that a write costs the same however large the cache is. */
class PathIndex implements Tap {
  private readonly exact = new Map<string, Set<Entry>>()
  /** Each entry under every ancestor of its path. It is built for the first wildcard, as many apps have none. */
  private below?: Map<string, Set<Entry>>

  constructor(private readonly cache: Cache) {
    for (const entry of cache.entries.values()) this.added(entry)
    cache.taps.add(this)
  }

  private file(entry: Entry, change: typeof addTo): void {
    const { method, path } = parseKey(entry.key)
    if (!method) return change(this.exact, taskGroup(path), entry)
    const segments = segmentsOf(path).map(normalSegment)
    change(this.exact, segments.join('/'), entry)
    if (!this.below) return
    for (let count = 0; count <= segments.length; count++) change(this.below, segments.slice(0, count).join('/'), entry)
  }

  added(entry: Entry): void {
    this.file(entry, addTo)
  }

  removed(entry: Entry): void {
    this.file(entry, removeFrom)
  }

  at(path: string): Iterable<Entry> {
    return this.exact.get(path) ?? []
  }

  ofTask(type: string): Iterable<Entry> {
    return this.at(taskGroup(type))
  }

  under(path: string): Iterable<Entry> {
    if (!this.below) {
      this.below = new Map()
      for (const entry of this.cache.entries.values()) this.added(entry)
    }
    return this.below.get(path) ?? []
  }
}

export const indexOf = /*#__PURE__*/ perObject((cache: Cache) => new PathIndex(cache))
