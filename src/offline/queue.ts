// An outbox on one client. It joins the ledger, storage, the senders and the display to the cache, the page and other tabs.

import { tick, uniqueId } from '../base/clock'
import { messageOf, UsageError } from '../base/errors'
import { isHidden, listen } from '../base/page'
import { inBackground, type Timer } from '../base/timer'
import type { Client } from '../core'
import {
  type Attempt,
  batch,
  type Cache,
  cacheOf,
  type DefinedEndpoint,
  emit,
  type Entry,
  extend,
  type Job,
  type Origin,
  type Outcome,
  type QueueExtension,
  type UpdateExtension,
  type UpdateOpener,
  type UpdatePlan,
  withoutNotifying,
} from '../extend'
import { afterLongWait, catchUp, type Channel, on, openChannel, type Page, watchPage } from '../tabs'
import { sessions } from '../tabs/session'
import { Calls, type Delivery, splitCall } from './calls'
import { Display } from './display'
import { afterRetry } from './failures'
import { FORMAT, isRow, type Row } from './format'
import { Leadership, PATIENCE, TICK } from './leader'
import { type Answer, hasEnded, isPlaceholder, isWaiting, type Item, Ledger } from './ledger'
import { Leftovers } from './leftovers'
import { type Findings, pack } from './packing'
import { Sender, type SenderHost } from './sender'
import { databaseStorage, type ItemStorage } from './storage'
import { Sync } from './sync'
import { swapFields } from './temporary-ids'
import { textStorage } from './text-storage'
import type { OutboxOptions } from './types'

export interface Settings extends Pick<OutboxOptions, 'storage' | 'idempotencyKey'> {
  key: string
  endpoints: Map<string, DefinedEndpoint>
  header: string | false
  maxAttempts: number
  maxItems: number
  currentOwner(): string | undefined
  /** These items have changed, or the owner has. */
  onChange(items: Item[]): void
}

/** What tabs tell each other, in every release. */
interface Message {
  /** The id of the storage's head. Outboxes with one key may still have different storages. */
  from?: string
  /** Storage has changed. */
  wrote?: true
  delivered?: Row
  answer?: Answer
  /** Asks whether an owner's leader is alive, and says so. */
  ping?: string
  pong?: string
}

const NEW_OWNER = 'Its owner has changed.'

export class Queue implements UpdateExtension, QueueExtension, SenderHost {
  readonly ledger: Ledger
  readonly sync: Sync
  readonly calls: Calls
  readonly maxAttempts: number
  /** Another tab has had a reset, and `owner()` may still give the former user here. */
  isCatchingUp = false
  private readonly cache: Cache
  private readonly locks = globalThis.navigator?.locks as LockManager | undefined
  private readonly storage: ItemStorage
  readonly display: Display
  private readonly channel: Channel<Message> | undefined
  private readonly page: Page
  private readonly leftovers: Leftovers | undefined
  private readonly senders = new Map<string, Sender>()
  /** For each volatile item, the way to release the lock that tells other tabs that it is still in memory here. */
  private readonly held = new Map<Item, () => void>()
  private readonly idPrefix = uniqueId()
  private count = 0
  /** Unset once it has stopped. */
  private undos: (() => void)[] | undefined
  private wake: (() => void) | undefined
  /** The leaders' tokens at the end of the first transaction. */
  private firstLeaders: string[] | undefined
  /** When the last transaction ended, on the wall clock. */
  private syncedAt = 0
  private timer: Timer | undefined
  private beat: number | undefined
  private hasWarned = false

  constructor(
    private readonly client: Client,
    private readonly settings: Settings,
  ) {
    const { key, storage } = settings
    const { locks } = this
    const cache = (this.cache = cacheOf(client))
    const write = (): Promise<void> => this.sync.transact()
    const calls = (this.calls = new Calls(client, settings.endpoints, settings.header, settings.idempotencyKey))
    const channel = (this.channel = openChannel<Message>(key, (message) => this.hear(message)))
    const ledger = (this.ledger = new Ledger({
      creates: (item) => !!calls.idOf(item),
      onRealId: (id, realId) => emit(cache, 'renamed', id, realId),
    }))
    this.maxAttempts = settings.maxAttempts
    this.page = watchPage((isAwake) => this.followPage(isAwake))
    this.storage = storage ? textStorage(key, storage, locks) : databaseStorage(key, write)
    this.display = new Display(cache, ledger, calls, { hasChannel: !!channel, write })
    this.sync = new Sync(ledger, this.storage, {
      keepsPlaces: !!locks,
      awake: () => (this.page.isAwake ? undefined : new Promise((resolve) => (this.wake = resolve))),
      onStoring: (item) => this.onStoring(item),
      onFound: (item) => this.onFound(item),
      onWrite: () => this.post({ wrote: true }),
      onDone: () => {
        this.syncedAt = Date.now()
        this.firstLeaders ??= this.sync.head.senders.map(([, token]) => token)
        this.leftovers?.clear()
        this.onChange()
      },
      warn: (problem) => this.warn(problem),
    })
    if (!locks || !channel) {
      const effect = storage && !locks ? 'its storage serves one tab' : 'tabs take a few seconds to follow each other'
      console.warn(`fetchwell: the outbox has no ${locks ? 'BroadcastChannel' : 'Web Locks'} here, so ${effect}.`)
    }

    // A storage of the app's own may have been chosen to keep items out of `localStorage`.
    if (!storage || (typeof Storage === 'function' && storage instanceof Storage && storage === localStorage))
      this.leftovers = new Leftovers(key)
    const follow = (isWanted: boolean): void =>
      (['online', 'focus', 'visibilitychange'] as const).forEach((type) => listen(type, this, isWanted))
    const onStorage = (event: Event): void => {
      if ((event as StorageEvent).key?.startsWith(`${key} left `)) this.collectLeftovers()
      // Another tab's write may have changed the owner.
      this.onChange()
    }
    follow(true)
    this.undos = [() => follow(false), extend(cache, this), on(globalThis, 'storage', onStorage)]
    this.collectLeftovers()
    void write()
  }

  stop(): void {
    for (const undo of this.undos!) undo()
    this.undos = undefined
    this.display.hide('Its outbox was removed.')
    this.onChange()
    void this.sync.finish().then(() => {
      this.held.forEach((release) => release())
      this.channel?.close()
      this.page.stop()
      this.storage.close()
    })
  }

  /** Brings the display and the senders into step with the ledger and the owner. */
  onChange(): void {
    const { ledger, senders, display, sync } = this
    const owner = this.readOwner()
    const isNewOwner = owner !== display.owner
    if (isNewOwner) {
      const ownerOfShown = display.owner ?? [...display.shown.keys()][0]?.row.owner
      if (ownerOfShown !== undefined && ownerOfShown !== owner) display.hide(NEW_OWNER)
      display.owner = owner
    }
    const touched = [...(isNewOwner ? new Set([...ledger.items.values(), ...ledger.touched]) : ledger.touched)]
    ledger.touched.clear()
    batch(() => {
      if (touched.length || isNewOwner) this.settings.onChange(touched)
      display.present(touched)
    })
    display.saveIfDue()
    for (const [item, release] of this.held) if (hasEnded(item) && this.held.delete(item)) release()

    if (owner !== undefined && this.firstLeaders && !senders.has(owner)) {
      const { locks, storage, channel } = this
      // Without a lock to tell, a leader from before this tab opened has most likely gone.
      const isOld = !locks && sync.head.senders.some(([, token]) => this.firstLeaders!.includes(token))
      const patience = !isOld ? PATIENCE : !storage.isShared ? 0 : channel ? 1 : 2
      senders.set(owner, new Sender(this, new Leadership(sync, locks, this.settings.key, owner, patience), owner))
      if (sync.head.senders.length) this.post({ ping: owner })
    }
    for (const sender of senders.values())
      sender.follow(!this.page.isAwake ? 'asleep' : this.undos ? 'awake' : 'stopped')

    const isBusy = ledger.items.size || display.awaited.size || (this.storage.isShared && !this.channel)
    if (isBusy && this.undos) this.timer ??= inBackground(() => this.tick(), TICK)
    else this.timer = void clearTimeout(this.timer)
  }

  /** It first applies a reset that this tab has missed. */
  private readOwner(): string | undefined {
    const waiting = this.undos && catchUp(this.client)
    void waiting?.then(() => this.onChange())
    this.isCatchingUp = !!waiting
    return this.undos && !waiting ? this.settings.currentOwner() : undefined
  }

  private warn(problem: unknown): void {
    if (!this.hasWarned) console.warn(`fetchwell: outbox could not use "${this.settings.key}": ${messageOf(problem)}`)
    this.hasWarned = true
  }

  // What the app asks for. Each change shows at once, and is then stored.

  private find(id: string): Item | undefined {
    const item = this.ledger.items.get(id)
    return item?.row.owner && item.row.owner !== this.settings.currentOwner() ? undefined : item
  }

  /** Makes a change now, and again on the latest state, of which this tab may not know all yet. */
  private changeTwice(work: () => void): void {
    work()
    void this.sync.transact(work)
  }

  discard(id: string, reason: string | undefined): void {
    const { ledger, display } = this
    const first = this.find(id)
    if (!first) return
    const family = ledger.family(first)
    this.changeTwice(() => ledger.discard(first))
    batch(() => family.forEach((item) => display.abort(item, reason, 'this tab')))
    this.onChange()
  }

  retry(id: string): void {
    const { ledger, calls, sync } = this
    const first = this.find(id)
    if (!first) return
    if (first.state === 'unreadable') sync.distrust()
    const failed = isWaiting(first) ? [] : ledger.family(first).filter((item) => !isWaiting(item) && calls.knows(item))
    for (const item of calls.knows(first) ? failed : [])
      ledger.change(
        item,
        afterRetry(item.row, () => calls.newKey() ?? uniqueId()),
      )
    void sync.transact()
    this.onChange()
  }

  resume(): void {
    this.unpause(this.settings.currentOwner() ?? '')
    this.onPageEvent()
    this.onChange()
  }

  /** Ends the pause after a 401, for one owner or for all. */
  private unpause(owner?: string): void {
    const { ledger } = this
    for (const sender of this.senders.values()) sender.resume()
    this.changeTwice(() => {
      for (const item of ledger.attempted)
        if (item.row.isPaused && this.calls.knows(item) && item.row.owner === (owner ?? item.row.owner))
          ledger.change(item, { isPaused: false })
    })
  }

  // The cache

  isQueued(requestId: string): boolean {
    return this.ledger.items.has(requestId)
  }

  update(next: UpdateOpener, plan: UpdatePlan): UpdateOpener {
    return (update, settle) => {
      const { ledger, calls, display } = this
      const { maxItems } = this.settings
      const name = calls.nameOf(plan.source)
      if (name !== undefined) this.onChange()
      // As an ordinary update, a call of the former user would go with the next one's credentials.
      const owner = this.isCatchingUp ? this.settings.currentOwner() : display.owner
      if (name === undefined || owner === undefined) return next(update, settle)
      if (ledger.items.size >= maxItems && ledger.itemsOf(owner).length >= maxItems)
        throw new UsageError(`${update.call.label} cannot be queued: the outbox is full, at maxItems (${maxItems}).`)

      const id = `${this.idPrefix}-${++this.count}`
      const key = calls.newKey(update.options.headers) ?? id
      const found: Findings = {}
      const [request, localOptions] = splitCall(plan, update)
      const row = { format: FORMAT, id, owner, name, request: pack(request, found), key, attempts: 0, strikes: 0 }
      const isVolatile = found.isInexact || (found.hasBytes && !this.storage.isDatabase)
      const item = ledger.create({ ...row, status: 'queued' }, 'here', { isVolatile, hasBytes: found.hasBytes })
      calls.localOptions.set(item, localOptions)
      const described = calls.describe(item)
      if (described instanceof Error) throw described
      const add = (): void => {
        this.sync.add(item, found)
        if (!this.page.isAwake) this.leftovers?.leave(item)
        this.onChange()
      }
      const abort = (reason?: string): void => {
        // After a reset the run has been settled for the app, and its item is no longer the run's to delete.
        if (!calls.localOptions.has(item)) return
        this.discard(id, reason)
        if (!hasEnded(item)) display.abort(item, reason, 'this tab')
      }
      return { ...display.open(item, described, settle, add), abort }
    }
  }

  fields<Fields>(fields: Fields): Fields {
    const { ledger } = this
    return ledger.fates.size ? swapFields(fields, (text) => ledger.realId(text) ?? text) : fields
  }

  /** Another tab may have sent an item that this one takes for unsent. Storage says so before the request goes out. */
  attempt(next: Attempt<Outcome>, job: Job | undefined): Attempt<Outcome> {
    if (!job || job.isUpdate || !this.storage.isShared) return next
    return (done) =>
      next((outcome) => {
        const [first] = this.display.shown.keys()
        if (!first || first.state === 'new' || 'error' in outcome) return done(outcome)
        // A storage that hangs must not stop the app's reads.
        void new Promise<void>((resolve) => this.sync.transact().then(afterLongWait(resolve)).then(resolve)).then(() =>
          done(outcome),
        )
      })
  }

  arrived(entry: Entry, isFirst: boolean, origin: Origin): void {
    const { display } = this
    const { owner } = display
    // This may be a render, so others hear of it a moment later.
    const tellLater = withoutNotifying(() => {
      if (isFirst && display.shown.size && owner !== this.settings.currentOwner()) display.hide(NEW_OWNER)
      display.arrived(entry, isFirst && origin === 'storage')
    })
    if (owner === display.owner && !display.unsaved.size) return
    void Promise.resolve().then(() => {
      tellLater()
      this.onChange()
    })
  }

  /** Nothing is shown again before the next transaction, by when the app has said who the owner is. */
  reset(): void {
    this.isCatchingUp = sessions.has(this.client)
    this.display.hide('The client was reset.')
    this.unpause()
    this.settings.onChange([])
  }

  // The page

  onPageEvent(type?: string): void {
    if (type === 'visibilitychange' && isHidden()) return this.display.save()
    for (const sender of this.senders.values()) sender.wake()
    void this.sync.transact()
  }

  private followPage(isAwake: boolean): void {
    if (isAwake) {
      this.wake?.()
      this.collectLeftovers()
      this.onPageEvent()
    } else for (const item of this.ledger.unstored) this.leftovers?.leave(item)
    this.onChange()
  }

  private collectLeftovers(): void {
    const { ledger } = this
    this.leftovers?.collect((row) => {
      if (!ledger.items.has(row.id) && !ledger.ended.has(row.id)) this.sync.add(ledger.create(row, 'elsewhere'))
      return ledger.items.get(row.id)
    })
  }

  // The senders

  sendable(owner: string): Item | undefined {
    const item = owner === this.display.owner ? this.ledger.next(owner) : undefined
    const isReady = item && item.state !== 'new' && item.state !== 'missing' && !item.row.isPaused
    return isReady && this.calls.knows(item) ? item : undefined
  }

  jobOf(item: Item): Job | undefined {
    return this.display.shown.get(item)?.job
  }

  maySend(owner: string): boolean {
    emit(this.cache, 'sending')
    // A tab that was stopped since it last read storage may have been replaced.
    return Math.abs(Date.now() - this.syncedAt) < PATIENCE * TICK && owner === this.readOwner()
  }

  onDelivered(item: Item, { data, meta }: Outcome, delivery: Delivery): void {
    const { status, headers } = meta as Response
    const answer: Answer = { data, status, headers: [...headers] }
    const { row } = item
    this.display.delivered(item, delivery)
    this.ledger.deliver(item, answer, pack(delivery.realId ?? null))
    this.post({ delivered: item.isVolatile ? { ...row, request: undefined } : row, answer })
    void this.sync.transact()
  }

  private tick(): void {
    const { sync, channel } = this
    const wanted = [...this.senders].filter(([, { leadership }]) => leadership.isWanted)
    const look = (): void => {
      const { beat = 0 } = sync.head
      this.timer = undefined
      for (const [owner, { leadership }] of wanted) {
        if (leadership.confirm()) {
          if (!channel && this.storage.isShared) sync.setHead({ beat: beat + 1 })
        } else if (beat !== (this.beat ?? beat)) leadership.hear()
        else {
          leadership.tick()
          this.post({ ping: owner })
        }
      }
      this.beat = beat
    }
    this.display.tick()
    if (wanted.length || !channel || this.ledger.unstored.size) return void sync.transact(look)
    look()
    this.onChange()
  }

  // Other tabs

  private post(message: Message): void {
    this.channel?.post({ ...message, from: this.sync.head.id })
  }

  private hear({ from, wrote, delivered, answer, ping, pong }: Message): void {
    const { ledger, sync, senders } = this
    if (!this.undos) return
    if (wrote) void sync.transact()
    if (from === sync.head.id) {
      if (senders.get(ping!)?.leadership.isLeader) this.post({ pong: ping })
      senders.get(pong!)?.leadership.hear()
    }
    if (!isRow(delivered) || !answer) return
    const take = (): boolean => {
      const item = ledger.items.get(delivered.id) ?? ledger.ended.get(delivered.id)
      if (item) ledger.hear(item, answer)
      return !!item || ledger.ended.has(delivered.id)
    }
    if (take()) return this.onChange()
    void sync.transact(() => {
      if (take() || from !== sync.head.id) return
      // It came and went between two looks at the storage.
      const item = ledger.create(delivered, 'elsewhere', {
        order: (ledger.next(delivered.owner)?.order ?? tick()) - 0.5,
      })
      ledger.hear(item, answer)
      ledger.end(item, 'delivered')
    })
  }

  private onStoring(item: Item): void {
    const leadership = this.senders.get(item.row.owner)?.leadership
    if (!this.channel && leadership?.stored && !leadership.isLeader) this.sync.setHead({ hasListener: true })
    if (!item.isVolatile || this.held.has(item)) return
    const released = new Promise<void>((resolve) => this.held.set(item, resolve))
    this.locks?.request(this.lockOf(item), {}, () => released).catch(() => {})
  }

  private onFound(item: Item): void {
    if (isPlaceholder(item)) {
      // It keeps its place for as long as the tab that has its request is open.
      const drop = (): void => void this.sync.transact(() => hasEnded(item) || this.ledger.end(item, 'discarded', true))
      if (this.locks) this.locks.request(this.lockOf(item), { mode: 'shared' }, drop).catch(() => {})
      else drop()
    } else if (!this.calls.knows(item))
      this.warn(`${item.row.name} is from another version of the app, and is left for that`)
  }

  private lockOf({ row }: Item): string {
    return `${this.settings.key} item ${row.id}`
  }
}
