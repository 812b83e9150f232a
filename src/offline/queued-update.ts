// An item as the cache sees it: an ordinary update, whose patches reach further and whose answer comes from the outbox.

import { safely } from '../base/errors'
import { share } from '../base/share'
import type { Linker } from '../cache/cache'
import { tick } from '../base/clock'
import { markStale, uncover } from '../cache/entry'
import { abortJob, announce, endJob, isCurrent } from '../cache/job'
import { Changeset, type Layers, layersOf } from '../cache/layers'
import type { Call, Entry, Outcome, Updater } from '../cache/model'
import { batch } from '../cache/notify'
import { type PatchUpdater, type SelfPatching, splitTarget, updaterFor } from '../cache/patch'
import { included } from '../cache/stored'
import { match, type Search, searchFor, selectorsOf, type Target } from '../cache/target'
import { type Checked, Update } from '../updates/update'
import type { Described } from './calls'
import { discard } from './commands'
import type { Item } from './item'
import type { Queue } from './queue'
import { swapIn, swapInCache, withoutTwins } from './temporary-ids'

const MAX_INCLUDED = 50

const isSame = (old: unknown, next: unknown): boolean => share(old, next) === old

interface KeptPatch {
  searches: Search[]
  /** The entities that were not there to be patched. */
  missing: Set<SelfPatching>
  updater: PatchUpdater<unknown>
}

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

export class QueuedUpdate extends Update {
  private patches: KeptPatch[] = []
  private covered = new Set<Entry>()
  /** What the patches were made from. */
  private request: unknown
  /** The entries whose data came after the item had gone out, and so may include it. */
  private doubted = new Set<Entry>()
  private ending: Ending | undefined
  /** The patches have been given once already, so a throw now is no reason to refuse the call. */
  private isLenient: boolean

  /** `onStart` is for a new call, and says that its patches are shown. */
  constructor(
    private readonly queue: Queue,
    private readonly item: Item,
    { call, options, input }: Described,
    onStart?: () => void,
  ) {
    const waiting = Object.assign(Object.create(call) as Call, { start: () => void onStart?.() })
    const onEnd = (outcome: Outcome): void => queue.settle(item, outcome)
    super(queue.cache, queue.client, waiting, { ...options, serial: undefined }, input, onEnd, item.row.id)
    this.isLenient = !onStart
    this.request = item.row.request
    this.open(item.order)
  }

  private open(since: number): void {
    const { item } = this
    this.changeset = new Changeset(since, this.job.requestId)
    this.changeset.admits = (origin) =>
      !this.ending &&
      (origin === 'storage' || (/^(answer|page|server)$/.test(origin) && !item.isGone && item.row.sentAt === undefined))
  }

  override abort(reason?: string): void {
    // After a reset the run has been settled for the app, and its item is no longer the run's to delete.
    if (this.item.caller) discard(this.queue, this.item.row.id, reason)
    if (!this.item.isGone) super.abort(reason)
  }

  finish(ending: Ending): void {
    if (ending.isDelivered || this.item.row.attempts) announce(this.job)
    batch(() => endJob(this.job, ending))
  }

  withdraw(reason: string): void {
    this.ending = { isWithdrawn: true }
    abortJob(this.job, reason)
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
    if (order !== this.changeset.since || !isSame(this.request, row.request)) this.layAgain()
    this.request = row.request
    this.relock()
    if (row.attempts) announce(this.job)
  }

  /** Keeps answers out of the entities that it patches for as long as they may include it. */
  relock(): void {
    const due = new Set<Entry>()
    this.changeset.relock(due)
    due.forEach(markStale)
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
    const old = this.changeset
    const described = this.queue.calls.describe(this.item)
    if (described instanceof Error) return
    this.options = { ...described.options, serial: undefined }
    this.input = described.input
    this.invalidates = selectorsOf(this.cache, this.options.invalidates, this.options.params)
    this.patched = []
    this.patches = []
    this.covered = new Set()
    this.doubted = new Set()
    const due = new Set<Entry>()
    batch(() => {
      // The new ones first, so that no entry is uncovered meanwhile.
      this.open(this.item.order)
      this.showPatches()
      old.settle(false, due)
    })
    due.forEach(markStale)
  }

  protected override showPatches(): void {
    if (this.isLenient) safely(() => super.showPatches())
    else super.showPatches()
    this.isLenient = true
  }

  protected override lay(target: Target, updater: PatchUpdater<unknown>): void {
    const { entities, selectors } = splitTarget(this.cache, target, this.options.params)
    const patch = { searches: selectors.map(searchFor), missing: new Set(entities), updater }
    this.patched.push(...selectors)
    this.patches.push(patch)
    this.coverEntities(patch)
    for (const entry of match(this.cache, selectors)) if (entry.hasData) this.coverEntry(entry, updater)
  }

  /** Covers data that has come since. After delivery, that is for a stored copy from before. */
  arrived(entry: Entry, isFirst: boolean): void {
    const { isDelivered } = this
    if (isDelivered) {
      this.open(tick())
      this.covered = new Set()
    }
    for (const patch of this.patches) {
      safely(() => {
        this.coverEntities(patch)
        if (isFirst && patch.searches.some(({ picks }) => picks(entry, this.cache)))
          this.coverEntry(entry, patch.updater)
      })
    }
    if (!isDelivered) return
    this.markIncluded()
    this.changeset.settle(true, new Set())
  }

  private coverEntities({ missing, updater }: KeptPatch): void {
    for (const entity of missing) {
      const layers = entity.layersIn(this.cache)
      if (layers && missing.delete(entity)) this.cover(layers, (data) => updater(data, entity.info))
    }
  }

  private coverEntry(entry: Entry, updater: PatchUpdater<unknown>): void {
    const { id } = this.item.row
    if (included.get(entry)?.includes(id)) return
    const { body } = this.options
    const isInDoubt = this.mayBeIn(entry)
    if (isInDoubt) markStale(entry)
    if (isInDoubt) this.doubted.add(entry)
    const careful: typeof updater = (data, info) =>
      withoutTwins(data, updater(data, info), body, this.ending?.realId ?? this.queue.users.realId(id))
    // Clocks are coarse, but a real id tells for certain whether the row is there.
    const isCreated = this.queue.users.realId(id) !== undefined
    this.cover(layersOf(entry), updaterFor(entry, isInDoubt || isCreated ? careful : updater))
    this.covered.add(entry)
  }

  /** Lays a patch in the order of the queue, and not of the moment. */
  private cover(layers: Layers, update: Updater): void {
    const { changeset } = this
    const { list } = layers
    let position = list.length
    for (; position; position--) {
      const below = list[position - 1].changeset
      if (below === changeset || below.isConfirmed || below.since < changeset.since) break
    }
    try {
      changeset.add(layers, this.job.ended ? (data) => this.swap(update(data)) : update, position)
    } catch (error) {
      // It may fit the next data.
      if (!this.isLenient) throw error
      console.error(error)
    }
  }

  private swap(data: unknown): unknown {
    const { id } = this.item.row
    const realId = this.ending!.realId ?? id
    return swapIn(data, (text) => (text === id ? realId : text))
  }

  private markIncluded(): void {
    const { id } = this.item.row
    for (const entry of this.covered) included.set(entry, [...(included.get(entry) ?? []), id].slice(-MAX_INCLUDED))
  }

  protected override settle(_: boolean, due: Set<Entry>): void {
    const { isDelivered = false, error, isWithdrawn } = this.ending!
    const isUnsure = isDelivered && (error || !('received' in this.ending!))
    if (!isWithdrawn && this.job.announced) {
      // Though other patches remain, a read that is still out cannot be trusted.
      for (const entry of this.covered) if (uncover(entry) || isUnsure) due.add(entry)
    }
    if (isDelivered) {
      this.markIncluded()
      // These are patched once more, now that the real id can tell whether they have the row.
      const doubted = new Set<unknown>(Array.from(this.doubted, ({ layers }) => layers))
      for (const [layers, layer] of this.changeset.layers)
        if (doubted.has(layers)) layer.input = layers.last = undefined
    }
    super.settle(isDelivered, due)
  }

  protected override end(outcome: Ending): Outcome {
    const { options, cache } = this
    const { caller } = this.item
    const { isSender, isWithdrawn } = (this.ending ??= outcome)
    const callbacks = isSender ? options : caller?.onEnd && caller.options
    // Without the answer there is nothing to hand to a callback or to the entity tables.
    const hasAnswer = 'received' in outcome
    this.options = {
      ...options,
      onSuccess: hasAnswer ? callbacks?.onSuccess : undefined,
      onError: callbacks?.onError,
      normalize: hasAnswer ? options.normalize : undefined,
    }
    if (isWithdrawn) this.invalidates = []
    for (const { missing } of this.patches) this.patched.push(...selectorsOf(cache, [...missing] as unknown as Target))
    // Only the tabs that made or sent it report its failure.
    super.end(outcome.error && !callbacks ? { ...outcome, aborted: true } : outcome)
    return outcome
  }

  protected override reload(due: Set<Entry>): void {
    const { cache, queue, ending, changeset } = this
    const { id } = this.item.row
    const { realId } = ending!
    if (realId !== undefined) {
      swapInCache(cache, (text) => (text === id ? realId : text))
      // Over an update that is still pending, its patches are not part of the base yet.
      for (const [layers, layer] of changeset.layers) {
        const position = layers.list.indexOf(layer)
        if (position >= 0) changeset.add(layers, (data) => this.swap(data), position + 1)
      }
      // The swap wrote the patch's guess of the entity over the server's.
      if (!ending!.error) (this.options.normalize as Linker | undefined)?.absorb(cache, ending!.received, tick())
      queue.users.translate(id, realId)
    }
    super.reload(due)
  }

  /** A read under the patch of the item that goes next would be wasted. */
  protected override mustWait(entry: Entry): boolean {
    const next = this.queue.next(this.item.row.owner)
    return (!!next?.update?.covers(entry) && !next.row.isPaused) || super.mustWait(entry)
  }
}
