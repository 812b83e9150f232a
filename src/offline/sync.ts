// Keeps the ledger and storage in step. Each transaction first takes in what other tabs wrote, then makes this tab's
// changes. Where storage fails, the changes hold in memory and are written with a later one.

import { uniqueId } from '../base/clock'
import { blame } from '../base/errors'
import { endOf, FORMAT, hasSlot, isHead, isRow, lastFates, newHead, newRow, outcomeOf, slotsIn } from './format'
import { type Head, REMEMBERED, type Row, withOutcome, withoutSlot, withSlot } from './format'
import { type Answer, hasEnded, storedRow, type Item, type Ledger } from './ledger'
import { packError, packSmall, readFiles, unpack } from './packing'
import type { ItemStorage, Read, Write } from './storage'

const LOG_LENGTH = 20
/** How many new items one transaction stores. Other tabs wait for it, so it must stay short. */
const BATCH = 250

export interface SyncHost {
  /** Whether an item that cannot be stored can leave a row that keeps its place. */
  keepsPlaces: boolean
  untilAwake(): Promise<void> | undefined
  /** An item is about to get its row. */
  onStoring(item: Item): void
  /** An item has been read for the first time. */
  onFound(item: Item): void
  /** Other tabs have something to read. */
  onWrite(): void
  /** A transaction is over, whether or not storage took it. */
  onDone(): void
  warn(problem: unknown): void
}

export class Sync {
  head = newHead()
  /** Storage has been read, so this tab knows which items come before its own. */
  hasRead = false
  /** The next transaction reads every row, as a tab that was cut off may have changed one without saying so. */
  mustReadAll = true
  /** Every id that this tab has read in the head. It changes after a wipe or a stale write. */
  readonly headIds = new Set<unknown>()
  private readonly bySlot = new Map<number, Item>()
  private readonly slots = new Map<Item, number>()
  /** Slots that the head lists, and whose row is gone or has ended before. */
  private readonly spare = new Set<number>()
  /** The changes that have been taken from the ledger, and not yet written. */
  private readonly taken = new Set<Item>()
  private isHeadChanged = false
  /** After a failure, new items go one by one, so that one that is too large does not take others with it. */
  private batch = BATCH
  private readonly changes: (() => void)[] = []
  private next: Promise<void> | undefined
  private last: Promise<void> = Promise.resolve()

  constructor(
    private readonly ledger: Ledger,
    private readonly storage: ItemStorage,
    private readonly host: SyncHost,
  ) {}

  /** Runs `change` on the latest state, then writes. Those that are asked for together share one transaction. */
  transact(change?: () => void): Promise<void> {
    if (change) this.changes.push(change)
    return (this.next ??= this.last = this.last.then(this.host.untilAwake).then(() => this.cycle()))
  }

  /** Resolves when no more transactions are asked for. */
  async finish(): Promise<void> {
    do await this.transact()
    while (this.next)
  }

  /** For use in a transaction. */
  setHead(fields?: Partial<Head>): void {
    this.head = { ...this.head, ...fields }
    this.isHeadChanged = true
  }

  private async cycle(): Promise<void> {
    const { ledger, storage, host } = this
    for (const item of ledger.unstored)
      if (item.found?.files?.length) await readFiles(item.found.files).catch(() => ledger.keepInMemory(item))
    const changes = this.changes.splice(0)
    const change = (): void => changes.splice(0).forEach((run) => run())
    let plan: ReturnType<Sync['plan']> | undefined
    this.next = undefined
    try {
      await storage.transact(async (read) => {
        await this.pull(read)
        // A tab that lost its lock while it was stopped may have made one write too many. As after a wipe, a new id
        // has every tab read all rows, and store again what it misses.
        this.mustReadAll = !!plan?.writes.length && !storage.isDatabase
        if (this.mustReadAll) this.setHead({ id: uniqueId() })
        change()
        plan = this.plan()
        // Before the writes, so that closing cannot come between the two. Other tabs' reads wait for this transaction.
        if (plan.writes.length && storage.isShared) host.onWrite()
        return plan.writes
      }, ledger.unstored.size > 0)
      plan!.commit()
      if (plan!.writes.length && !storage.isShared) host.onWrite()
    } catch (error) {
      host.warn(error)
      change()
      if (plan) await this.recover(plan.fresh, plan.deleted).catch(() => {})
      // Storage is out of reach. They may go from memory, and are stored if it comes back.
      else for (const item of ledger.unstored) if (item.state === 'new') ledger.enter(item, 'memory')
    }
    if (!ledger.unstored.size) this.batch = BATCH
    else if (plan) void this.transact()
    host.onDone()
  }

  private place(item: Item, slot?: number): void {
    this.bySlot.delete(this.slots.get(item)!)
    if (slot === undefined) return void this.slots.delete(item)
    this.bySlot.set(slot, item)
    this.slots.set(item, slot)
  }

  private async pull(read: Read): Promise<void> {
    const { head: old, bySlot, spare, ledger } = this
    const stored = await read('head')
    let head = old
    if (isHead(stored)) head = stored
    else if (stored !== undefined || old.revision || this.mustReadAll) {
      if (stored !== undefined) this.host.warn('its index is corrupt, and is rebuilt')
      head = await rebuildHead(read, stored === undefined ? 4 : 1000)
      this.isHeadChanged ||= stored !== undefined || head.slots.length > 0
    }
    const behind = head.revision - old.revision
    const hasStamp = (stamp: string): unknown => behind >= LOG_LENGTH || head.stamps?.includes(stamp)
    // If not, the storage was wiped, or a tab with an old view of it wrote over what this one had seen.
    const continues = head.id === old.id && behind >= 0 && (old.stamps ?? []).slice(-1).every(hasStamp)
    const asked =
      continues && !this.mustReadAll && behind <= head.log.length
        ? head.log.slice(head.log.length - behind).flat()
        : [...slotsIn(head.slots), ...bySlot.keys(), ...spare]
    const slots = [...new Set(asked)].sort((a, b) => a - b)
    const values = await Promise.all(slots.map((slot) => hasSlot(head.slots, slot) && readRow(read, slot)))

    this.head = head
    this.headIds.add(head.id)
    for (const fate of head.fates) ledger.learn(fate)
    const waiting = [...ledger.unstored]
    /** The items whose slots hold something else, each with whether that is sure to be nobody's decision. */
    const gone = new Map<Item, boolean>()
    let hasNew = false
    for (const [index, slot] of slots.entries()) {
      const value = values[index]
      const known = bySlot.get(slot)
      spare.delete(slot)
      if (value instanceof Error) void (known ?? this.listUnreadable(slot, value))
      else if (value === undefined || value === false || isRow(value)) {
        if (known && known.row.id !== (value as Row | undefined)?.id) {
          this.place(known)
          gone.set(known, !continues || value === undefined)
        }
        if (value) hasNew = !!this.take(slot, value) || hasNew
        else if (value === undefined) spare.add(slot)
      } else {
        this.host.warn('an item is corrupt, and is skipped')
        if (known) ledger.unwritten.add(known)
      }
    }
    for (const [item, isLost] of gone) {
      if (this.slots.has(item) || hasEnded(item) || this.takeOutcome(item)) continue
      if (item.answer) ledger.end(item, 'delivered')
      else if (item.row.format === FORMAT && !item.row.request) ledger.end(item, 'dropped')
      else ledger.enter(item, isLost ? 'memory' : 'missing')
      hasNew ||= isLost
    }
    // What was stored before comes before what this tab has yet to store.
    if (hasNew) for (const item of waiting) if (ledger.unstored.has(item)) ledger.moveLast(item)
    this.hasRead = true
  }

  /** Takes in a row. Returns whether it is new in its slot. */
  private take(slot: number, row: Row): boolean | void {
    const { ledger } = this
    if (ledger.ended.has(row.id)) return void (this.bySlot.has(slot) || this.place(ledger.endAgain(row), slot))
    const known = ledger.items.get(row.id)
    const item = known ?? ledger.create(row, this.hasRead ? 'elsewhere' : 'earlier')
    const isNew = this.slots.get(item) !== slot
    if (known && isNew) ledger.moveLast(item)
    this.place(item, slot)
    ledger.load(item, row)
    if (!this.takeOutcome(item) && !known) this.host.onFound(item)
    return isNew
  }

  /** Ends an item if the head records how it ended. The first release records only fates. */
  private takeOutcome(item: Item): boolean {
    const { ledger, head } = this
    const fate = ledger.fates.get(item.row.id)
    const outcome = outcomeOf(head, item.row.id) ?? (fate && (fate[1] === false ? 'discarded' : 'delivered'))
    if (fate?.[2]) ledger.hear(item, unpack(fate[2]) as Answer)
    if (outcome) ledger.end(item, outcome)
    return !!outcome
  }

  private listUnreadable(slot: number, error: Error): void {
    const { ledger, head } = this
    const label = head.labels?.find(([own]) => own === slot)?.[1] ?? { id: uniqueId(), owner: '', name: '' }
    const item = ledger.create({ ...newRow(label, ''), status: 'failed', error: packError(error) }, 'earlier')
    this.host.warn(error)
    this.place(item, slot)
    ledger.enter(item, 'unreadable')
    this.takeOutcome(item)
  }

  private plan(): { writes: Write[]; fresh: Item[]; deleted: Item[]; commit(): void } {
    const { ledger, host, taken, slots } = this
    const fresh: Item[] = []
    for (const item of ledger.unstored) {
      if (item.found?.files?.length || fresh.length >= this.batch) break
      // Another tab may have stored it, and seen it to its end.
      if (this.takeOutcome(item)) continue
      if (item.isVolatile && !host.keepsPlaces) ledger.enter(item, 'unstorable')
      else fresh.push(item)
      if (item.row.status === 'queued' && !item.row.attempts) ledger.failIfOrphan(item)
      host.onStoring(item)
    }
    for (const item of ledger.unwritten) taken.add(item)
    ledger.unwritten.clear()

    const { head } = this
    // Old outcomes make room before new ones are added, so that one large discard is recorded whole.
    const outcomes = head.outcomes?.slice(-REMEMBERED)
    const next = { ...head, outcomes, fates: [...head.fates], labels: [...(head.labels ?? [])] }
    const touched: number[] = []
    const deleted: Item[] = []
    for (const item of taken) {
      const { state, row, answer } = item
      if (state !== 'delivered' && state !== 'discarded') continue
      if (slots.has(item) && !ledger.ended.get(row.id)) deleted.push(item)
      if (outcomeOf(next, row.id)) continue
      const fate = ledger.fates.get(row.id)
      const packed = head.hasListener && answer && packSmall(answer)
      next.outcomes = withOutcome(next.outcomes, row.id, state)
      if (packed || (fate && !head.fates.some(([id]) => id === row.id)))
        next.fates.push(packed ? [row.id, fate?.[1] ?? null, packed] : fate!)
      if (slots.has(item)) touched.push(slots.get(item)!)
    }
    next.fates = lastFates(next.fates)

    const stored = [...taken].filter(({ state }) => state === 'stored').concat(fresh)
    const writes = stored.map((item): Write => {
      const { id, owner, name } = item.row
      const slot = slots.get(item) ?? endOf(next.slots)
      if (!slots.has(item)) next.slots = withSlot(next.slots, slot)
      if (!slots.has(item) && item.found) next.labels.push([slot, { id, owner, name }])
      return [slot, storedRow(item)]
    })
    for (const slot of [...deleted.map((item) => slots.get(item)!), ...this.spare]) {
      next.slots = withoutSlot(next.slots, slot)
      writes.push([slot, undefined])
    }
    const written = writes.map(([slot]) => slot as number)
    const hasOutcomes = next.outcomes !== outcomes
    // A storage of text can be cut off between two writes, and an outcome must not go with its row.
    if (hasOutcomes && written.length && !this.storage.isDatabase)
      writes.unshift(['head', { ...head, outcomes: next.outcomes, fates: next.fates }])
    if (hasOutcomes || written.length || this.isHeadChanged) {
      next.revision++
      next.log = [...head.log, [...written, ...touched]].slice(-LOG_LENGTH)
      next.stamps = [...(head.stamps ?? []), uniqueId()].slice(-LOG_LENGTH)
      next.labels = next.labels.filter(([slot]) => hasSlot(next.slots, slot))
      next.hasListener &&= next.slots.length > 0
      writes.push(['head', next])
    }

    const commit = (): void => {
      this.head = writes.length ? next : head
      this.isHeadChanged = false
      this.spare.clear()
      taken.clear()
      for (const item of deleted) this.place(item)
      stored.forEach((item, index) => this.place(item, written[index]))
      // The app may have discarded one while it was being written.
      for (const item of fresh) if (!hasEnded(item)) ledger.enter(item, 'stored')
    }
    return { writes, fresh, deleted, commit }
  }

  /** Storage has refused a write, most likely because it is full. Deleting needs no room, and makes some. */
  private async recover(fresh: Item[], deletable: Item[]): Promise<void> {
    const { ledger, slots, taken } = this
    this.batch = 1
    if (fresh.length === 1 && !hasEnded(fresh[0])) ledger.keepInMemory(fresh[0])
    // Outcomes are not gathered without end for a storage that takes none.
    for (const item of taken) if (taken.size > 4 * BATCH && !slots.has(item)) taken.delete(item)
    // A row whose real id could not be stored stays for as long as another row has its temporary id, so that after a
    // reload it is sent again and gives the real one.
    const deleted = new Map<Item, number>()
    for (const item of deletable.sort((a, b) => slots.get(b)! - slots.get(a)!))
      if (!item.dependents?.some((other) => slots.has(other) && !deleted.has(other)))
        deleted.set(item, slots.get(item)!)
    const doomed = [...deleted, ...fresh.map((item, index) => [item, endOf(this.head.slots) + index] as const)]
    await this.storage.transact(async (read) => {
      const rows = (await Promise.all(doomed.map(([, slot]) => readRow(read, slot)))) as (Row | undefined)[]
      // Another tab may have used a slot since.
      const own = doomed.filter(([{ row }], index) => rows[index] instanceof Error || rows[index]?.id === row.id)
      return own.map(([, slot]) => [slot, undefined])
    })
    deleted.forEach((slot, item) => (this.place(item), this.spare.add(slot)))
    if (deleted.size) void this.transact()
  }
}

/** Gives an error for a row that fails twice, so that a passing failure lets no item overtake, while the head does not. */
function readRow(read: Read, slot: number): Promise<unknown> {
  const explain = (cause: unknown): Promise<Error> => read('head').then(() => blame('An item cannot be read', cause))
  return read(slot).catch(() => read(slot).catch(explain))
}

/** A head for whatever rows there are. A storage of text cannot list its keys, so it looks until `gap` in a row are empty. */
async function rebuildHead(read: Read, gap: number): Promise<Head> {
  const head = newHead()
  for (let from = 0; from < endOf(head.slots) + gap; from += gap) {
    const values = await Promise.all(slotsIn([[from, from + gap]]).map((slot) => readRow(read, slot)))
    values.forEach((value, index) => isRow(value) && (head.slots = withSlot(head.slots, from + index)))
  }
  return head
}
