// The entries in the order of the list. It is mended for each one that changes, so that a write costs the same
// however many there are.

import type { Cache, Entry, Extension } from '../extend'
import { isCached, stateOf } from '../extend/devtools'
import { contains } from './find'

/** In the order of the sort by state. */
export const STATES = ['loading', 'paused', 'failed', 'fresh', 'stale', 'unused'] as const

export type State = (typeof STATES)[number]
export type Order = 'key' | 'state' | 'age' | 'hooks'

/** With more changes than this at once, sorting afresh is quicker. */
const MAX_MENDS = 500

/** An entry as it was when it was last placed. */
export interface Listed {
  readonly entry: Entry
  /** Its key, with numbers padded so that 2 comes before 10. */
  readonly name: string
  state: State
  hooks: number
  rank: number
  isShown: boolean
}

export function stateName(entry: Entry): State {
  if (entry.load) return entry.load.job.setbacks?.isPaused ? 'paused' : 'loading'
  if (entry.error) return 'failed'
  if (!entry.holders.size) return 'unused'
  return stateOf(entry).isStale ? 'stale' : 'fresh'
}

export function countHooks({ holders }: Entry): number {
  let count = 0
  for (const { role } of holders) if (role !== 'run') count++
  return count
}

function compare(one: Listed, other: Listed): number {
  return one.rank - other.rank || (one.name < other.name ? -1 : one.name > other.name ? 1 : 0)
}

export class EntryIndex implements Extension {
  search = ''
  /** Text that an entry's data must hold. */
  content = ''
  filter: State | undefined = undefined
  order: Order = 'key'
  readonly counts: Record<State, number> = { loading: 0, paused: 0, failed: 0, fresh: 0, stale: 0, unused: 0 }
  /** Those with patches of their own. */
  readonly patched = new Set<Entry>()
  private shown: Listed[] = []
  private words: string[] = []
  private readonly all = new Map<Entry, Listed>()
  private readonly dirty: Set<Entry>
  private mustSort = true

  constructor(
    cache: Cache,
    private readonly onChange: () => void,
  ) {
    this.dirty = new Set(cache.entries.values())
  }

  changed(entry: Entry): void {
    // While nothing is drawn, as in a hidden tab, entries that come and go must not pile up.
    if (this.all.has(entry) || isCached(entry)) this.dirty.add(entry)
    else this.dirty.delete(entry)
    this.onChange()
  }

  added(entry: Entry): void {
    this.changed(entry)
  }

  released(entry: Entry): void {
    this.changed(entry)
  }

  removed(entry: Entry): void {
    this.changed(entry)
  }

  progressed(): void {
    this.onChange()
  }

  arrange(change: Partial<Pick<EntryIndex, 'search' | 'content' | 'filter' | 'order'>>): void {
    Object.assign(this, change)
    this.words = this.search.toLowerCase().split(/\s+/)
    this.mustSort = true
  }

  /** Finds what no event tells of: data that has gone stale, and hooks that came or left without a request. */
  review(): void {
    for (const { entry, state, hooks } of this.all.values())
      if (hooks !== countHooks(entry) || state !== stateName(entry)) this.dirty.add(entry)
  }

  read(): readonly Listed[] {
    const sortsAfresh = this.mustSort || this.dirty.size > MAX_MENDS
    for (const entry of this.dirty) {
      const old = this.all.get(entry)
      if (old?.isShown && !sortsAfresh) this.shown.splice(this.shown.indexOf(old, this.placeOf(old)), 1)
      const listed = this.refresh(entry, old)
      if (listed && !sortsAfresh && this.judge(listed)) this.shown.splice(this.placeOf(listed), 0, listed)
    }
    if (sortsAfresh) this.shown = [...this.all.values()].filter((listed) => this.judge(listed)).sort(compare)
    this.dirty.clear()
    this.mustSort = false
    return this.shown
  }

  private refresh(entry: Entry, old: Listed | undefined): Listed | undefined {
    if (old) this.counts[old.state]--
    this.patched.delete(entry)
    if (!isCached(entry)) return void this.all.delete(entry)
    const name = old?.name ?? entry.key.replace(/\d+/g, (digits) => digits.padStart(12, '0'))
    const listed = { entry, name, state: stateName(entry), hooks: countHooks(entry), rank: 0, isShown: false }
    this.counts[listed.state]++
    this.all.set(entry, listed)
    if (entry.layers) this.patched.add(entry)
    return listed
  }

  /** Gives it its rank, and says whether the search and the filter let it through. */
  private judge(listed: Listed): boolean {
    const { entry, state, hooks } = listed
    const text = this.search && [entry.key, ...(entry.names ?? [])].join(' ').toLowerCase()
    listed.rank = { key: 0, state: STATES.indexOf(state), age: -entry.updatedAt, hooks: -hooks }[this.order]
    const isPicked = (this.filter ?? state) === state && this.words.every((word) => text.includes(word))
    return (listed.isShown = isPicked && (!this.content || contains(entry.data, this.content)))
  }

  /** The first place whose row does not come before this one. */
  private placeOf(listed: Listed): number {
    let [low, high] = [0, this.shown.length]
    while (low < high) {
      const middle = (low + high) >> 1
      if (compare(this.shown[middle], listed) < 0) low = middle + 1
      else high = middle
    }
    return low
  }
}
