import { tick } from '../base/clock'
import { type Before, isSameSkeleton } from './diff'
import type { EntityLayout, Item, Layout } from './layout'
import { isLive, Ref, type Row, type Skeleton } from './row'
import { depthOf, fieldSkeleton, toSkeleton } from './skeleton'
import type { Tables } from './tables'
import type { EntityId } from './types'
import { refOf } from './views'

/** Where data comes from: a read's answer, an update's answer, or the app itself. */
export type Origin = 'read' | 'update' | 'local'

/** Stores the entities of one piece of data. */
export class Writer {
  /** The rows that now differ. */
  readonly changed = new Set<Row>()
  private readonly refs = new Map<Item, Ref>()

  constructor(
    private readonly tables: Tables,
    private readonly origin: Origin,
    /** When the work that brought the data began, on the logical clock. */
    private readonly since: number,
    /** For an edit: what it was made from. */
    private readonly before?: Before,
  ) {}

  write(data: unknown, layout: Layout): Skeleton {
    return toSkeleton(data, layout, this.take)
  }

  private readonly take = (item: Item, layout: EntityLayout): Ref => {
    const { tables, before } = this
    const known = this.refs.get(item) ?? this.unchanged(item, layout)
    if (known) return known

    const id = layout.idOf(item) as EntityId
    const found = tables.find(layout, id)
    if (found && found.removedAt > this.since) return new Ref(found, 0)
    const row = isLive(found) ? found : tables.add(layout, id)
    const names = new Set(before && row === found ? before.changes(row, item) : Object.keys(item))
    if (!before) row.isLocal = false
    // Until it is known, for a copy that holds itself.
    this.refs.set(item, new Ref(row, 0))

    let depth = 0
    for (const name of Object.keys(item)) {
      const value = fieldSkeleton(item, name, layout, this.take)
      if (layout.relations().has(name)) depth = Math.max(depth, depthOf(value))
      // In an answer, `undefined` is a field that a partial copy does not have.
      if (names.has(name) && (value !== undefined || this.origin === 'local')) this.writeField(row, name, value)
    }
    if (depth > row.depth) this.changed.add(row)
    row.depth = Math.max(row.depth, depth)
    this.refs.set(item, new Ref(row, depth))
    return this.refs.get(item)!
  }

  /** One of our own views, handed back, says nothing new. An edit can still put an older one in place of a newer. */
  private unchanged(item: Item, layout: EntityLayout): Ref | undefined {
    const ref = refOf(item, this.tables.named(layout.name))
    const { before } = this
    if (!ref || (!before && this.origin === 'local')) return
    return !before || before.items.has(item) || !before.byRow.has(ref.row) ? ref : undefined
  }

  private writeField(row: Row, name: string, value: Skeleton): void {
    const { origin, since } = this
    const old = row.fields.get(name)
    if (origin !== 'local') {
      if (old && since < (origin === 'read' ? old.readGuard : old.writeGuard)) return
      const lock = row.locks?.get(name)
      if (lock) return void (lock.refused = { value })
    }
    const isSame = old && isSameSkeleton(old.value, value)
    // A read that overlapped an update cannot be trusted over it. An update can be, over any read.
    row.fields.set(name, {
      value: isSame ? old.value : value,
      readGuard: origin === 'read' ? since : tick(),
      writeGuard: Math.max(old?.writeGuard ?? 0, origin === 'read' ? 0 : since),
    })
    if (!isSame) this.changed.add(row)
  }
}
