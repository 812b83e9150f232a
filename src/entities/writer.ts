import { tick } from '../base/clock'
import { type Answer, answeredValues, hasField, isAnswered } from './answer'
import { type Before, isSameSkeleton } from './diff'
import { type EntityLayout, isBareId, type Item, type Layout } from './layout'
import { isContainer, merge } from './merge'
import { eachRelated, resolveIds } from './related'
import { type Field, isLive, Ref, type Row, type Skeleton } from './row'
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
  private answer: Answer | undefined

  constructor(
    private readonly tables: Tables,
    private readonly origin: Origin,
    /** When the work that brought the data began, on the logical clock. */
    private readonly since: number,
    /** For an edit: what it was made from. */
    private readonly before?: Before,
  ) {}

  /** `answer` is filled in with what the data says, if it is an entry's own. */
  write(data: unknown, layout: Layout, answer?: Answer): Skeleton {
    if (answer) this.refs.clear()
    this.answer = answer
    return toSkeleton(data, layout, this.take)
  }

  /** Takes away the fields that an entry's earlier answer had, unless an answer that stands now has them. */
  dropAbsent(row: Row, earlier: Item[] | undefined, answer: Answer): void {
    for (const [name, field] of row.fields) {
      if (!(field.isDisowned || hasField(earlier, name)) || hasField(answer.copies.get(row), name)) continue
      field.isDisowned = true
      if (this.since < field.readGuard || isAnswered(row, name)) continue
      const lock = row.locks?.get(name)
      if (lock) lock.refused = { value: undefined }
      else if (row.fields.delete(name)) this.changed.add(row)
    }
  }

  private readonly take = (item: Item, layout: EntityLayout): Ref => {
    const { tables, before, answer } = this
    const met = this.refs.get(item)
    if (met) return met
    const known = this.unchanged(item, layout)
    if (known) {
      answer?.add(known.row, item)
      return known
    }

    const id = layout.idOf(item) as EntityId
    const found = tables.find(layout, id)
    // An edit that leaves the last copy of a removed entity where it was does not bring it back.
    if (found?.removedAt && (found.removedAt > this.since || before?.items.has(item))) return new Ref(found, 0, item)
    const isStored = isLive(found)
    const row = found && !found.removedAt ? found : tables.add(layout, id)
    const names = new Set(before && isStored ? before.changes(row, item) : Object.keys(item))
    if (!before) row.isLocal = false
    row.missing = undefined
    answer?.add(row, item)
    // Until it is known, for a copy that holds itself.
    this.refs.set(item, new Ref(row, 0))

    let depth = 0
    for (const name of Object.keys(item)) {
      let value = fieldSkeleton(item, name, layout, this.take)
      if (layout.relations().has(name)) {
        depth = Math.max(depth, depthOf(value))
        if (this.notePlaces(row, name, value) && names.has(name))
          value = resolveIds(tables, row, name, value, answer ?? 'write')
      }
      // In an answer, `undefined` is a field that a partial copy does not have.
      if (names.has(name) && (value !== undefined || this.origin === 'local')) this.writeField(row, name, value)
    }
    if (depth > row.depth) this.changed.add(row)
    row.depth = Math.max(row.depth, depth)
    this.refs.set(item, new Ref(row, depth))
    return this.refs.get(item)!
  }

  /** Notes where a relation has objects and where ids. Returns whether it has any ids. */
  private notePlaces(row: Row, name: string, value: Skeleton): boolean {
    let hasIds = false
    eachRelated(row, name, value, (related, _, place) => {
      if (related instanceof Ref) {
        this.tables.objectPlaces.add(place)
        this.answer?.objectPlaces.add(place)
      } else if (isBareId(related)) {
        hasIds = true
        this.answer?.idPlaces.add(place)
      }
      return related
    })
    return hasIds
  }

  /** One of our own views, handed back, says nothing new. An edit can still put an older one in place of a newer. */
  private unchanged(item: Item, layout: EntityLayout): Ref | undefined {
    const ref = refOf(item, this.tables.named(layout.name))
    const { before } = this
    if (!ref || (!before && this.origin === 'local')) return
    return !before || before.items.has(item) || !before.byRow.has(ref.row) ? ref : undefined
  }

  private writeField(row: Row, name: string, given: Skeleton): void {
    const { origin, since } = this
    const isRead = origin === 'read'
    const old = row.fields.get(name)
    const lock = origin === 'local' ? undefined : row.locks?.get(name)
    if (old && origin !== 'local' && since < (isRead ? old.readGuard : old.writeGuard)) {
      if (isRead && !lock) this.fillIn(row, name, old, given)
      return
    }
    let value = given
    let isSame = old && isSameSkeleton(old.value, value)
    if (old && !isSame && isRead && isContainer(given)) {
      value = merge(given, old.value, answeredValues(row, name))
      isSame = value !== given && isSameSkeleton(old.value, value)
    }
    if (lock) return void (lock.refused = { value })
    // A read that overlapped an update cannot be trusted over it. An update can be, over any read.
    const readGuard = isRead ? since : tick()
    row.fields.set(name, {
      value: isSame ? old!.value : value,
      readGuard,
      writeGuard: Math.max(old?.writeGuard ?? 0, isRead ? 0 : since),
      writtenAt: isRead ? (old?.writtenAt ?? 0) : readGuard,
      isDisowned: false,
    })
    if (!isSame) this.changed.add(row)
  }

  /** An older read changes no value, but adds what only it has. */
  private fillIn(row: Row, name: string, field: Field, older: Skeleton): void {
    const resolved = resolveIds(this.tables, row, name, field.value, 'write')
    const value = this.since < field.writtenAt ? resolved : merge(resolved, older, [older])
    if (Object.is(value, field.value)) return
    field.value = value
    this.changed.add(row)
  }
}
