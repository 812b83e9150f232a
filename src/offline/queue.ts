// An outbox on one client. It joins the ledger, storage, the senders and the display to the cache, the page and other tabs.

import { tick, uniqueId } from '../base/clock'
import { blame, messageOf, safely, UsageError } from '../base/errors'
import { isHidden, listen } from '../base/page'
import { inBackground, type Timer } from '../base/timer'
import type { Client } from '../core'
import { batch, cacheOf, emit, extend, withoutNotifying } from '../extend'
import type { OpenUpdate, QueueExtension, Update, UpdateExtension, UpdatePlan } from '../extend'
import { afterLongWait, catchUp, on, openChannel, sessions, watchPage } from '../tabs'
import { type Calls, splitCall } from './calls'
import { DISCARDED, Display } from './display'
import { afterRetry } from './failures'
import { isRow, newRow, type Row } from './format'
import { Leadership, PATIENCE, TICK } from './leader'
import {
  type Answer,
  hasEnded,
  isDurable,
  isOf,
  isPlaceholder,
  isWaiting,
  type Item,
  Ledger,
  storedRow,
} from './ledger'
import { leftoversOf } from './leftovers'
import { type Findings, isLarge, pack } from './packing'
import { Sender } from './sender'
import { type Caller, ShownItem } from './shown-item'
import { stateOf } from './state'
import { databaseStorage } from './storage'
import { Sync } from './sync'
import { swapFields } from './temporary-ids'
import { textStorage } from './text-storage'
import type { Outbox, OutboxItem, OutboxOptions, OutboxState } from './types'

interface Settings extends Required<Pick<OutboxOptions, 'key' | 'maxAttempts' | 'maxItems'>> {
  storage: OutboxOptions['storage']
  currentOwner(): string | undefined
  onState(): void
}

export interface Queue extends Pick<Outbox, 'getState' | 'retry' | 'discard' | 'resume'> {
  /** Resolves once storing an item has been tried, with whether it is durable, or with nothing if it has ended. */
  whenPlaced(id: string): Promise<boolean | undefined>
  stop(): void
}

/** What tabs tell each other, in every release. @external */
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

export function startQueue(client: Client, calls: Calls, settings: Settings): Queue {
  const { key, storage: text, maxItems, maxAttempts, currentOwner } = settings
  const cache = cacheOf(client)
  const locks = globalThis.navigator?.locks as LockManager | undefined
  const idPrefix = uniqueId()
  const senders = new Map<string, Sender>()
  const views = new Map<Item, OutboxItem>()
  /** For each volatile item, the way to release the lock that tells other tabs that it is still in memory here. */
  const held = new Map<Item, () => void>()
  let count = 0
  let isStopped = false
  /** Another tab has had a reset, and `owner()` may still give the former user here. */
  let isCatchingUp = false
  let sleep: { over: Promise<void>; end(): void } | undefined
  /** When the last transaction ended, on the wall clock. */
  let syncedAt: number | undefined
  let state: [owner: string | undefined, OutboxState] | undefined
  let timer: Timer | undefined
  let hasWarned = false

  const transact = (change?: () => void): Promise<void> => sync.transact(change)
  const untilAwake = (): Promise<void> | undefined => sleep?.over
  const post = (message: Message): unknown => channel?.post({ ...message, from: sync.head.id })
  const lockOf = ({ row }: Item): string => `${key} item ${row.id}`
  const channel = openChannel<Message>(key, hear)
  const storage = text ? textStorage(key, text, untilAwake) : databaseStorage(key, transact)
  const ledger = new Ledger(calls, (id, realId) => emit(cache, 'renamed', id, realId))
  const display = new Display(cache, ledger, calls, !!channel, transact)
  // A storage of the app's own may have been chosen to keep items out of `localStorage`.
  const mayLeave = !text || (typeof Storage === 'function' && text instanceof Storage && text === localStorage)
  const leftovers = mayLeave ? leftoversOf(`${key} left `, ledger) : undefined

  const sync: Sync = new Sync(ledger, storage, {
    keepsPlaces: !!locks,
    untilAwake,
    warn,
    onWrite: () => post({ wrote: true }),
    onStoring(item) {
      const leadership = senders.get(item.row.owner)?.leadership
      if (!channel && leadership?.stored && !leadership.isLeader) sync.setHead({ hasListener: true })
      if (!item.isVolatile || held.has(item)) return
      const released = new Promise<void>((resolve) => held.set(item, resolve))
      locks?.request(lockOf(item), {}, () => released).catch(() => {})
    },
    onFound(item) {
      // A placeholder stays for as long as the tab that has its request is open.
      const drop = (): void => void transact(() => hasEnded(item) || ledger.end(item, 'discarded'))
      if (isPlaceholder(item)) void (locks?.request(lockOf(item), { mode: 'shared' }, drop).catch(() => {}) ?? drop())
      else if (!calls.knows(item)) warn(`${item.row.name} is from another version of the app, and is left for that`)
    },
    onDone() {
      syncedAt = Date.now()
      leftovers?.clear()
      for (const [item, end] of held) if (hasEnded(item) && !ledger.unwritten.has(item) && held.delete(item)) end()
      refresh()
    },
  })

  function maySend(owner: string): boolean {
    emit(cache, 'sending')
    // A tab that was stopped since it last read storage may have been replaced.
    return Math.abs(Date.now() - syncedAt!) < PATIENCE * TICK && owner === readOwner()
  }

  const onDelivered = (item: Item): unknown => post({ delivered: storedRow(item), answer: item.answer })
  const senderHost = { ledger, calls, maxAttempts, display, transact, refresh, maySend, onDelivered }

  function warn(problem: unknown): void {
    if (!hasWarned) console.warn(`fetchwell: outbox could not use "${key}": ${messageOf(problem)}`)
    hasWarned = true
  }

  /** It first applies a reset that this tab has missed. */
  function readOwner(): string | undefined {
    if (isStopped) return
    isCatchingUp = !!catchUp(client)?.then(refresh)
    return isCatchingUp ? undefined : currentOwner()
  }

  /** Brings the display and the senders into step with the ledger and the owner. */
  function refresh(): void {
    const owner = readOwner()
    if (owner !== display.owner) {
      if ((display.owner ?? [...display.shown.keys()][0]?.row.owner ?? owner) !== owner) display.hide(NEW_OWNER)
      display.owner = owner
      for (const item of ledger.items.values()) ledger.touched.add(item)
    }
    const touched = [...ledger.touched]
    ledger.touched.clear()
    for (const item of touched) views.delete(item)
    batch(() => {
      if (touched.length) state = void settings.onState()
      display.present(touched)
    })
    display.save(true)

    if (owner !== undefined && syncedAt !== undefined && !senders.has(owner)) {
      // Without a lock to tell, the leader that storage names has most likely closed.
      const patience = locks ? PATIENCE : !storage.isShared ? 0 : channel ? 1 : 2
      senders.set(owner, new Sender(senderHost, new Leadership(sync, locks, key, owner, patience)))
      if (sync.head.senders.length) post({ ping: owner })
    }
    for (const sender of senders.values()) sender.follow(sleep ? 'asleep' : isStopped ? 'stopped' : 'awake')
    const isBusy = ledger.items.size || display.awaited.size || (storage.isShared && !channel)
    if (isBusy && !isStopped) timer ??= inBackground(onTick, TICK)
    else timer = void clearTimeout(timer)
  }

  function onTick(): void {
    const wanted = [...senders].filter(([, { leadership }]) => leadership.role)
    const look = (): void => {
      timer = undefined
      for (const [ping, { leadership }] of wanted) if (leadership.tick(!channel && storage.isShared)) post({ ping })
    }
    display.tick()
    if (wanted.length || !channel || ledger.unstored.size) return void transact(look)
    look()
    refresh()
  }

  function hear({ from, wrote, delivered, answer, ping, pong }: Message): void {
    if (isStopped) return
    if (wrote) void transact()
    if (from === sync.head.id) {
      if (senders.get(ping!)?.leadership.isLeader) post({ pong: ping })
      senders.get(pong!)?.leadership.hear()
    }
    if (!isRow(delivered) || !answer) return
    const take = (): unknown => {
      const item = ledger.items.get(delivered.id) ?? ledger.ended.get(delivered.id)
      if (item) ledger.hear(item, answer)
      return item ?? ledger.ended.has(delivered.id)
    }
    if (take()) return refresh()
    void transact(() => {
      if (take() || !sync.headIds.has(from)) return
      // It came and went between two looks at the storage.
      const order = (ledger.next(delivered.owner)?.order ?? tick()) - 0.5
      ledger.end(ledger.create(delivered, 'elsewhere', { order, answer }), 'delivered')
    })
  }

  /** Makes a change now, and again on the latest state, of which this tab may not know all yet. */
  const changeTwice = (change: () => void): void => (change(), void transact(change))

  function discard(id: string, reason?: string): void {
    const first = ledger.items.get(id)
    if (!first || !isOf(first, currentOwner())) return
    const family = ledger.family(first)
    changeTwice(() => ledger.discard(first))
    batch(() => family.forEach((item) => display.abort(item, reason, 'this tab')))
    refresh()
  }

  /** Ends the pause after a 401, for one owner or for all. */
  function unpause(owner?: string): void {
    for (const sender of senders.values()) sender.wasResumed = true
    changeTwice(() => {
      for (const item of ledger.attempted)
        if (item.row.isPaused && item.row.owner === (owner ?? item.row.owner)) ledger.change(item, { isPaused: false })
    })
  }

  /** Makes an item of a call. */
  function open(name: string, owner: string, plan: UpdatePlan, update: Update, onEnd: Caller['settle']): OpenUpdate {
    if (ledger.items.size >= maxItems && ledger.itemsOf(owner).length >= maxItems)
      throw new UsageError(`${update.call.label} cannot be queued: the outbox is full, at maxItems (${maxItems}).`)
    const id = `${idPrefix}-${++count}`
    const found: Findings = {}
    const [request, options] = splitCall(plan, update)
    const row = newRow({ id, owner, name }, calls.newKey(update.options.headers) ?? id, pack(request, found))
    const isVolatile = found.isInexact || (found.hasBytes && !storage.isDatabase)
    const item = ledger.create(row, 'here', { isVolatile, found: !isVolatile && isLarge(found) ? found : undefined })
    calls.localOptions.set(item, options)
    const described = item.row === row ? update : calls.describe(item)
    if (described instanceof Error) throw described
    const shown = new ShownItem(display, item, described, {
      options,
      settle(ending, wait) {
        // A `retry` shows it again, with the endpoint's callbacks.
        options.onSuccess = options.onError = options.onSettled = undefined
        // Unless it is aborted or was never queued, the run settles once storage says the same.
        if (ending.aborted || !(hasEnded(item) || ledger.items.has(id))) onEnd(ending, wait)
        else void transact().then(() => safely(() => onEnd(ending, wait)))
      },
    })
    const { job } = shown
    return {
      job,
      begin() {
        // The job ends inside the batch, so that the patches before a throw are never seen.
        batch(() => {
          try {
            if (!job.ended) shown.show()
          } catch (cause) {
            shown.finish({ error: blame(`The optimistic callback of ${job.call.label} threw`, cause), by: 'this tab' })
          }
        })
        if (job.ended) return
        ledger.enter(item, 'new')
        if (sleep) leftovers?.leave()
        void transact()
        refresh()
      },
      abort(reason) {
        // After a reset the run has been settled for the app, and its item is no longer the run's to delete.
        if (calls.localOptions.has(item)) discard(id, reason)
        if (!hasEnded(item) && !job.ended) display.abort(item, reason, 'this tab')
      },
    }
  }

  const extension: UpdateExtension & QueueExtension = {
    isQueued: (id) => ledger.items.has(id),
    fields: (fields) => (ledger.fates.size ? swapFields(fields, (id) => ledger.realId(id) ?? id) : fields),
    update: (next, plan) => (update, onEnd) => {
      const name = calls.nameOf(plan.source)
      if (name !== undefined) refresh()
      // As an ordinary update, a call of the former user would go with the next one's credentials.
      const owner = isCatchingUp ? currentOwner() : display.owner
      return name === undefined || owner === undefined ? next(update, onEnd) : open(name, owner, plan, update, onEnd)
    },
    // Another tab may have sent an item that this one takes for unsent. Storage says so before the request goes out.
    attempt: (next, job) => (done) =>
      next((outcome) => {
        const [first] = job && !job.isUpdate && storage.isShared ? display.shown.keys() : []
        if (!first || first.state === 'new' || outcome.error) return done(outcome)
        // A storage that hangs must not stop the app's reads.
        void new Promise<void>((go) => transact().then(afterLongWait(go)).then(go)).then(() => done(outcome))
      }),
    arrived(entry, isFirst, origin) {
      const { owner } = display
      // This may be a render, so others hear of it a moment later.
      const tellLater = withoutNotifying(() => {
        if (display.shown.size && owner !== currentOwner()) display.hide(NEW_OWNER)
        display.arrived(entry, isFirst && origin === 'storage')
      })
      if (owner !== display.owner || display.unsaved.size) void Promise.resolve().then(tellLater).then(refresh)
    },
    // Nothing is shown again before the next transaction, by when the app has said who the owner is.
    reset() {
      isCatchingUp = sessions.has(client)
      display.hide('The client was reset.')
      unpause()
      settings.onState()
    },
  }

  function onPageEvent(type?: string): void {
    if (type === 'visibilitychange' && isHidden()) return display.save()
    for (const sender of senders.values()) sender.wake()
    leftovers?.collect()
    void transact()
  }

  const page = watchPage((isAwake) => {
    let end!: () => void
    sleep?.end()
    sleep = isAwake ? undefined : { over: new Promise((resolve) => (end = resolve)), end }
    if (isAwake) onPageEvent()
    else for (const prepare of [storage.sleep, leftovers?.leave]) prepare?.()
    refresh()
  })
  const listener = { onPageEvent }
  const followPage = (isWanted: boolean): void =>
    (['online', 'focus', 'visibilitychange'] as const).forEach((type) => listen(type, listener, isWanted))
  const removeExtension = extend(cache, extension)
  const stopListening = on(globalThis, 'storage', (event) => {
    if ((event as StorageEvent).newValue && (event as StorageEvent).key!.startsWith(`${key} left `)) onPageEvent()
    // Another tab's write may have changed the owner.
    refresh()
  })
  if (!locks || !channel) {
    const effect = text && !locks ? 'its storage serves one tab' : 'tabs take a few seconds to follow each other'
    console.warn(`fetchwell: the outbox has no ${locks ? 'BroadcastChannel' : 'Web Locks'} here, so ${effect}.`)
  }
  followPage(true)
  onPageEvent()

  return {
    discard: (id) => discard(id, DISCARDED),
    getState() {
      const owner = isCatchingUp ? undefined : currentOwner()
      // This may be a render, which must change nothing.
      if (owner !== display.owner) void Promise.resolve().then(refresh)
      if (!state || state[0] !== owner) state = [owner, stateOf(ledger, calls, views, owner)]
      return state[1]
    },
    async whenPlaced(id) {
      const item = ledger.items.get(id)
      while (item?.state === 'new') await transact()
      return item && !hasEnded(item) ? isDurable(item) : undefined
    },
    retry(id) {
      const first = ledger.items.get(id)
      if (!first || !isOf(first, currentOwner()) || isWaiting(first)) return
      if (first.state === 'unreadable') sync.mustReadAll = true
      for (const item of calls.knows(first) ? ledger.family(first) : [])
        if (!isWaiting(item)) ledger.change(item, afterRetry(item.row, calls))
      void transact()
      refresh()
    },
    resume() {
      unpause(currentOwner() ?? '')
      onPageEvent()
      refresh()
    },
    stop() {
      isStopped = true
      for (const undo of [removeExtension, stopListening, () => followPage(false)]) undo()
      display.hide('Its outbox was removed.')
      refresh()
      const close = (): void => [...held.values(), channel?.close, page.stop, storage.close].forEach((end) => end?.())
      void sync.finish().then(close)
    },
  }
}
