// The items as one tab knows them. Nothing else changes an item.

import { tick } from '../base/clock'
import { UsageError } from '../base/errors'
import { addTo, removeFrom } from '../base/groups'
import { share } from '../base/share'
import { type Fate, FORMAT, hasRealId, type Row } from './format'
import { type Findings, packError, unpack } from './packing'
import { swapFields } from './temporary-ids'

type State =
  /** Storing it has not been tried, so it may not be sent yet. */
  | 'new'
  /** It may be sent, and gets a row when storage can be reached again. */
  | 'memory'
  /** It may be sent, and never gets a row. */
  | 'unstorable'
  | 'stored'
  /** Storage has a row that it cannot give back. It is listed as failed. */
  | 'unreadable'
  /** Its row has gone with no recorded outcome. A message may still bring one. */
  | 'missing'
  | Ending

/** A `'dropped'` item was another tab's, and nothing more is known of it. */
const ENDINGS = ['delivered', 'discarded', 'dropped'] as const
type Ending = (typeof ENDINGS)[number]

/** A 2xx, as it goes from tab to tab. @external */
export interface Answer {
  data: unknown
  status: number
  headers: [string, string][]
}

interface WritableItem {
  state: State
  row: Row
  /** Whether it was made in this tab, in another since this one opened, or before that. */
  readonly origin: 'here' | 'elsewhere' | 'earlier'
  /** Its place among the patches, on the logical clock. */
  order: number
  /** Its request cannot be stored, so its stored row only keeps its place. */
  isVolatile?: boolean
  /** What its request holds, if that is large. */
  readonly found?: Findings
  /** The temporary ids in its request. */
  uses: string[]
  answer?: Answer
  /** The items that had its temporary id when this tab delivered it. */
  dependents?: Item[]
}

export type Item = Readonly<WritableItem>

export const hasEnded = ({ state }: Item): boolean => ENDINGS.includes(state as Ending)

/** Whether it is still to be sent. A newer format's status cannot be read, so such an item always is. */
export const isWaiting = (item: Item): boolean =>
  !hasEnded(item) && (item.row.format > FORMAT || item.row.status !== 'failed')

export const storedRow = ({ row, isVolatile }: Item): Row => (isVolatile ? { ...row, request: undefined } : row)

export const isDurable = ({ state, isVolatile }: Item): boolean => state === 'stored' && !isVolatile

/** Whether it only keeps the place of an item in another tab's memory. */
export const isPlaceholder = ({ row, state }: Item): boolean =>
  row.format === FORMAT && !row.request && state !== 'unreadable'

/** The owner of an unreadable row may be unknown, and then it is everybody's. */
export const isOf = ({ row }: Item, owner: string | undefined): boolean => row.owner === owner || !row.owner

const orphanError = ({ row }: Item): Error =>
  new UsageError(`${row.name} was not sent: it uses the id of something that was not created.`)

export class Ledger {
  /** Every owner's items that have not ended, in order. */
  readonly items = new Map<string, Item>()
  /** The waiting items that have been attempted. One of these may be on the wire, so it goes before any other. */
  readonly attempted = new Set<Item>()
  /** The ids that were delivered or discarded, each with its item until its row may be deleted. */
  readonly ended = new Map<string, Item | undefined>()
  readonly fates = new Map<string, Fate>()
  /** For the display to take: the items that have changed. */
  readonly touched = new Set<Item>()
  /** For storage to take: the items without a row, in order, and those whose row or outcome has changed. */
  readonly unstored = new Set<Item>()
  readonly unwritten = new Set<Item>()
  private readonly dependents = new Map<string, Set<Item>>()

  constructor(
    /** The id of an item with an `idOf` stands for that of what it creates. */
    private readonly calls: { idOf(item: Item): unknown },
    private readonly onRealId: (id: string, realId: unknown) => void,
  ) {}

  next(owner: string | undefined): Item | undefined {
    for (const item of this.attempted) if (item.row.owner === owner && item.row.format === FORMAT) return item
    for (const item of this.items.values()) if (item.row.owner === owner && isWaiting(item)) return item
  }

  itemsOf(owner: string): Item[] {
    return [...this.items.values()].filter((item) => isOf(item, owner))
  }

  realId(id: string): unknown {
    const fate = this.fates.get(id)
    return hasRealId(fate) ? unpack(fate[1]) : undefined
  }

  /** An item, and all that stand or fall with it. */
  family(first: Item): Item[] {
    const family = new Set([first])
    for (const item of family)
      if (this.calls.idOf(item)) this.dependents.get(item.row.id)?.forEach((dependent) => family.add(dependent))
    return [...family]
  }

  /** It has the real ids that are known, and is not in the ledger before it enters a state. */
  create(row: Row, origin: Item['origin'], more?: Partial<Item>): Item {
    return { state: 'new', row: this.withRealIds(row), origin, order: tick(), uses: [], ...more }
  }

  enter(item: WritableItem, state: Exclude<State, Ending>): void {
    item.state = state
    this.items.set(item.row.id, item)
    this.link(item)
    if (state === 'new' || state === 'memory') this.unstored.add(item)
    else this.unstored.delete(item)
    this.touch(item)
  }

  /** Takes in a stored row, which goes before any change made here. */
  load(item: WritableItem, row: Row): void {
    item.row = share(item.row, item.isVolatile ? { ...row, request: item.row.request } : row)
    this.enter(item, 'stored')
  }

  /** Its request did not fit in storage, or cannot be read from its files. Next, not even its place fits. */
  keepInMemory(item: WritableItem): void {
    if (item.isVolatile) this.enter(item, 'unstorable')
    item.isVolatile = true
  }

  /** Puts an item after all the others. */
  moveLast(item: WritableItem): void {
    item.order = tick()
    this.items.delete(item.row.id)
    this.unstored.delete(item)
    this.enter(item, item.state as Exclude<State, Ending>)
  }

  end(item: WritableItem, state: Ending): void {
    const { id } = item.row
    item.state = state
    this.items.delete(id)
    this.unstored.delete(item)
    this.link(item)
    this.touch(item)
    if (state === 'dropped') return
    this.ended.set(id, state === 'delivered' ? item : undefined)
    this.unwritten.add(item)
    if (state === 'discarded' || this.calls.idOf(item)) this.learn([id, state === 'delivered' && null])
  }

  /** Lets the row of an item that has ended be deleted. */
  release(item: Item): void {
    this.ended.set(item.row.id, undefined)
    this.unwritten.add(item)
  }

  /** Has the outcome of a row recorded again, since a tab that missed it has stored that row anew. */
  endAgain(row: Row): Item {
    const state = this.fates.get(row.id)?.[1] === false ? 'discarded' : 'delivered'
    const item = this.ended.get(row.id) ?? this.create(row, 'elsewhere', { state })
    this.unwritten.add(item)
    return item
  }

  /** Some tab has had a 2xx for it. */
  hear(item: WritableItem, answer: Answer): void {
    item.answer = answer
    if (item.state === 'missing') this.end(item, 'delivered')
    else this.touch(item)
  }

  /** No outcome has come for a missing item. The tab that made it keeps it for the app to retry or discard. */
  giveUp(item: Item): void {
    if (item.origin !== 'here') return this.end(item, 'dropped')
    this.enter(item, 'memory')
    const error = new UsageError(`${item.row.name} has left the storage, and may not have been sent.`)
    this.fail(item, error, { status: 'failed', isUnanswered: true })
  }

  change(item: WritableItem, fields: Partial<Row>): void {
    item.row = { ...item.row, ...fields }
    this.unwritten.add(item)
    this.touch(item)
  }

  /** This tab has had its 2xx. */
  deliver(item: WritableItem, answer: Answer, packedRealId: unknown): void {
    const dependents = (item.dependents = this.family(item).slice(1))
    item.answer = answer
    if (packedRealId !== null) this.learn([item.row.id, packedRealId])
    this.end(item, 'delivered')
    for (const dependent of dependents) if (isWaiting(dependent)) this.failIfOrphan(dependent)
  }

  discard(first: Item): void {
    for (const item of this.family(first)) if (!hasEnded(item)) this.end(item, 'discarded')
  }

  /** Notes a failed attempt. An item that has failed for good takes those along that use its id. */
  fail(first: Item, error: Error, fields: Partial<Row>): void {
    this.change(first, { ...fields, error: packError(error) })
    for (const item of isWaiting(first) ? [] : this.family(first))
      if (isWaiting(item)) this.change(item, { status: 'failed', error: packError(orphanError(item)) })
  }

  /** Fails an item that would send an id which the server has never heard of. */
  failIfOrphan(item: Item): boolean {
    this.link(item)
    const isOrphan = item.uses.some((id) => {
      const creator = this.items.get(id)
      return !creator || (!isWaiting(creator) && this.calls.idOf(creator))
    })
    if (isOrphan) this.fail(item, orphanError(item), { status: 'failed' })
    return isOrphan
  }

  /** A real id is final. */
  learn(fate: Fate): void {
    const [id] = fate
    if (hasRealId(this.fates.get(id))) return
    this.fates.set(id, fate)
    if (!hasRealId(fate)) return
    if (fate[1] !== id) this.onRealId(id, this.realId(id))
    for (const item of [...(this.dependents.get(id) ?? [])]) this.link(item)
  }

  /** `uses` is given the temporary ids that remain. */
  private withRealIds(row: Row, uses?: string[]): Row {
    const request = row.request as { input: unknown; options: unknown } | undefined
    if (row.format > FORMAT || !request) return row
    const swap = (text: string): unknown => {
      const fate = this.fates.get(text)
      if (hasRealId(fate)) return fate[1]
      if (fate || this.items.has(text)) uses?.push(text)
      return text
    }
    const [input, options] = [request.input, request.options].map((fields) => swapFields(fields, swap))
    const isSame = input === request.input && options === request.options
    return isSame ? row : { ...row, request: { ...request, input, options } }
  }

  private link(item: WritableItem): void {
    for (const id of item.uses) removeFrom(this.dependents, id, item)
    if (hasEnded(item)) return
    const row = this.withRealIds(item.row, (item.uses = []))
    for (const id of item.uses) addTo(this.dependents, id, item)
    if (row !== item.row) this.change(item, row)
  }

  private touch(item: Item): void {
    this.touched.add(item)
    if (isWaiting(item) && item.row.attempts) this.attempted.add(item)
    else this.attempted.delete(item)
  }
}
