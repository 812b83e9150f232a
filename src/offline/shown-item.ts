// An item as the cache sees it: an ordinary update, whose patches reach further and whose answer comes from the outbox.

import { tick } from '../base/clock'
import { safely } from '../base/errors'
import {
  announce,
  type AnyUpdateOptions,
  type Cache,
  concludeUpdate,
  createJob,
  endJob,
  enlist,
  type Entry,
  type HeldPatches,
  holdPatches,
  included,
  type Job,
  type Linker,
  markStale,
  rewrite,
  showOptimistic,
  type Update,
  type Updater,
} from '../extend'
import type { Delivery } from './calls'
import { hasEnded, type Item, type Ledger } from './ledger'
import { swapIn, withoutTwins } from './temporary-ids'

/** It must be more than the deliveries that wait for one save of the cache. */
const MAX_INCLUDED = 50

export interface Ending extends Delivery {
  isDelivered?: boolean
  /** Whose callbacks run. Without any, a failure is not reported either. */
  callbacks?: AnyUpdateOptions
  /** The item is only taken out of view. */
  isWithdrawn?: boolean
  /** What its patches cover may differ from the server's data, and is read again. */
  isUnsure?: boolean
}

export interface ShownHost {
  cache: Cache
  ledger: Pick<Ledger, 'realId' | 'family'>
  /** When each entry last got data, on the logical clock. */
  arrivals: WeakMap<Entry, number>
  /** Whether a read of an entry would be wasted, as under the patch of the item that goes next. */
  defers(entry: Entry): boolean
  /** `wait` is the promise of `onSettled`. */
  onEnd(item: Item, ending: Ending, wait?: Promise<unknown>): void
}

export class ShownItem {
  readonly job: Job
  /** The entries that its patches lie on, each with whether they keep answers out. */
  covered!: Map<Entry, boolean>
  /** Some patch lies on data that may include it, and so gives something else once more is known of its id. */
  isInDoubt = false
  private patches!: HeldPatches
  /** What the patches were made from. */
  private laid!: { request: unknown; order: number }
  private ending: Ending | undefined
  private isRenamed = false

  constructor(
    private readonly host: ShownHost,
    private readonly item: Item,
    public update: Update,
  ) {
    this.job = createJob(host.cache, update.call, 'update', (ending) => this.end(ending), update.input, item.row.id)
    this.hold(item.order)
  }

  /** Shows its patches. What `optimistic` throws is passed on. */
  begin(): void {
    enlist(this.job)
    this.show()
  }

  /** Follows a change of the item. Without `describe`, its patches stay as they were made. */
  follow(describe?: () => Update | Error): void {
    const { patches, laid, item } = this
    const update = (item.order !== laid.order || item.row.request !== laid.request) && describe?.()
    if (update && !(update instanceof Error)) {
      this.update = update
      // The new ones first, so that no entry is uncovered meanwhile.
      this.hold(item.order)
      safely(() => this.show())
      patches.lift().forEach(markStale)
    }
    this.patches.readmit().forEach(markStale)
    if (item.row.attempts) announce(this.job)
  }

  replay(): void {
    this.patches.replay()
  }

  finish(ending: Ending): void {
    if (!ending.isWithdrawn && (ending.isDelivered || ending.isUnsure || this.item.row.attempts)) announce(this.job)
    endJob(this.job, ending)
  }

  /** After its delivery, patches a stored copy from before. */
  coverRestored(entry: Entry): void {
    this.hold(tick(), entry)
    safely(() => this.show())
    this.markIncluded()
    this.patches.keep()
  }

  private hold(since: number, only?: Entry): void {
    const { item, update, job } = this
    this.covered = new Map()
    this.laid = { request: item.row.request, order: item.order }
    this.patches = holdPatches(this.host.cache, {
      label: update.call.label,
      requestId: item.row.id,
      params: update.options.params,
      since,
      coversLater: true,
      admits: (origin) => {
        if (this.ending) return origin !== 'storage' && !job.announced
        return origin === 'storage' || (item.state !== 'delivered' && item.row.sentAt === undefined)
      },
      adapt: (entry, updater, replays) => (only && entry !== only ? undefined : this.adapt(entry, updater, replays)),
    })
  }

  private show(): void {
    showOptimistic(this.update, this.item.row.id, this.patches)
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
    const { id } = item.row
    if (included.get(entry)?.includes(id)) return
    const { body, idOf } = this.update.options as AnyUpdateOptions & { idOf?: unknown }
    const isInDoubt = !replays && this.mayBeIn(entry)
    // Clocks are coarse, and answers land beneath a replayed patch. A real id tells for certain whether the row is there.
    const looksForId = ledger.realId(id) !== undefined || (replays && !!idOf)
    if (isInDoubt) markStale(entry)
    this.isInDoubt ||= isInDoubt || looksForId
    this.covered.set(entry, !replays || !!this.covered.get(entry))
    return (data, page) => {
      let next = update(data, page)
      const realId = isInDoubt || looksForId ? ledger.realId(id) : undefined
      if (next !== undefined && (isInDoubt || realId !== undefined)) {
        const likeness = { realId, body, keepsGuess: realId === undefined && ledger.family(item).length > 1 }
        next = entry.pages
          ? (next as unknown[]).map((one, index) => withoutTwins((data as unknown[])[index], one, likeness))
          : withoutTwins(data, next, likeness)
      }
      // Over an update that is still pending, it stays a layer.
      return this.isRenamed ? this.swap(next) : next
    }
  }

  private swap(data: unknown, seen?: Map<unknown, unknown>): unknown {
    const { id } = this.item.row
    return swapIn(data, (text) => (text === id ? this.ending!.realId : text), seen)
  }

  private markIncluded(): void {
    for (const entry of this.covered.keys())
      included.set(entry, [...(included.get(entry) ?? []), this.item.row.id].slice(-MAX_INCLUDED))
  }

  private end(ending: Ending): void {
    const { host, update, job, patches } = this
    const { isDelivered = false, callbacks, realId, error, received } = (this.ending = ending)
    // Without the answer there is nothing to hand to `onSuccess` or to the entity tables.
    const hasAnswer = 'received' in ending
    const options = {
      ...update.options,
      onSuccess: hasAnswer ? callbacks?.onSuccess : undefined,
      onError: callbacks?.onError,
      onSettled: callbacks?.onSettled,
      normalize: hasAnswer ? update.options.normalize : undefined,
      invalidates: !ending.isWithdrawn && update.options.invalidates,
    }
    if (isDelivered && this.isInDoubt) patches.replay()
    const wait = concludeUpdate({ ...update, options }, job, patches, ending, {
      isApplied: isDelivered,
      isQuiet: !callbacks,
      defers: host.defers,
      beforeReload: (due) => {
        if (isDelivered) this.markIncluded()
        if (ending.isUnsure || (isDelivered && !hasAnswer)) for (const entry of this.covered.keys()) due.add(entry)
        if (realId === undefined) return
        const seen = new Map<unknown, unknown>()
        this.isRenamed = true
        // The patches above do not mind, as those that use the id are laid again.
        rewrite(host.cache, (data) => this.swap(data, seen))
        patches.replay()
        // The swap wrote the patch's guess of the entity over the server's.
        if (!error) (options.normalize as Linker | undefined)?.absorb(host.cache, received, tick())
      },
    })
    host.onEnd(this.item, ending, wait)
  }
}
