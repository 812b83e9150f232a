// What a tab shows of the ledger: one owner's items as updates in the cache, and how each of them ends there.

import { tick } from '../base/clock'
import { safely } from '../base/errors'
import { abortOutcome, batch, type Cache, type Entry } from '../extend'
import type { Calls, Delivery } from './calls'
import { hasEnded, isWaiting, type Item, type Ledger } from './ledger'
import { pack, thrownHere, unpackError } from './packing'
import { type Ending, ShownItem, type ShownHost } from './shown-item'

export const DISCARDED = 'It was discarded.'

/** How many ticks to wait for a message from the tab that had an item's answer. */
const ANSWER_TICKS = 3
/** How many deliveries share one save of the cache. */
const MAX_UNSAVED = 25

export class Display implements ShownHost {
  /** Whose items are shown. */
  owner: string | undefined
  readonly arrivals = new WeakMap<Entry, number>()
  readonly shown = new Map<Item, ShownItem>()
  /** The items that wait for a message, with the ticks that are left. */
  readonly awaited = new Map<Item, number>()
  /** The answers to this tab's own requests. */
  readonly deliveries = new WeakMap<Item, Delivery>()
  /** Deliveries that the cache's stored copy may not have. They keep their rows, and cover what is restored. */
  readonly unsaved = new Map<Item, ShownItem | undefined>()
  /** Those of them for which no save has begun. */
  private readonly toSave: Item[] = []
  private readonly seen = new WeakSet<Item>()
  /** The delivered items that cached data still has under their temporary ids, and the items that changed meanwhile. */
  private readonly renaming = new Set<Item>()
  private readonly postponed = new Set<Item>()

  constructor(
    readonly cache: Cache,
    readonly ledger: Ledger,
    private readonly calls: Calls,
    private readonly hasChannel: boolean,
    private readonly onReleased: () => unknown,
  ) {}

  abort(item: Item, reason: string | undefined, by: Ending['by']): void {
    const shown = this.shown.get(item)
    shown?.finish({ ...abortOutcome(shown.job.call.label, reason), by, isUnsure: item.state === 'dropped' })
  }

  /** Takes every item out of view, and settles their runs as aborted. */
  hide(reason: string): void {
    this.owner = undefined
    this.renaming.clear()
    this.calls.localOptions = new WeakMap()
    for (const item of this.unsaved.keys()) this.unsaved.set(item, undefined)
    batch(() => [...this.shown.keys()].reverse().forEach((item) => this.abort(item, reason, 'nobody')))
  }

  /** Follows the changes of these items. Call it in a batch. */
  present(items: Item[]): void {
    for (const item of items.filter(hasEnded).sort((a, b) => a.order - b.order)) this.conclude(item)
    for (const item of items) if (!hasEnded(item)) this.follow(item)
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
  save(mayWait?: boolean): void {
    const { toSave, ledger } = this
    if (!toSave.length) return
    const savers = [...this.cache.extensions].filter(({ save }) => save)
    const next = mayWait && savers.length && toSave.length < MAX_UNSAVED && ledger.next(this.owner)
    // A save may write the whole cache, so it waits for the deliveries that are about to follow.
    if (next && !next.row.error) return
    const items = toSave.splice(0)
    const release = (): void => {
      for (const item of items) if (this.unsaved.delete(item)) ledger.release(item)
      this.onReleased()
    }
    const saves = savers.flatMap((saver) => saver.save!() ?? [])
    if (saves.length) void Promise.all(saves).then(release)
    else release()
  }

  defers = (entry: Entry): boolean => {
    const next = this.ledger.next(this.owner)
    const shown = this.shown.get(next!)
    return !!shown?.isBarrier && !next!.row.isPaused && shown.patches.covers(entry)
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
    if (update && !(update instanceof Error)) safely(() => new ShownItem(this, item, update).show())
    return shown.get(item)
  }

  private follow(item: Item): void {
    const { awaited, seen, shown } = this
    const error = item.row.error!
    const isFirst = !seen.has(item)
    seen.add(item)
    if (item.state !== 'missing') awaited.delete(item)
    else if (!awaited.has(item)) awaited.set(item, ANSWER_TICKS)
    // One that has failed before this tab saw it may still have changed the server's data.
    if (isWaiting(item) || (isFirst && item.origin === 'elsewhere')) this.show(item)
    const by = thrownHere.has(error) ? 'this tab' : 'another tab'
    if (!isWaiting(item)) return shown.get(item)?.finish({ error: unpackError(error), by })
    this.refresh(item)
    for (const id of isFirst ? item.uses : []) {
      const creator = shown.get(this.ledger.items.get(id)!)
      if (creator?.isInDoubt) creator.patches.replay()
    }
  }

  private conclude(item: Item): void {
    const { awaited, unsaved, renaming, postponed, ledger, calls } = this
    const { answer, row } = item
    const ticks = awaited.get(item) ?? ANSWER_TICKS
    awaited.delete(item)
    if (item.state !== 'delivered') return this.abort(item, DISCARDED, 'another tab')
    if (unsaved.has(item) || !ledger.ended.get(row.id)) return
    const shown = this.show(item)
    const own = this.deliveries.get(item)
    this.refresh(item)
    if (calls.idOf(item)) renaming.add(item)
    if (shown?.caller && !answer && this.hasChannel && ticks > 0) return void awaited.set(item, ticks)

    const finish = (delivery: Delivery): void => {
      const realId = ledger.realId(row.id) ?? delivery.realId
      if (realId !== undefined) ledger.learn([row.id, pack(realId)])
      // One that was never shown as pending may be taken in out of its turn.
      shown?.finish({ ...delivery, realId, by: own ? 'this tab' : 'another tab', isUnsure: !this.seen.has(item) })
      this.toSave.push(item)
      renaming.delete(item)
      for (const later of renaming.size ? [] : postponed) {
        postponed.delete(later)
        this.refresh(later)
        this.shown.get(later)?.patches.replay()
      }
    }
    unsaved.set(item, shown)
    if (own || !answer || !shown) return finish(own ?? { data: null })
    const meta = { status: answer.status, headers: new Headers(answer.headers) }
    calls.check(item, { data: answer.data, meta }, (delivery) => batch(() => finish(delivery)), !shown.caller)
  }
}
