// Keeps the ledger and storage in step. Each transaction first takes in what other tabs wrote, then makes this tab's
// changes. Where storage fails, the changes hold in memory and are written with a later one.

import { uniqueId } from '../base/clock'
import { blame } from '../base/errors'
import {
  endOf,
  type Fate,
  FORMAT,
  hasSlot,
  type Head,
  isHead,
  isRow,
  lastFates,
  newHead,
  outcomeOf,
  type Outcomes,
  type Range,
  type Row,
  slotsIn,
  splitId,
  withOutcomes,
  withoutSlot,
  withSlot,
} from './format'
import { type Answer, hasEnded, isPlaceholder, type Item, type Ledger } from './ledger'
import { type Findings, isLarge, packError, packSmall, readFiles, unpack } from './packing'
import type { ItemStorage, Read, Write } from './storage'

const LOG_LENGTH = 20
/** How many new items one transaction stores. Other tabs wait for it, so it must stay short. */
const BATCH = 250

export interface SyncHost {
  /** Whether an item that cannot be stored can leave a row that keeps its place. */
  keepsPlaces: boolean
  /** Gives a promise while the page is asleep. */
  awake(): Promise<void> | undefined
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
  private readonly bySlot = new Map<number, Item>()
  private readonly slots = new Map<Item, number>()
  /** The items that have ended and still have a row. */
  private readonly leaving = new Set<Item>()
  /** Slots that the head lists, and whose row is gone or has ended before. */
  private readonly spare = new Set<number>()
  private readonly large = new WeakSet<Item>()
  private readonly readingFiles = new Map<Item, Promise<unknown>>()
  /** What the head has yet to be told. */
  private news: { outcomes: Outcomes[]; fates: Fate[]; slots: number[] } | undefined
  private mustReadAll = true
  /** After a failure, new items go one by one, so that one that is too large does not take others with it. */
  private batch = BATCH
  private changes: (() => void)[] = []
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
    return (this.next ??= this.last = this.last.then(this.host.awake).then(() => this.cycle()))
  }

  /** Resolves when no more transactions are asked for. */
  async finish(): Promise<void> {
    do await this.transact()
    while (this.next)
  }

  add(item: Item, found: Findings = {}): void {
    const { ledger, readingFiles } = this
    if (isLarge(found)) this.large.add(item)
    if (found.files && !item.isVolatile) {
      const reading = readFiles(found).catch(() => ledger.keepInMemory(item))
      readingFiles.set(
        item,
        reading.then(() => readingFiles.delete(item)),
      )
    }
    ledger.enter(item, 'new')
    void this.transact()
  }

  /** For use in a transaction. */
  setHead(fields: Partial<Head>): void {
    this.head = { ...this.head, ...fields }
    this.news ??= { outcomes: [], fates: [], slots: [] }
  }

  /** Makes the next transaction read every row, as a tab that was cut off may have changed one without saying so. */
  distrust(): void {
    this.mustReadAll = true
  }

  private async cycle(): Promise<void> {
    const { ledger, storage, host } = this
    await Promise.all(this.readingFiles.values())
    const changes = this.changes.splice(0)
    const change = (): void => changes.splice(0).forEach((run) => run())
    let plan: ReturnType<Sync['plan']> | undefined
    this.next = undefined
    try {
      await storage.transact(async (read) => {
        // A tab that lost its lock while it was stopped may have made one write too many. As after a wipe, a new id
        // has every tab read all rows, and store again what it misses.
        const wasCutOff = plan?.writes.length && !storage.isDatabase
        await this.pull(read)
        if (wasCutOff) this.setHead({ id: uniqueId() })
        if (wasCutOff) this.distrust()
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
      if (plan) await this.recover(plan.fresh)
      // Storage is out of reach. They may go from memory, and are stored if it comes back.
      else for (const item of ledger.unstored) if (item.state === 'new') ledger.enter(item, 'memory')
    }
    if (!ledger.unstored.size) this.batch = BATCH
    else if (plan) void this.transact()
    host.onDone()
  }

  private occupy(item: Item, slot: number): void {
    this.vacate(item)
    this.bySlot.set(slot, item)
    this.slots.set(item, slot)
  }

  private vacate(item: Item): void {
    this.bySlot.delete(this.slots.get(item)!)
    this.slots.delete(item)
    this.leaving.delete(item)
  }

  // Reading

  private async pull(read: Read): Promise<void> {
    const { head: old, bySlot, ledger, host } = this
    const stored = await read('head')
    let head = old
    if (isHead(stored)) head = stored
    else if (stored !== undefined || old.revision || this.mustReadAll) {
      if (stored !== undefined) host.warn('its index is corrupt, and is rebuilt')
      head = await rebuildHead(read, stored === undefined ? 4 : 1000)
    }
    const behind = head.revision - old.revision
    const stamp = old.stamps?.[old.stamps.length - 1]
    // If not, the storage was wiped, or a tab with an old view of it wrote over what this one had seen.
    const continues =
      head.id === old.id && behind >= 0 && (!stamp || behind >= LOG_LENGTH || !!head.stamps?.includes(stamp))
    const asked =
      continues && !this.mustReadAll && behind <= head.log.length
        ? head.log.slice(head.log.length - behind).flat()
        : [...slotsIn(head.slots), ...bySlot.keys(), ...this.spare]
    const slots = [...new Set(asked)].sort((a, b) => a - b)
    const values = await Promise.all(slots.map((slot) => hasSlot(head.slots, slot) && readRow(read, slot)))

    this.head = head
    this.mustReadAll = false
    if (head !== stored && (stored !== undefined || head.slots.length)) this.setHead({})
    for (const fate of head.fates) ledger.learn(fate)
    const waiting = [...ledger.unstored]
    /** The items whose slots hold something else, each with whether that is sure to be nobody's decision. */
    const gone = new Map<Item, boolean>()
    let hasNew = false
    slots.forEach((slot, index) => {
      const value = values[index]
      const known = bySlot.get(slot)
      this.spare.delete(slot)
      if (value instanceof Error) return known ? undefined : this.listUnreadable(slot, value)
      if (value !== undefined && value !== false && !isRow(value)) {
        host.warn('an item is corrupt, and is skipped')
        return known?.state === 'stored' && ledger.change(known, {})
      }
      if (known && (known.row.id !== (value as Row | undefined)?.id || known.state === 'unreadable')) {
        this.vacate(known)
        if (known.state === 'unreadable') ledger.end(known, 'dropped')
        else gone.set(known, !continues || value === undefined)
      }
      if (value) hasNew = this.take(slot, value) || hasNew
      else if (value === undefined) this.spare.add(slot)
    })
    for (const [item, isLost] of gone) {
      if (this.slots.has(item) || hasEnded(item) || this.takeOutcome(item)) continue
      if (item.answer) ledger.end(item, 'delivered')
      else if (isPlaceholder(item)) ledger.end(item, 'dropped')
      else ledger.enter(item, isLost ? 'memory' : 'missing')
      hasNew ||= isLost
    }
    // What was stored before comes before what this tab has yet to store.
    if (hasNew) for (const item of waiting) if (ledger.unstored.has(item)) ledger.moveLast(item)
    this.hasRead = true
  }

  /** Takes in a row. Returns whether its item is new to this tab. */
  private take(slot: number, row: Row): boolean {
    const { ledger } = this
    const known = ledger.items.get(row.id)
    if (ledger.ended.has(row.id)) {
      if (!this.bySlot.has(slot)) this.spare.add(slot)
      return false
    }
    const item = known ?? ledger.create(row, this.hasRead ? 'elsewhere' : 'earlier')
    this.occupy(item, slot)
    ledger.load(item, row)
    if (!this.takeOutcome(item) && !known) this.host.onFound(item)
    return !known
  }

  /** Ends an item if the head records how it ended. */
  private takeOutcome(item: Item): boolean {
    const { ledger, head } = this
    const { id } = item.row
    const fate = ledger.fates.get(id)
    const outcome = outcomeOf(head, id) ?? (fate && (fate[1] === false ? 'discarded' : 'delivered'))
    if (fate?.[2]) ledger.hear(item, unpack(fate[2]) as Answer)
    if (outcome) ledger.end(item, outcome)
    if (outcome && this.slots.has(item)) this.leaving.add(item)
    return !!outcome
  }

  private listUnreadable(slot: number, error: Error): void {
    const { ledger, head } = this
    const label = head.labels?.find(([own]) => own === slot)?.[1] ?? { id: `${head.id} ${slot}`, owner: '', name: '' }
    const failure = { status: 'failed', attempts: 0, strikes: 0, error: packError(error) } as const
    const item = ledger.create({ format: FORMAT, key: label.id, ...label, ...failure }, 'earlier')
    this.host.warn(error)
    this.occupy(item, slot)
    ledger.enter(item, 'unreadable')
    this.takeOutcome(item)
  }

  // Writing

  /** The rows that may be deleted, newest first. */
  private deletable(): Item[] {
    const { ledger, slots } = this
    return [...this.leaving]
      .filter(({ row }) => !ledger.ended.get(row.id))
      .sort((a, b) => slots.get(b)! - slots.get(a)!)
  }

  /** Moves the ledger's new outcomes to `news`, where they take little room however long storage fails. */
  private gatherOutcomes(): void {
    const { ledger } = this
    const fates: Fate[] = []
    for (const item of ledger.unrecorded) {
      const { id } = item.row
      const [prefix, number] = splitId(id)
      const fate = ledger.fates.get(id)
      const answer = this.head.hasListener && item.answer && packSmall(item.answer)
      const slot = this.slots.get(item)
      this.setHead({})
      const news = this.news!
      news.outcomes = withOutcomes(news.outcomes, [prefix, number, number, item.state as Outcomes[3]])
      if (fate || answer) fates.push(answer ? [id, fate?.[1] ?? null, answer] : fate!)
      if (slot === undefined) continue
      news.slots.push(slot)
      this.leaving.add(item)
    }
    ledger.unrecorded.clear()
    if (fates.length) this.news!.fates = lastFates([...this.news!.fates, ...fates])
  }

  private plan(): { writes: Write[]; fresh: Item[]; commit(): void } {
    const { ledger, host } = this
    const fresh: Item[] = []
    for (const item of ledger.unstored) {
      if (this.readingFiles.has(item) || fresh.length >= this.batch) break
      // Another tab may have stored it, and seen it to its end.
      if (this.takeOutcome(item)) continue
      if (item.isVolatile && !host.keepsPlaces) ledger.enter(item, 'unstorable')
      else fresh.push(item)
      if (item.row.status === 'queued' && !item.row.attempts) ledger.failIfOrphan(item)
      host.onStoring(item)
    }
    this.gatherOutcomes()

    const { head, news } = this
    let { slots } = head
    const deleted = this.deletable()
    const freed = [...deleted.map((item) => this.slots.get(item)!), ...this.spare]
    const rows = [...ledger.edited]
      .filter(({ state }) => state === 'stored')
      .concat(fresh)
      .map((item) => {
        let slot = this.slots.get(item)
        if (slot === undefined) slots = withSlot(slots, (slot = endOf(slots)))
        return { item, slot, row: item.row }
      })
    for (const slot of freed) slots = withoutSlot(slots, slot)
    const writes = [
      ...rows.map(({ item, slot, row }): Write => [slot, item.isVolatile ? { ...row, request: undefined } : row]),
      ...freed.map((slot): Write => [slot, undefined]),
    ]
    let next = head
    if (writes.length || news) {
      const recorded: Head = {
        ...head,
        outcomes: news?.outcomes.reduce(withOutcomes, head.outcomes) ?? head.outcomes,
        fates: news?.fates.length ? lastFates([...head.fates, ...news.fates]) : head.fates,
      }
      const labels: Head['labels'] = rows
        .filter(({ item }) => this.large.has(item) && !this.slots.has(item))
        .map(({ slot, row: { id, owner, name } }) => [slot, { id, owner, name }])
      next = {
        ...recorded,
        revision: head.revision + 1,
        slots,
        log: [...head.log, [...writes.map(([slot]) => slot as number), ...(news?.slots ?? [])]].slice(-LOG_LENGTH),
        stamps: [...(head.stamps ?? []), uniqueId()].slice(-LOG_LENGTH),
        labels: [...(head.labels ?? []), ...labels].filter(([slot]) => hasSlot(slots, slot)),
        hasListener: head.hasListener && slots.length > 0,
      }
      // A storage of text can be cut off between two writes, and an outcome must not go with its row.
      if (writes.length && news?.outcomes.length && !this.storage.isDatabase) writes.unshift(['head', recorded])
      writes.push(['head', next])
    }

    // The app may have changed or discarded an item while it was being written.
    const commit = (): void => {
      this.head = next
      this.news = undefined
      this.spare.clear()
      for (const item of deleted) this.vacate(item)
      for (const { item, slot, row } of rows) {
        if (!this.slots.has(item)) this.occupy(item, slot)
        if (item.row === row) ledger.edited.delete(item)
        if (ledger.unstored.has(item)) ledger.enter(item, 'stored')
      }
    }
    return { writes, fresh, commit }
  }

  /** Storage has refused a write, most likely because it is full. */
  private async recover(fresh: Item[]): Promise<void> {
    const { ledger, slots } = this
    const [only] = fresh
    this.batch = 1
    if (fresh.length === 1 && !hasEnded(only)) {
      if (only.isVolatile) ledger.enter(only, 'unstorable')
      ledger.keepInMemory(only)
    }
    // Deleting needs no room, and makes some. But a row whose real id could not be stored must stay for as long as
    // another row has its temporary id, so that after a reload it is sent again and gives the real one.
    const doomed = new Map(fresh.map((item, index) => [endOf(this.head.slots) + index, item]))
    const deleted = new Set<Item>()
    for (const item of this.deletable()) {
      if (item.dependents?.some((dependent) => slots.has(dependent) && !deleted.has(dependent))) continue
      deleted.add(item)
      doomed.set(slots.get(item)!, item)
    }
    const work = async (read: Read): Promise<Write[]> => {
      const writes: Write[] = []
      // Another tab may have used a slot since.
      for (const [slot, { row }] of doomed)
        if (((await read(slot).catch(() => row)) as Row | undefined)?.id === row.id) writes.push([slot, undefined])
      return writes
    }
    if (!doomed.size) return
    await this.storage.transact(work).then(
      () => {
        for (const item of deleted) this.vacate(item)
        for (const [slot, item] of doomed) if (deleted.has(item)) this.spare.add(slot)
        if (deleted.size) void this.transact()
      },
      () => {},
    )
  }
}

/** Gives an error for a row that cannot be read. It tries twice, so that a passing failure lets no item overtake. */
function readRow(read: Read, slot: number): Promise<unknown> {
  return (
    read(slot)
      .catch(() => read(slot))
      // If the head fails too, the fault is not the row's.
      .catch((cause) => read('head').then(() => blame('An item cannot be read', cause)))
  )
}

/** A head for whatever rows there are. A storage of text cannot list its keys, so it looks until `gap` in a row are empty. */
async function rebuildHead(read: Read, gap: number): Promise<Head> {
  let slots: Range[] = []
  for (let from = 0; from < endOf(slots) + gap; from += gap) {
    const values = await Promise.all(slotsIn([[from, from + gap]]).map((slot) => readRow(read, slot)))
    values.forEach((value, index) => isRow(value) && (slots = withSlot(slots, from + index)))
  }
  return newHead(slots)
}
