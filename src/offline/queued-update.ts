// An item as the cache sees it: an ordinary update, whose patches reach further and whose answer comes from the outbox.

import { tick } from '../base/clock'
import { blame, safely } from '../base/errors'
import { share } from '../base/share'
import {
  abortOutcome,
  announce,
  batch,
  type Checked,
  concludeUpdate,
  createJob,
  emit,
  endJob,
  enlist,
  type Entry,
  type HeldPatches,
  holdPatches,
  included,
  isCurrent,
  type Job,
  markStale,
  type OpenUpdate,
  rewrite,
  showOptimistic,
  type Update,
  type Updater,
} from '../extend'
import type { Linker } from '../cache/model'
import { discard } from './commands'
import type { Item } from './item'
import type { Queue } from './queue'
import { swapIn, withoutTwins } from './temporary-ids'

const MAX_INCLUDED = 50

const isSame = (old: unknown, next: unknown): boolean => share(old, next) === old

/** How an item's update ends. */
export interface Ending extends Checked {
  /** The server has applied it, even if there is an `error`. */
  isDelivered?: boolean
  realId?: unknown
  /** This tab sent it, and so runs the endpoint's callbacks. */
  isSender?: boolean
  /** The item is only taken out of view. */
  isWithdrawn?: boolean
}

export class QueuedUpdate implements OpenUpdate {
  readonly job: Job
  private patches!: HeldPatches
  private covered = new Set<Entry>()
  /** What the patches were made from. */
  private laid!: { request: unknown; order: number }
  private isInDoubt = false
  private ending: Ending | undefined

  /** `onStart` is for a new call, and says that its patches are shown. */
  constructor(
    private readonly queue: Queue,
    private readonly item: Item,
    private update: Update,
    private readonly onStart?: () => void,
  ) {
    this.job = createJob(queue.cache, update.call, 'update', (outcome) => this.end(outcome), update.input, item.row.id)
    this.hold(item.order)
  }

  private hold(since: number, only?: Entry): void {
    const { item, update } = this
    this.covered = new Set()
    this.laid = { request: item.row.request, order: item.order }
    this.patches = holdPatches(this.queue.cache, {
      label: update.call.label,
      requestId: item.row.id,
      params: update.options.params,
      since,
      coversLater: true,
      admits: (origin) => (origin === 'storage' ? !this.ending : !this.hasGoneOut()),
      adapt: (entry, updater, replays) => (only && entry !== only ? undefined : this.adapt(entry, updater, replays)),
    })
  }

  private hasGoneOut(): boolean {
    return this.ending ? this.job.announced : !!this.item.isGone || this.item.row.sentAt !== undefined
  }

  private show(): void {
    showOptimistic(this.update, this.item.row.id, this.patches)
  }

  begin(): void {
    const { job, onStart } = this
    if (job.ended) return
    enlist(job)
    batch(() => {
      try {
        this.show()
      } catch (cause) {
        if (onStart) endJob(job, { error: blame(`The optimistic callback of ${job.call.label} threw`, cause) })
        else console.error(cause)
      }
    })
    if (!job.ended) onStart?.()
  }

  abort(reason?: string): void {
    // After a reset the run has been settled for the app, and its item is no longer the run's to delete.
    if (this.item.caller) discard(this.queue, this.item.row.id, reason)
    if (!this.item.isGone) endJob(this.job, abortOutcome(this.job.call.label, reason))
  }

  finish(ending: Ending): void {
    if (ending.isDelivered || this.item.row.attempts) announce(this.job)
    batch(() => endJob(this.job, ending))
  }

  withdraw(reason: string): void {
    this.ending = { isWithdrawn: true }
    endJob(this.job, abortOutcome(this.job.call.label, reason))
  }

  /** It has been committed, and no `reset` has come since. */
  get isDelivered(): boolean {
    return !!this.ending?.isDelivered && isCurrent(this.job)
  }

  covers(entry: Entry): boolean {
    return this.covered.has(entry)
  }

  /** Follows a change of the item. */
  follow(): void {
    const { row, order } = this.item
    if (order !== this.laid.order || !isSame(this.laid.request, row.request)) this.layAgain()
    this.relock()
    if (row.attempts) announce(this.job)
  }

  /** Keeps answers out of the entities that it patches for as long as they may include it. */
  relock(): void {
    this.patches.readmit().forEach(markStale)
  }

  /** Whether an entry's data came after the item had gone out. Within one ms, the logical clock decides. */
  private mayBeIn(entry: Entry): boolean {
    const { row, order, isInherited, isGone } = this.item
    // One that has gone went out at some time, even if this tab never saw that.
    if (row.sentAt === undefined) return !!isGone
    if (entry.updatedAt !== row.sentAt) return entry.updatedAt > row.sentAt
    return !!isInherited || this.queue.arrivals.get(entry)! > order
  }

  private layAgain(): void {
    const old = this.patches
    const update = this.queue.calls.describe(this.item)
    if (update instanceof Error) return
    this.update = update
    batch(() => {
      // The new ones first, so that no entry is uncovered meanwhile.
      this.hold(this.item.order)
      safely(() => this.show())
      old.lift().forEach(markStale)
    })
  }

  /** After delivery, covers a stored copy from before. */
  restored(entry: Entry): void {
    this.hold(tick(), entry)
    safely(() => this.show())
    this.markIncluded()
    this.patches.keep()
  }

  private adapt(entry: Entry, update: Updater, replays: boolean): Updater | undefined {
    const { id } = this.item.row
    const { users } = this.queue
    if (included.get(entry)?.includes(id)) return
    const { body } = this.update.options
    const isInDoubt = !replays && this.mayBeIn(entry)
    if (isInDoubt) markStale(entry)
    this.isInDoubt ||= isInDoubt
    this.covered.add(entry)
    // Clocks are coarse, but a real id tells for certain whether the row is there.
    const isCareful = !replays && (isInDoubt || users.realId(id) !== undefined)
    return (data, page) => {
      const realId = this.ending?.realId
      let next = update(data, page)
      if (isCareful && next !== undefined) {
        const without = (old: unknown, patched: unknown): unknown =>
          withoutTwins(old, patched, body, realId ?? users.realId(id))
        next = entry.pages
          ? (next as unknown[]).map((one, index) => without((data as unknown[])[index], one))
          : without(data, next)
      }
      return realId !== undefined && this.isRenamed ? this.swap(next) : next
    }
  }

  private isRenamed = false

  private swap(data: unknown, seen?: Map<unknown, unknown>): unknown {
    const { id } = this.item.row
    return swapIn(data, (text) => (text === id ? this.ending!.realId : text), seen)
  }

  private markIncluded(): void {
    const { id } = this.item.row
    for (const entry of this.covered) included.set(entry, [...(included.get(entry) ?? []), id].slice(-MAX_INCLUDED))
  }

  private end(outcome: Ending): void {
    const { queue, item, job, patches } = this
    const { options } = this.update
    const { caller } = item
    const { isSender, isWithdrawn, isDelivered = false, realId, error } = (this.ending ??= outcome)
    const callbacks = isSender ? options : (caller?.onEnd && caller.options) || undefined
    // Without the answer there is nothing to hand to a callback or to the entity tables.
    const hasAnswer = 'received' in outcome
    const own = {
      ...options,
      onSuccess: hasAnswer ? callbacks?.onSuccess : undefined,
      onError: callbacks?.onError,
      onSettled: callbacks?.onSettled,
      normalize: hasAnswer ? options.normalize : undefined,
      invalidates: !isWithdrawn && options.invalidates,
    }
    if (isDelivered) this.markIncluded()
    // They run once more, now that the real id can tell whether the data has the row.
    if (isDelivered && this.isInDoubt) patches.replay()

    const wait = concludeUpdate({ ...this.update, options: own }, job, patches, outcome, {
      isApplied: isDelivered,
      // Only the tabs that made or sent it report its failure.
      isQuiet: !callbacks,
      beforeReload: (due) => {
        if (isDelivered && (error || !hasAnswer)) for (const entry of this.covered) due.add(entry)
        if (realId !== undefined) this.rename(realId)
      },
      // A read under the patch of the item that goes next would be wasted.
      defers(entry) {
        const next = queue.next(item.row.owner)
        return !!next?.update?.covers(entry) && !next.row.isPaused
      },
    })
    queue.settle(item, outcome, wait)
  }

  private rename(realId: unknown): void {
    const { cache, users } = this.queue
    const { error, received } = this.ending!
    const { id } = this.item.row
    const seen = new Map<unknown, unknown>()
    emit(cache, 'renamed', id, realId)
    this.isRenamed = true
    // The patches above commute with the swap, as those that use the id are laid again.
    rewrite(cache, (data) => this.swap(data, seen))
    // Over an update that is still pending, its patches are not part of the base yet.
    this.patches.replay()
    // The swap wrote the patch's guess of the entity over the server's.
    if (!error && 'received' in this.ending!)
      (this.update.options.normalize as Linker | undefined)?.absorb(cache, received, tick())
    users.translate(id, realId)
  }
}
