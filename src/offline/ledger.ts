// One tab's copy of the stored items. Storage is the truth: each transaction first takes in what other tabs wrote,
// then makes this tab's changes. Where storage fails, the changes hold in memory and are written with a later one.

import { tick } from '../base/clock'
import {
  endOf,
  type Fate,
  type Head,
  isHead,
  isRow,
  newHead,
  rebuildHead,
  slotsIn,
  withoutSlot,
  withSlot,
} from './head'
import { isWaiting, type Item, type Row } from './item'
import { readFiles } from './packing'
import type { Read, Shelf, Write } from './shelf'

const LOG_LENGTH = 20
const MAX_FATES = 200
/** How many new items one transaction stores. Other tabs wait for it, so it must stay short. */
const BATCH = 250

export interface LedgerHost {
  /** An item is about to get its place, or has been read for the first time. */
  admit(item: Item): void
  /** Whether an item that cannot be stored can leave a row that keeps its place. */
  keepsPlaces: boolean
  changed(): void
  /** Other tabs have something to read. */
  wrote(): void
  warn(problem: unknown): void
}

export class Ledger {
  head = newHead()
  /** Every owner's items, in order. */
  readonly items = new Map<string, Item>()
  /** The waiting items that have been attempted. One of these may be on the wire, so it goes before any other. */
  readonly attempted = new Set<Item>()
  /** The items that have changed since the host last looked. */
  readonly touched = new Set<Item>()
  readonly fates = new Map<string, Fate>()
  private readonly bySlot = new Map<number, Item>()
  private readonly unplaced = new Set<Item>()
  private readonly dirty = new Set<Item>()
  /** The slots to empty, each with the id of the item that it held. */
  private readonly freed = new Map<number, string | undefined>()
  private newFates: Fate[] = []
  private isHeadDirty = false
  private hasRead = false
  /** After a failure, new items go one by one, so that one that is too large does not take others with it. */
  private isCautious = false
  private changes: (() => void)[] = []
  private next: Promise<void> | undefined
  private last: Promise<void> = Promise.resolve()

  constructor(
    private readonly shelf: Shelf,
    private readonly host: LedgerHost,
  ) {}

  /** Runs `change` on the latest state, then writes. Those that are asked for together share one transaction. */
  transact(change?: () => void): Promise<void> {
    if (change) this.changes.push(change)
    return (this.next ??= this.last = this.last.then(() => this.cycle()))
  }

  /** Resolves when there is nothing more to write. */
  async finish(): Promise<void> {
    do await this.transact()
    while (this.unplaced.size)
  }

  add(item: Item): void {
    item.placed = new Promise((resolve) => (item.onPlaced = resolve))
    this.items.set(item.row.id, item)
    this.unplaced.add(item)
    this.touch(item)
    void this.transact()
  }

  put(item: Item, fields: Partial<Row>): void {
    item.row = { ...item.row, ...fields }
    if (item.slot !== undefined) this.dirty.add(item)
    this.touch(item)
  }

  remove(item: Item, fate?: Fate): void {
    if (item.slot !== undefined) this.freed.set(item.slot, item.row.id)
    if (fate) {
      this.newFates.push(fate)
      this.fates.set(fate[0], fate)
    }
    this.forget(item)
  }

  setHead(fields: Partial<Head>): void {
    this.head = { ...this.head, ...fields }
    this.isHeadDirty = true
  }

  /** Makes the next transaction read every row, as a tab that was cut off may have changed one without saying so. */
  distrust(): void {
    this.hasRead = false
  }

  touch(item: Item): void {
    item.view = undefined
    this.touched.add(item)
    if (isWaiting(item) && item.row.attempts) this.attempted.add(item)
    else this.attempted.delete(item)
  }

  private forget(item: Item): void {
    item.isGone = true
    this.items.delete(item.row.id)
    this.unplaced.delete(item)
    this.vacate(item)
    this.touch(item)
    item.onPlaced?.()
  }

  private vacate(item: Item): void {
    if (this.bySlot.get(item.slot!) === item) this.bySlot.delete(item.slot!)
    this.dirty.delete(item)
    item.slot = undefined
  }

  private async cycle(): Promise<void> {
    const { shelf, host, changes } = this
    this.next = undefined
    this.changes = []
    let fresh: Item[] = []
    for (const item of this.unplaced) if (fresh.push(item) >= (this.isCautious ? 1 : BATCH)) break
    for (const item of fresh) {
      const { found } = item
      if (found?.files && !item.isVolatile) await readFiles(found).catch(() => (item.isVolatile = true))
      if (found) found.files = undefined
    }
    const change = (): void => {
      for (const item of fresh) if (!item.isGone) host.admit(item)
      for (const run of changes.splice(0)) run()
      host.changed()
    }
    let plan: ReturnType<Ledger['plan']> | undefined
    try {
      await shelf.transact(async (read) => {
        await this.pull(read)
        change()
        plan = this.plan((fresh = fresh.filter((item) => this.unplaced.has(item))))
        // Before the writes, so that closing cannot come between the two. Other tabs' reads wait for this transaction.
        if (plan.writes.length && shelf.isShared) host.wrote()
        return plan.writes
      }, fresh.length > 0)
      plan!.commit()
      if (plan!.writes.length && !shelf.isShared) host.wrote()
      this.isCautious &&= this.unplaced.size > 0
    } catch (error) {
      host.warn(error)
      if (!plan) change()
      // Deleting needs no room, and makes some.
      else if (plan.cleanUp.length) await shelf.transact(async () => plan!.cleanUp).catch(() => {})
      this.isCautious = !!plan
      for (const item of fresh.length > 1 && plan ? [] : fresh) {
        const mayKeepPlace = plan && host.keepsPlaces && !item.isVolatile
        item.isVolatile = true
        if (!mayKeepPlace) this.place(item)
      }
    }
    if (this.unplaced.size) void this.transact()
    host.changed()
  }

  private place(item: Item, slot?: number): void {
    item.slot = slot
    item.isPlaced = true
    if (slot !== undefined) this.bySlot.set(slot, item)
    this.unplaced.delete(item)
    this.touch(item)
    item.onPlaced?.()
  }

  private plan(fresh: Item[]): { writes: Write[]; cleanUp: Write[]; commit(): void } {
    const { head, freed, dirty } = this
    const rowOf = ({ row, isVolatile }: Item): Row => (isVolatile ? { ...row, request: undefined } : row)
    const changed = Array.from(dirty, (item) => ({ item, row: item.row }))
    const deletions = Array.from(freed.keys(), (slot): Write => [slot, undefined])
    const writes = changed.map(({ item }): Write => [item.slot!, rowOf(item)]).concat(deletions)
    const additions: Write[] = []
    let { slots } = head
    const placings = fresh.map((item) => {
      const slot = item.isVolatile && !this.host.keepsPlaces ? undefined : endOf(slots)
      if (slot !== undefined) {
        slots = withSlot(slots, slot)
        writes.push([slot, rowOf(item)])
        additions.push([slot, undefined])
      }
      return { item, slot, row: item.row }
    })
    for (const slot of freed.keys()) slots = withoutSlot(slots, slot)
    const fateCount = this.newFates.length
    const next: Head = {
      ...head,
      revision: head.revision + 1,
      slots,
      log: [...head.log, writes.map(([slot]) => slot as number)].slice(-LOG_LENGTH),
      fates: fateCount ? [...head.fates, ...this.newFates].slice(-MAX_FATES) : head.fates,
      hasListener: head.hasListener && slots.length > 0,
    }
    if (writes.length || fateCount || this.isHeadDirty) writes.push(['head', next])
    // A storage of text can be cut off between two writes, and a real id must not go with its item.
    if (fateCount) writes.unshift(['head', { ...head, fates: next.fates }])

    // The app may have changed or discarded an item while it was being written.
    const commit = (): void => {
      if (writes.length) this.head = next
      this.isHeadDirty = false
      this.newFates.splice(0, fateCount)
      for (const [slot] of deletions) freed.delete(slot as number)
      for (const { item, row } of changed) if (item.row === row) dirty.delete(item)
      for (const { item, slot, row } of placings) {
        if (!item.isGone) this.place(item, slot)
        if (slot === undefined) continue
        if (item.isGone) freed.set(slot, row.id)
        else if (item.row !== row) dirty.add(item)
      }
    }
    return { writes, cleanUp: [...deletions, ...additions], commit }
  }

  private async pull(read: Read): Promise<void> {
    const { head: old, bySlot, items, host } = this
    const stored = await read('head')
    let head = old
    if (isHead(stored)) head = stored
    else if (stored !== undefined || old.revision || !this.hasRead) {
      if (stored !== undefined) host.warn('its index is corrupt, and is rebuilt')
      head = await rebuildHead(read, stored === undefined ? 4 : 1000)
      this.isHeadDirty ||= stored !== undefined || head.slots.length > 0
    }
    const isSame = head.id === old.id
    const behind = head.revision - old.revision
    const isNear = isSame && this.hasRead && behind >= 0 && behind <= head.log.length
    const asked = isNear
      ? head.log.slice(head.log.length - behind).flat()
      : slotsIn(head.slots).concat(isSame ? [...bySlot.keys()] : [])
    const slots = [...new Set(asked)].sort((a, b) => a - b)
    const isUsed = (slot: number): boolean => head.slots.some(([from, to]) => slot >= from && slot < to)
    const values = await Promise.all(slots.map((slot) => (isUsed(slot) ? read(slot) : undefined)))

    this.head = head
    this.hasRead = true
    if (!isSame) this.unplaceAll()
    if (behind || !isNear) for (const fate of head.fates) this.fates.set(fate[0], fate)
    const { size } = items
    const arrivals = slots.filter((slot, index) => this.merge(slot, values[index], isUsed(slot)))
    // What another tab has stored comes before what this one has yet to.
    for (const item of arrivals.length && size ? this.unplaced : []) {
      items.delete(item.row.id)
      items.set(item.row.id, item)
      item.order = tick()
      this.touch(item)
    }
  }

  /** The storage was wiped. What this tab knows is stored anew. */
  private unplaceAll(): void {
    const later = [...this.unplaced]
    this.unplaced.clear()
    this.freed.clear()
    for (const item of [...this.bySlot.values()]) {
      this.vacate(item)
      if (!item.isGone) this.unplaced.add(item)
    }
    for (const item of later) this.unplaced.add(item)
  }

  /** Takes in what a slot holds now. Returns whether that is a new item. */
  private merge(slot: number, value: unknown, isUsed: boolean): boolean {
    const known = this.bySlot.get(slot)
    if (value !== undefined && !isRow(value)) {
      this.host.warn('an item is corrupt, and is skipped')
      if (known) this.dirty.add(known)
      return false
    }
    // This tab has yet to delete it. If the slot has been used again since, another tab did.
    if (value && this.freed.get(slot) === value.id) return false
    this.freed.delete(slot)
    if (known && known.row.id !== value?.id) this.forget(known)
    // A tab was cut off between deleting a row and saying so.
    if (!value && isUsed) this.freed.set(slot, undefined)
    if (!value) return false

    const old = this.items.get(value.id)
    const item = old ?? { row: value, order: tick() }
    item.row = item.isVolatile ? { ...value, request: item.row.request } : value
    this.items.set(value.id, item)
    this.dirty.delete(item)
    this.place(item, slot)
    if (!old) this.host.admit(item)
    return !old
  }
}
