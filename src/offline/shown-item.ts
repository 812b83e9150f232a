// An item as the cache sees it: an ordinary update, whose patches reach further and whose answer comes from the outbox.

import { tick } from '../base/clock'
import { safely } from '../base/errors'
import { announce, concludeUpdate, createJob, endJob, enlist, holdPatches, included } from '../extend'
import { markStale, rewrite, showOptimistic } from '../extend'
import type { AnyUpdateOptions, Cache, Entry, HeldPatches, Job, Linker, Update, Updater } from '../extend'
import type { Delivery } from './calls'
import { hasEnded, type Item, type Ledger } from './ledger'
import { swapIn, withoutTwins } from './temporary-ids'

/** It must be more than the deliveries that wait for one save of the cache. */
const MAX_INCLUDED = 50

export interface Ending extends Delivery {
  /** Who has ended the item. With `'nobody'`, it is only taken out of view. */
  by: 'this tab' | 'another tab' | 'nobody'
  /** What its patches cover may differ from the server's data, and is read again. */
  isUnsure?: boolean
}

/** What is left of a call in the tab that made it. */
export interface Caller {
  options: AnyUpdateOptions
  settle(ending: Ending, wait?: Promise<unknown>): void
}

export interface ShownHost {
  cache: Cache
  ledger: Pick<Ledger, 'realId' | 'family'>
  /** When each entry last got data, on the logical clock. */
  arrivals: WeakMap<Entry, number>
  /** Whether a read of an entry would be wasted, as under the patch of the item that goes next. */
  defers(entry: Entry): boolean
  shown: Map<Item, ShownItem>
}

export class ShownItem {
  readonly job: Job
  patches!: HeldPatches
  /** Some patch of it has no `replay`, and so will keep answers out. */
  isBarrier = false
  /** Some patch lies on data that may include it, and so gives something else once more is known of its id. */
  isInDoubt = false
  private covered!: Entry[]
  /** The row and the place that the patches were made from. */
  private laid!: [request: unknown, order: number]
  private ending: Ending | undefined
  private swap: ((data: unknown, seen?: Map<unknown, unknown>) => unknown) | undefined

  constructor(
    private readonly host: ShownHost,
    private readonly item: Item,
    private update: Update,
    readonly caller?: Caller,
  ) {
    const end = (ending: Delivery): void => this.end({ by: 'this tab', ...ending })
    this.job = createJob(host.cache, update.call, 'update', end, update.input, item.row.id)
    this.hold(item.order)
    host.shown.set(item, this)
  }

  /** Shows its patches. What `optimistic` throws is passed on. */
  show(): void {
    if (!this.job.ended) enlist(this.job)
    showOptimistic(this.update, this.item.row.id, this.patches)
  }

  /** Follows a change of the item. Without `describe`, its patches stay as they were made. */
  follow(describe?: () => Update | Error): void {
    const { patches, laid, item } = this
    const update = (item.row.request !== laid[0] || item.order !== laid[1]) && describe?.()
    if (update && !(update instanceof Error)) {
      this.update = update
      // The new ones first, so that no entry is uncovered meanwhile.
      this.hold(item.order)
      safely(() => showOptimistic(update, item.row.id, this.patches))
      patches.lift().forEach(markStale)
    }
    this.patches.readmit().forEach(markStale)
    if (item.row.attempts) announce(this.job)
  }

  finish(ending: Ending): void {
    const { state, row } = this.item
    if (ending.by !== 'nobody' && (state === 'delivered' || ending.isUnsure || row.attempts)) announce(this.job)
    endJob(this.job, ending)
  }

  /** After its delivery, patches a stored copy from before. */
  coverRestored(entry: Entry): void {
    this.hold(tick(), entry)
    safely(() => this.show())
    this.patches.keep()
    this.markIncluded()
  }

  private hold(since: number, only?: Entry): void {
    const { item, update, job } = this
    this.covered = []
    this.laid = [item.row.request, item.order]
    this.patches = holdPatches(this.host.cache, {
      label: update.call.label,
      requestId: item.row.id,
      params: update.options.params,
      since,
      coversLater: true,
      admits: (origin) =>
        this.ending
          ? origin !== 'storage' && !job.announced
          : origin === 'storage' || (item.state !== 'delivered' && item.row.sentAt === undefined),
      adapt: (entry, updater, replays) => (only && entry !== only ? undefined : this.adapt(entry, updater, replays)),
    })
  }

  /** Whether an entry's data came after the item had gone out. Within one ms, the logical clock decides. */
  private mayBeIn(entry: Entry): boolean {
    const { item } = this
    const { sentAt } = item.row
    // One that has ended may have gone out at any time, without this tab seeing it.
    if (sentAt === undefined) return hasEnded(item)
    if (entry.updatedAt !== sentAt) return entry.updatedAt > sentAt
    return item.origin === 'earlier' || this.host.arrivals.get(entry)! > item.order
  }

  private adapt(entry: Entry, update: Updater, replays: boolean): Updater | undefined {
    const { item } = this
    const { ledger } = this.host
    if (included.get(entry)?.includes(item.row.id)) return
    const isInDoubt = !replays && this.mayBeIn(entry)
    // Clocks are coarse, and answers land beneath a replayed patch. A real id tells for certain whether the row is there.
    const looksForId =
      isInDoubt || ledger.realId(item.row.id) !== undefined || (replays && 'idOf' in this.update.options)
    if (isInDoubt) markStale(entry)
    this.isInDoubt ||= looksForId
    this.isBarrier ||= !replays
    this.covered = this.covered.concat(entry)
    return (data, page) => {
      let next = update(data, page)
      const realId = looksForId ? ledger.realId(item.row.id) : undefined
      if (next !== undefined && (isInDoubt || realId !== undefined)) {
        const keepsGuess = realId === undefined && ledger.family(item).length > 1
        const once = (old: unknown, patched: unknown): unknown =>
          withoutTwins(old, patched, { realId, body: this.update.options.body, keepsGuess })
        next = entry.pages ? (next as unknown[]).map((one, at) => once((data as unknown[])[at], one)) : once(data, next)
      }
      // Over an update that is still pending, it stays a layer after its delivery.
      return this.swap ? this.swap(next) : next
    }
  }

  private markIncluded(): void {
    for (const entry of new Set(this.covered))
      included.set(entry, [...(included.get(entry) ?? []), this.item.row.id].slice(-MAX_INCLUDED))
  }

  private end(ending: Ending): void {
    const { host, update, job, patches, item, caller } = this
    const { by, realId, error, received } = (this.ending = ending)
    const { id } = item.row
    const isApplied = item.state === 'delivered' && by !== 'nobody'
    // The endpoint's callbacks run in the tab that has ended the item, and a hook's in the tab that has its run.
    const callbacks = by === 'this tab' ? update.options : by === 'another tab' ? caller?.options : undefined
    // Without the answer there is nothing to hand to `onSuccess` or to the entity tables.
    const hasAnswer = 'received' in ending
    const normalize = hasAnswer ? update.options.normalize : undefined
    const { onSuccess, onError, onSettled } = callbacks ?? {}
    const invalidates = by !== 'nobody' && update.options.invalidates
    const own = { onSuccess: hasAnswer ? onSuccess : undefined, onError, onSettled, normalize, invalidates }
    if (isApplied && this.isInDoubt) patches.replay()
    const wait = concludeUpdate({ ...update, options: { ...update.options, ...own } }, job, patches, ending, {
      isApplied,
      isQuiet: !callbacks,
      // Only this tab knows what the call's own hook invalidates.
      isLocal: !caller?.options.invalidates,
      defers: host.defers,
      beforeReload: (due) => {
        if (isApplied) this.markIncluded()
        if (ending.isUnsure || (isApplied && !hasAnswer)) for (const entry of this.covered) due.add(entry)
        if (realId === undefined || realId === id) return
        const seen = new Map<unknown, unknown>()
        this.swap = (data, known) => swapIn(data, (text) => (text === id ? realId : text), known)
        // The patches above do not mind, as those that use the id are laid again.
        rewrite(host.cache, (data) => this.swap!(data, seen))
        patches.replay()
        // The swap wrote the patch's guess of the entity over the server's.
        if (!error) (normalize as Linker | undefined)?.absorb(host.cache, received, tick())
      },
    })
    host.shown.delete(item)
    caller?.settle(ending, wait)
  }
}
