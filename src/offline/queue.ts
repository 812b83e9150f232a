// An outbox on one client: it keeps what the tab shows, and who sends, in step with the ledger.

import { tick, uniqueId } from '../base/clock'
import { messageOf, safely, UsageError } from '../base/errors'
import { inBackground, type Timer } from '../base/timer'
import { RESET_REASON } from '../cache/job'
import type { Cache, Call, Entry, Outcome } from '../cache/model'
import { batch, withoutNotifying } from '../cache/notify'
import type { Client } from '../client/client-types'
import type { Definition } from '../sources/endpoint'
import type { Attempt, Job, Origin, UpdateExtension, UpdateOpener, UpdatePlan } from '../extend'
import { swapFields } from './temporary-ids'
import { Calls, splitCall } from './calls'
import { unpause } from './commands'
import { Deliveries } from './deliveries'
import { FORMAT, isWaiting, type Item } from './item'
import { Ledger, type LedgerHost } from './ledger'
import { type Findings, pack } from './packing'
import { QueuedUpdate } from './queued-update'
import { type SeatHost, TICK } from './seat'
import { Sender } from './sender'
import { afterLongWait, type Shelf } from './shelf'
import { errorOf } from './state'
import { type Message, Tabs } from './tabs'
import { Users } from './users'

export interface Settings {
  key: string
  definitions: Map<string, Definition>
  header: string | false
  maxAttempts: number
  maxItems: number
  currentOwner(): string | undefined
  /** The items or their owner have changed. */
  onChange(): void
}

export class Queue implements UpdateExtension, SeatHost {
  readonly key: string
  readonly maxAttempts: number
  readonly firstPatience: number
  readonly ledger: Ledger
  readonly calls: Calls
  readonly tabs: Tabs
  readonly users = new Users(this)
  readonly deliveries = new Deliveries(this)
  /** When each entry last got data, on the logical clock. */
  readonly arrivals = new WeakMap<Entry, number>()
  /** Counts the times that the app has said that its credentials are new. */
  resumes = 0
  /** When storage was last read, on the wall clock. */
  readAt = 0
  /** Whose items are shown. */
  owner: string | undefined
  private life: 'awake' | 'asleep' | 'stopped' = 'awake'
  private readonly shown = new Set<Item>()
  private readonly senders = new Map<string, Sender>()
  /** The senders' tokens at the first read. Unset until then. */
  private inherited: string[] | undefined
  private timer: Timer | undefined
  private beat: number | undefined
  private hasWarned = false

  constructor(
    readonly client: Client,
    readonly cache: Cache,
    private readonly shelf: Shelf,
    readonly locks: LockManager | undefined,
    private readonly settings: Settings,
  ) {
    const host: LedgerHost = {
      keepsPlaces: !!locks,
      admit: (item) => this.admit(item),
      changed: () => {
        this.readAt = Date.now()
        this.inherited ??= this.ledger.head.senders.map(([, token]) => token)
        this.refresh()
      },
      wrote: () => this.tabs.post({ wrote: true }),
      warn: (problem) => this.warn(problem),
    }
    this.key = settings.key
    this.maxAttempts = settings.maxAttempts
    this.ledger = new Ledger(shelf, host)
    this.calls = new Calls(client, cache, settings.definitions, settings.header)
    this.tabs = new Tabs(
      this.key,
      () => this.ledger.head.id,
      (message) => this.hear(message),
    )
    this.firstPatience = shelf.isShared ? (this.tabs.isOpen ? 1 : 2) : 0
    this.owner = settings.currentOwner()
    void this.ledger.transact()
  }

  get isActive(): boolean {
    return this.life === 'awake'
  }

  isOwner(owner: string): boolean {
    return owner === this.settings.currentOwner()
  }

  warn(problem: unknown): void {
    if (!this.hasWarned) console.warn(`fetchwell: outbox could not use "${this.key}": ${messageOf(problem)}`)
    this.hasWarned = true
  }

  next(owner: string): Item | undefined {
    const { attempted, items } = this.ledger
    for (const item of attempted) if (item.row.owner === owner && item.row.format === FORMAT) return item
    for (const item of items.values()) if (item.row.owner === owner && isWaiting(item)) return item
  }

  /** The next item, if this tab could send it now. */
  sendable(owner: string): Item | undefined {
    const item = owner === this.owner ? this.next(owner) : undefined
    return item?.isPlaced && !item.row.isPaused && this.calls.knows(item) ? item : undefined
  }

  update(next: UpdateOpener, plan: UpdatePlan): UpdateOpener {
    return (update, onEnd) => this.adopt(plan, update.call, onEnd) ?? next(update, onEnd)
  }

  fields<Fields>(fields: Fields): Fields {
    return this.ledger.fates.size ? swapFields(fields, (text) => this.users.realId(text) ?? text) : fields
  }

  attempt(next: Attempt<Outcome>, job: Job | undefined): Attempt<Outcome> {
    if (!job || job.isUpdate) return next
    return (done) => next((outcome) => void Promise.resolve(this.catchUp()).then(() => done(outcome)))
  }

  private adopt(plan: UpdatePlan, call: Call, onEnd: (outcome: Outcome) => void): QueuedUpdate | undefined {
    const { ledger, settings } = this
    const name = this.calls.nameOf(plan.source)
    if (name === undefined) return
    this.refresh()
    const { owner } = this
    const { maxItems } = settings
    if (owner === undefined) return
    if (ledger.items.size >= maxItems && this.itemsOf(owner).length >= maxItems)
      throw new UsageError(`${call.label} cannot be queued: the outbox is full, at maxItems (${maxItems}).`)

    const id = uniqueId()
    const found: Findings = {}
    const [request, options] = splitCall(plan, call)
    const item: Item = {
      row: {
        format: FORMAT,
        id,
        owner,
        name,
        request: pack(request, found),
        key: id,
        status: 'queued',
        attempts: 0,
        strikes: 0,
      },
      order: tick(),
      found,
      caller: { options, onEnd },
    }
    item.isVolatile = found.isInexact || (found.hasBytes && !this.shelf.holdsBytes)
    const described = this.calls.describe(item)
    if (described instanceof Error) throw described
    return (item.update = new QueuedUpdate(this, item, described, () => {
      this.shown.add(item)
      ledger.add(item)
      this.users.link(item)
      this.refresh()
    }))
  }

  itemsOf(owner: string | undefined): Item[] {
    return [...this.ledger.items.values()].filter(({ row, isGone }) => row.owner === owner && !isGone)
  }

  // What the cache and the page do

  /** Another tab may have sent an item that this one takes for unsent. Storage says so before the request goes out. */
  catchUp(): Promise<void> | undefined {
    const [first] = this.shown
    if (!first?.isPlaced || !this.shelf.isShared) return
    return new Promise((resolve) => {
      // A storage that hangs must not stop the app's reads.
      const stopWaiting = afterLongWait(resolve)
      void this.ledger.transact().then(stopWaiting).then(resolve)
    })
  }

  arrived(entry: Entry, isFirst: boolean, origin: Origin): void {
    this.arrivals.set(entry, tick())
    if (!(isFirst || entry.link) || !(this.shown.size || this.deliveries.hasUnsaved)) return
    const tellLater = withoutNotifying(() => {
      if (this.owner !== this.settings.currentOwner()) this.hide('Its owner has changed.')
      if (isFirst && origin === 'storage') this.deliveries.restored(entry)
    })
    void Promise.resolve().then(() => {
      tellLater()
      this.refresh()
    })
  }

  /** Nothing is shown again before the next transaction, by when the app has said who the owner is. */
  reset(): void {
    this.hide(RESET_REASON)
    unpause(this, () => true)
    this.settings.onChange()
  }

  private hide(reason: string): void {
    // From the top, so that nothing is replayed for nothing.
    batch(() => [...this.shown].reverse().forEach(({ update }) => update?.withdraw(reason)))
    for (const item of this.ledger.items.values()) item.caller = undefined
    this.owner = undefined
  }

  onPageEvent(): void {
    if (this.life === 'asleep') this.life = 'awake'
    for (const sender of this.senders.values()) sender.wake(false)
    void this.ledger.transact()
  }

  /** A page that is about to be frozen or closed gives up sending. If its timers go on, so does the queue. */
  handleEvent({ type }: Event): void {
    if (type === 'resume' || type === 'pageshow') return this.onPageEvent()
    // Another tab's write to `localStorage` may have changed the owner.
    if (type !== 'storage' && this.life === 'awake') this.life = 'asleep'
    this.refresh()
  }

  stop(): void {
    this.life = 'stopped'
    this.hide('Its outbox was removed.')
    this.refresh()
    void this.ledger.finish().then(() => {
      for (const item of this.ledger.items.values()) item.release?.()
      this.tabs.close()
      this.shelf.close?.()
    })
  }

  // Keeping in step

  private hear({ from, wrote, delivered, answer, ping, pong }: Message): void {
    const { ledger, senders } = this
    if (this.life === 'stopped') return
    if (wrote) void ledger.transact()
    if (senders.get(ping!)?.seat.isHeld && from === ledger.head.id) this.tabs.post({ pong: ping })
    if (from === ledger.head.id) senders.get(pong!)?.seat.hear()
    if (delivered) this.deliveries.hear(delivered, answer!, from!)
  }

  private admit(item: Item): void {
    const { locks, ledger } = this
    const { row } = item
    const lock = `${this.key} item ${row.id}`
    if (!item.isPlaced) {
      this.users.failIfOrphan(item)
      const seat = this.senders.get(row.owner)?.seat
      if (!this.tabs.isOpen && seat?.holder && !seat.isHeld) ledger.setHead({ hasListener: true })
      if (!item.isVolatile || item.release) return
      const released = new Promise<void>((resolve) => (item.release = resolve))
      return void locks?.request(lock, {}, () => released).catch(() => {})
    }
    item.isNews = !!this.inherited
    item.isInherited = !this.inherited
    if (row.format === FORMAT && !row.request) {
      // It only keeps a place, for as long as the tab that has its request is open.
      const drop = (): void => void (item.isGone || ledger.transact(() => item.isGone || ledger.remove(item)))
      if (locks) locks.request(lock, {}, drop).catch(() => {})
      else drop()
    } else if (!this.calls.knows(item))
      this.warn(`${row.name} is from another version of the app, and is left for that`)
    this.users.link(item)
  }

  refresh(): void {
    const { ledger, senders, settings } = this
    const owner = this.life === 'stopped' ? undefined : settings.currentOwner()
    const isNewOwner = owner !== this.owner
    if (isNewOwner) {
      if (this.owner !== undefined) this.hide('Its owner has changed.')
      this.owner = owner
      for (const item of ledger.items.values()) ledger.touched.add(item)
    }
    if (ledger.touched.size || isNewOwner) {
      const touched = [...ledger.touched]
      ledger.touched.clear()
      // Not in a batch, since the cache's stored copy must have heard of a delivery before it is saved.
      for (const item of touched) if (item.isGone) this.present(item)
      batch(() => touched.forEach((item) => item.isGone || this.present(item)))
      settings.onChange()
    }
    if (owner !== undefined && this.inherited && !senders.has(owner)) {
      senders.set(owner, new Sender(this, owner, this.inherited))
      if (ledger.head.senders.length) this.tabs.post({ ping: owner })
    }
    for (const sender of senders.values()) sender.follow()

    const isNeeded = ledger.items.size || this.deliveries.awaited.size || (this.shelf.isShared && !this.tabs.isOpen)
    if (isNeeded && this.life !== 'stopped') this.timer ??= inBackground(() => this.tick(), TICK)
    else this.timer = void clearTimeout(this.timer)
  }

  private present(item: Item): void {
    const { row, thrown } = item
    // Another tab may have retried it and delivered it between two looks at the storage.
    const wasRetried = item.isGone && row.status === 'failed' && this.ledger.fates.get(row.id)?.[1] !== false
    const isNews = item.isNews || wasRetried
    if (wasRetried) item.row = { ...row, status: 'queued' }
    item.isNews = false
    if (!item.update && row.owner === this.owner && (isNews || isWaiting(item)) && this.calls.knows(item)) {
      const described = this.calls.describe(item)
      if (!(described instanceof Error)) {
        this.shown.add(item)
        ;(item.update = new QueuedUpdate(this, item, described)).begin()
      }
    }
    if (item.isGone) {
      item.release?.()
      this.users.unlink(item)
      this.deliveries.conclude(item)
      // Its answer may still be on the way from the tab that sent it.
      item.update?.relock()
    } else if (isWaiting(item)) item.update?.follow()
    else item.update?.finish({ error: errorOf(item), isSender: thrown?.isNew && thrown.packed === row.error })
    if (thrown) thrown.isNew = false
  }

  /** An item's update has ended. Its run settles once storage says the same. */
  settle(item: Item, outcome: Outcome, wait?: Promise<unknown>): void {
    const { caller } = item
    const onEnd = caller?.onEnd
    item.update = undefined
    const wasShown = this.shown.delete(item)
    if (!onEnd) return
    caller.onEnd = undefined
    caller.options = { ...caller.options, onSuccess: undefined, onError: undefined, onSettled: undefined }
    if (outcome.aborted || !wasShown) onEnd(outcome, wait)
    else void this.ledger.transact().then(() => safely(() => onEnd(outcome, wait)))
  }

  private tick(): void {
    const { ledger, tabs, senders } = this
    const seats = Array.from(senders, ([owner, { seat }]) => ({ owner, seat })).filter(({ seat }) => seat.isWanted)
    if (this.life === 'asleep') this.life = 'awake'
    const look = (): void => {
      const { beat = 0 } = ledger.head
      this.timer = undefined
      this.deliveries.tick()
      for (const { owner, seat } of seats) {
        if (seat.confirm()) {
          if (!tabs.isOpen && this.shelf.isShared) ledger.setHead({ beat: beat + 1 })
        } else if (beat !== (this.beat ?? beat)) seat.hear()
        else {
          seat.tick()
          tabs.post({ ping: owner })
        }
      }
      this.beat = beat
    }
    if (seats.length || !tabs.isOpen) return void ledger.transact(look)
    look()
    this.refresh()
  }
}
