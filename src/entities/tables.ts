import { perObject } from '../base/weak'
import type { Cache, Entry, Job, Extension } from '../cache/model'
import { tell, withoutNotifying } from '../cache/notify'
import { linkers, unlinked } from '../cache/stored'
import { safely } from '../base/errors'
import { Collector } from './collector'
import type { EntityLayout } from './layout'
import { isLive, type Root, type Row, type Rows } from './row'
import type { EntityId } from './types'

/** Every entity of one cache. */
export class Tables implements Extension {
  readonly collector: Collector
  /** The rows that have pending patches. */
  readonly patched = new Set<Row>()
  /** The running jobs whose answers will be normalised, oldest first. */
  readonly jobs = new Set<Job>()
  /** The places in which some relation has come as objects. */
  readonly objectPlaces = new Set<string>()
  readonly byName = new Map<string, Rows>()
  /** `entity` replaces `linkers.find`, so this tells whether one has been defined since. */
  private lastFind: unknown

  constructor(private readonly cache: Cache) {
    this.collector = new Collector(cache, this.jobs)
    cache.extensions.add(this)
  }

  /** Links the entries that were restored before their entities were defined. */
  linkRestored(): void {
    const { find } = linkers
    if (find === this.lastFind) return
    this.lastFind = find
    const tellLater = withoutNotifying(() => {
      for (const entry of this.cache.entries.values())
        if (unlinked.has(entry)) safely(() => find?.(unlinked.get(entry)!)?.attach(entry))
    })
    // This may be a render, which must not set off others.
    void Promise.resolve().then(tellLater)
  }

  named(name: string): Rows {
    if (!this.byName.has(name)) this.byName.set(name, { rows: new Map(), readers: new Map(), version: 0 })
    return this.byName.get(name)!
  }

  /** A row, even a removed one. */
  find(layout: EntityLayout, id: unknown): Row | undefined {
    return this.named(layout.name).rows.get(String(id))
  }

  live(layout: EntityLayout, id: unknown): Row | undefined {
    const row = this.find(layout, id)
    return isLive(row) ? row : undefined
  }

  add(layout: EntityLayout, id: EntityId): Row {
    const table = this.named(layout.name)
    const row: Row = {
      table,
      layout,
      id,
      fields: new Map(),
      parents: new Set(),
      children: new Set(),
      answers: new Set(),
      missing: undefined,
      depth: 0,
      version: 0,
      views: new Map(),
      height: undefined,
      isLocal: true,
      removedAt: 0,
    }
    // A removed row of this id stays removed in the lists that had it.
    table.rows.delete(String(id))
    table.rows.set(String(id), row)
    return row
  }

  started(job: Job): void {
    if (job.call.options.normalize) this.jobs.add(job)
  }

  ended(job: Job): void {
    this.jobs.delete(job)
  }

  removed({ link }: Entry): void {
    if (link) (link as unknown as Root).release()
  }

  reset(): void {
    this.collector.clear()
    this.patched.clear()
    for (const table of this.byName.values()) {
      table.rows.clear()
      table.listings = undefined
      table.version++
      for (const readers of table.readers.values()) readers.forEach(tell)
    }
  }
}

const tablesFor = /*#__PURE__*/ perObject((cache: Cache) => new Tables(cache))

export function tablesOf(cache: Cache): Tables {
  const tables = tablesFor(cache)
  tables.linkRestored()
  return tables
}
