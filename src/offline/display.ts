// What a tab shows of the ledger: one owner's items as updates in the cache, and how each of them ends there.

import { tick } from '../base/clock'
import { blame, safely } from '../base/errors'
import { abortOutcome, batch, type Cache, type Entry, type OpenUpdate, type Update, type UpdateOpener } from '../extend'
import type { Calls, Delivery } from './calls'
import { hasEnded, isWaiting, type Item, type Ledger } from './ledger'
import { pack, thrownHere, unpackError } from './packing'
import { type Ending, ShownItem, type ShownHost } from './shown-item'

type Settle = Parameters<UpdateOpener>[1]

export const DISCARDED = 'It was discarded.'

/** How many ticks to wait for a message from the tab that had an item's answer. */
const ANSWER_TICKS = 3
/** How many deliveries share one save of the cache. */
const MAX_UNSAVED = 25

export interface DisplayHost {
  hasChannel: boolean
  /** Resolves once the ledger's changes have been written, or could not be. */
  write(): Promise<void>
}

export class Display implements ShownHost {
  /** Whose items are shown. */
  owner: string | undefined
  readonly arrivals = new WeakMap<Entry, number>()
  readonly shown = new Map<Item, ShownItem>()
  /** The items that wait for a message, with the ticks that are left. */
  readonly awaited = new Map<Item, number>()
  /** The delivered items whose change may not be in the cache's stored copy. They keep their rows, and cover what is restored. */
  readonly unsaved = new Map<Item, ShownItem | undefined>()
  /** Those of them for which no save has begun. */
  private toSave: Item[] = []
  /** The runs that have not settled. */
  private readonly runs = new Map<Item, Settle>()
  /** The answers to this tab's own requests. */
  private readonly deliveries = new WeakMap<Item, Delivery>()
  private readonly seen = new WeakSet<Item>()
  /** The delivered items that cached data still has under their temporary ids, and the items that changed meanwhile. */
  private readonly renaming = new Set<Item>()
  private readonly postponed = new Set<Item>()

  constructor(
    readonly cache: Cache,
    readonly ledger: Ledger,
    private readonly calls: Calls,
    private readonly host: DisplayHost,
  ) {}

  /** A new call. `onShown` is called unless it has been aborted, or its `optimistic` throws. */
  open(item: Item, update: Update, settle: Settle, onShown: () => void): Pick<OpenUpdate, 'job' | 'begin'> {
    const shown = new ShownItem(this, item, update)
    const { job } = shown
    this.shown.set(item, shown)
    this.runs.set(item, settle)
    const show = (): void => {
      try {
        shown.begin()
      } catch (cause) {
        const error = blame(`The optimistic callback of ${job.call.label} threw`, cause)
        shown.finish({ error, callbacks: update.options })
      }
    }
    return {
      job,
      begin() {
        // The job ends inside the batch, so that the patches before a throw are never seen.
        if (!job.ended) batch(show)
        if (!job.ended) onShown()
      },
    }
  }

  /** Notes the answer to this tab's own request. */
  delivered(item: Item, delivery: Delivery): void {
    this.deliveries.set(item, delivery)
  }

  abort(item: Item, reason: string | undefined, by: 'this tab' | 'another tab' | 'hiding'): void {
    const shown = this.shown.get(item)
    const isWithdrawn = by === 'hiding'
    shown?.finish({
      ...abortOutcome(shown.job.call.label, reason),
      callbacks: isWithdrawn ? undefined : this.callbacksOf(item, by === 'this tab'),
      isWithdrawn,
      isUnsure: item.state === 'dropped',
    })
  }

  /** Takes every item out of view, and settles their runs as aborted. */
  hide(reason: string): void {
    const items = [...this.shown.keys()].reverse()
    this.owner = undefined
    this.renaming.clear()
    this.calls.localOptions = new WeakMap()
    for (const item of this.unsaved.keys()) this.unsaved.set(item, undefined)
    batch(() => items.forEach((item) => this.abort(item, reason, 'hiding')))
  }

  /** Follows the changes of these items. Call it in a batch. */
  present(items: Item[]): void {
    for (const item of items.filter(hasEnded).sort((a, b) => a.order - b.order)) this.conclude(item)
    for (const item of items) if (!hasEnded(item)) this.follow(item)
  }

  saveIfDue(): void {
    const { length } = this.toSave
    const next = length && length < MAX_UNSAVED && this.ledger.next(this.owner)
    // A save may write the whole cache, so it waits for the deliveries that are about to follow.
    if (!next || next.row.error || ![...this.cache.extensions].some(({ save }) => save)) this.save()
  }

  arrived(entry: Entry, isRestored: boolean): void {
    this.arrivals.set(entry, tick())
    if (isRestored) for (const shown of this.unsaved.values()) shown?.coverRestored(entry)
  }

  tick(): void {
    for (const [item, ticks] of this.awaited) {
      this.awaited.set(item, ticks - 1)
      if (ticks > 1) continue
      if (item.state === 'missing') this.ledger.giveUp(item)
      else batch(() => this.conclude(item))
    }
    this.save()
  }

  /** The callbacks come first, the cache's stored copy next and the row last, so that a crash only repeats a step. */
  save(): void {
    const items = this.toSave.splice(0)
    if (!items.length) return
    const release = (): void => {
      for (const item of items) {
        this.unsaved.delete(item)
        this.ledger.release(item)
      }
      void this.host.write()
    }
    const saves = [...this.cache.extensions].flatMap((extension) => extension.save?.() ?? [])
    if (saves.length) void Promise.all(saves).then(release)
    else release()
  }

  defers = (entry: Entry): boolean => {
    const next = this.ledger.next(this.owner)
    return !!next && !next.row.isPaused && !!this.shown.get(next)?.covered.get(entry)
  }

  /** Its run settles once storage says the same. */
  onEnd(item: Item, ending: Ending, wait?: Promise<unknown>): void {
    const { localOptions } = this.calls
    const settle = this.runs.get(item)
    this.shown.delete(item)
    if (!this.runs.delete(item)) return
    // A `retry` shows it again, with the endpoint's callbacks.
    const { onSuccess, onError, onSettled, ...rest } = localOptions.get(item) ?? {}
    if (localOptions.has(item)) localOptions.set(item, rest)
    if (ending.aborted || !this.seen.has(item)) settle!(ending, wait)
    else void this.host.write().then(() => safely(() => settle!(ending, wait)))
  }

  /** The endpoint's run in the tab that has ended the item, and a hook's in the tab that has its run. */
  private callbacksOf(item: Item, hasEndedHere: unknown): Ending['callbacks'] {
    if (hasEndedHere) return this.shown.get(item)?.update.options
    return this.runs.has(item) ? this.calls.localOptions.get(item) : undefined
  }

  private refresh(item: Item): void {
    const { renaming, calls } = this
    if (renaming.size) this.postponed.add(item)
    this.shown.get(item)?.follow(renaming.size ? undefined : () => calls.describe(item))
  }

  /** Shows an item that was not made here, or no longer has its run. */
  private show(item: Item): ShownItem | undefined {
    const { shown, calls } = this
    const update = !shown.has(item) && item.row.owner === this.owner && calls.knows(item) && calls.describe(item)
    if (update && !(update instanceof Error)) {
      shown.set(item, new ShownItem(this, item, update))
      safely(() => shown.get(item)!.begin())
    }
    return shown.get(item)
  }

  private follow(item: Item): void {
    const { awaited, seen, ledger } = this
    const { error } = item.row
    const isFirst = !seen.has(item)
    seen.add(item)
    if (item.state !== 'missing') awaited.delete(item)
    else if (!awaited.has(item)) awaited.set(item, ANSWER_TICKS)
    if (isWaiting(item)) {
      this.show(item)
      this.refresh(item)
      for (const id of isFirst ? item.uses : []) {
        const creator = this.shown.get(ledger.items.get(id)!)
        if (creator?.isInDoubt) creator.replay()
      }
      return
    }
    // One that has failed before this tab saw it may still have changed the server's data.
    const shown = isFirst && item.origin === 'elsewhere' ? this.show(item) : this.shown.get(item)
    shown?.finish({ error: unpackError(error!), callbacks: this.callbacksOf(item, thrownHere.has(error!)) })
  }

  private conclude(item: Item): void {
    const { awaited, unsaved, renaming, postponed, ledger, calls } = this
    const { id } = item.row
    const { answer } = item
    const ticks = awaited.get(item) ?? ANSWER_TICKS
    awaited.delete(item)
    if (item.state !== 'delivered') return this.abort(item, DISCARDED, 'another tab')
    if (unsaved.has(item) || !ledger.ended.get(id)) return
    const isCaller = this.runs.has(item)
    const shown = this.show(item)
    const own = this.deliveries.get(item)
    this.refresh(item)
    if (calls.idOf(item)) renaming.add(item)
    if (isCaller && !answer && this.host.hasChannel && ticks > 0) return void awaited.set(item, ticks)

    const finish = (delivery: Delivery): void => {
      const realId = ledger.realId(id) ?? delivery.realId
      const callbacks = this.callbacksOf(item, own)
      if (realId !== undefined) ledger.learn([id, pack(realId)])
      // One that was never shown as pending may be taken in out of its turn.
      shown?.finish({ ...delivery, realId, callbacks, isDelivered: true, isUnsure: !this.seen.has(item) })
      this.toSave.push(item)
      renaming.delete(item)
      for (const later of renaming.size ? [] : postponed) {
        postponed.delete(later)
        this.refresh(later)
        this.shown.get(later)?.replay()
      }
    }
    unsaved.set(item, shown)
    if (own || !answer || !shown) return finish(own ?? { data: null })
    const meta = { status: answer.status, headers: new Headers(answer.headers) }
    calls.check(item, { data: answer.data, meta }, (delivery) => batch(() => finish(delivery)), !isCaller)
  }
}
