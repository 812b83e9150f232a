import { perObject } from '../base/weak'
import type { Cache, Entry, Tap } from '../core/model'
import { tell } from '../core/notify'
import { Collector } from './collector'
import type { EntityLayout } from './layout'
import { isLive, type Root, type Row, type Rows } from './row'
import type { EntityId } from './types'

/** Every entity of one cache. */
export class Tables implements Tap {
  readonly collector: Collector
  /** The rows that have pending patches. */
  readonly patched = new Set<Row>()
  private readonly byName = new Map<string, Rows>()

  constructor(cache: Cache) {
    this.collector = new Collector(cache)
    cache.taps.add(this)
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
      depth: 0,
      version: 0,
      views: new Map(),
      isCyclic: undefined,
      isLocal: true,
      removedAt: 0,
    }
    // A removed row of this id stays removed in the lists that had it.
    table.rows.delete(String(id))
    table.rows.set(String(id), row)
    return row
  }

  removed({ link }: Entry): void {
    if (link) this.collector.collect(this.collector.adopt(link as unknown as Root, new Set()))
  }

  reset(): void {
    this.collector.clear()
    this.patched.clear()
    for (const table of this.byName.values()) {
      table.rows.clear()
      table.version++
      for (const readers of table.readers.values()) readers.forEach(tell)
    }
  }
}

export const tablesOf = /*#__PURE__*/ perObject((cache: Cache) => new Tables(cache))
