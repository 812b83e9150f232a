import type { Fields } from '../reads/view'

/** Each field of a result as one bit, so that a hook remembers what was read in a single number. */
const BITS: Record<PropertyKey, number | undefined> = {
  loading: 1,
  data: 2,
  error: 4,
  fetching: 8,
  status: 16,
  meta: 32,
  isPrevious: 64,
  results: 128,
  hasMore: 256,
  hasPrevious: 512,
  loadingMore: 1024,
  loadingPrevious: 2048,
  paused: 4096,
  updatedAt: 8192,
  isStale: 16384,
  failures: 32768,
  lastFailure: 65536,
  input: 131072,
}

export const DATA_FIELD = 2
export const RESULTS_FIELD = 128

/** One hook's memory of what its component reads. */
export interface Tracker {
  tracked: number
  /** The snapshot of what is on screen, or about to be. */
  shown: Snapshot | undefined
}

/** A hook's result. It is the handler of its own proxy, which saves a closure for each. */
export class Snapshot implements ProxyHandler<Fields> {
  readonly result: unknown
  /** The fields that were read from this very snapshot. They never change. */
  private seen = 0
  isRetired = false

  constructor(
    private readonly tracker: Tracker,
    readonly fields: Fields,
    /** Snapshots of one scope are about the same request. */
    readonly scope: unknown,
  ) {
    this.result = new Proxy(fields, this)
  }

  get(fields: Fields, name: string): unknown {
    const bit = BITS[name] ?? 0
    const { tracker } = this
    tracker.tracked |= bit
    // A handler may hold an old result. A field that it reads for the first time has the current value.
    if (this.isRetired && !(this.seen & bit) && tracker.shown!.scope === this.scope) return tracker.shown!.fields[name]
    this.seen |= bit
    return fields[name]
  }
}

/**
 * The snapshot for `fields`: a new one only if a field that the component reads has changed.
 * `isOwn` is false for a snapshot that another render made, which must not be changed.
 */
export function publish(
  tracker: Tracker,
  last: Snapshot | undefined,
  isOwn: boolean,
  fields: Fields,
  scope?: unknown,
): Snapshot {
  if (last && last.scope === scope) {
    let changed = 0
    for (const name in fields) if (!Object.is(fields[name], last.fields[name])) changed |= BITS[name]!
    if (!changed) return last
    if (isOwn && !(changed & tracker.tracked)) {
      Object.assign(last.fields, fields)
      return last
    }
  }
  return new Snapshot(tracker, fields, scope)
}

/** Makes a snapshot the one that is shown. Returns whether another was before. */
export function present(tracker: Tracker, snapshot: Snapshot | undefined): boolean {
  const { shown } = tracker
  if (shown === snapshot) return false
  if (shown) shown.isRetired = true
  tracker.shown = snapshot
  return true
}
