// Patches as layers over confirmed data. Only the result of all of them is kept, and no copy for each.

import { tick } from '../base/clock'
import { safely } from '../base/errors'
import { share } from '../base/share'
import { apply, reapply } from './replays'
import type { Edit, Entry, Origin, Overlay, Unlock, Updater } from './model'

/** What layers can lie on: an entry, or an entity. */
export interface Surface {
  /** The layers that an entity has already. */
  layers?: Overlay
  /** The data beneath the layers. */
  base(): unknown
  /** Makes patched data the base. `label` names the update, unless it is a local write. */
  commit(data: unknown, since: number, edit: Edit, label?: string): void
  /** The layers have changed. `undefined` means that the last one is gone. */
  show(layers: Layers | undefined, isRollback?: boolean): void
  /** Checks what a patch changes, and keeps answers away from it. `change` gives the data before and after. */
  lock(change: () => [from: unknown, patched: unknown]): Unlock | undefined
  /** A layer is gone. `wasBarrier` says that no answer could land beneath it. */
  lifted?(due: Set<Entry>, wasBarrier: boolean): void
}

/** What one update, or one local write, does to one surface. */
export interface Layer {
  changeset: Changeset
  updates: Updater[]
  /** All its updaters are right however often they run. */
  replays: boolean
  unlocks: (Unlock | undefined)[]
}

/** Stands for the base of a result that must be worked out again. */
const OUTDATED = {}

/** What one layer makes of some data. */
export function through(data: unknown, { updates }: Layer): unknown {
  return updates.reduce((next, update) => reapply(update, next), data)
}

function admits({ replays, changeset }: Layer, origin: Origin): boolean {
  return replays || !!changeset.admits?.(origin)
}

/** The patches over one surface, in call order. */
export class Layers implements Overlay {
  readonly list: Layer[] = []
  shown: unknown
  /** The base that `shown` was made from. A new top layer and a commit both keep it current, so neither runs a long queue. */
  madeFrom: unknown

  constructor(readonly surface: Surface) {
    this.shown = this.madeFrom = surface.base()
  }

  get label(): string | undefined {
    return this.list.reduce<string | undefined>((label, { changeset }) => changeset.label ?? label, undefined)
  }

  apply(base: unknown): unknown {
    const { madeFrom } = this
    if (madeFrom === OUTDATED || !Object.is(share(madeFrom, base), madeFrom))
      this.shown = share(this.shown, this.list.reduce(through, base))
    this.madeFrom = base
    return this.shown
  }

  /** Has the patches run again when the data is next read. */
  outdate(): void {
    this.madeFrom = OUTDATED
  }

  /** The data beneath a position in the list. */
  beneath(position: number): unknown {
    const base = this.surface.base()
    return position && position === this.list.length
      ? this.apply(base)
      : this.list.slice(0, position).reduce(through, base)
  }

  admits(origin: Origin): boolean {
    return this.list.every((layer) => admits(layer, origin))
  }

  confirmed(base: unknown): unknown {
    return this.list.reduce((data, layer) => (layer.changeset.isConfirmed ? through(data, layer) : data), base)
  }

  write(update: Updater, origin: Origin): boolean {
    const { list, surface } = this
    let position = list.length
    // A page goes on top, so that a patch that adds a row to the last page does not move to the new one.
    while (origin !== 'page' && position && !list[position - 1].changeset.isConfirmed) position--
    const from = this.beneath(position)
    const data = update(from)
    if (data === undefined || (origin !== 'set' && Object.is(share(from, data), from))) return false

    const since = tick()
    if (position) {
      // A write that came after a confirmed patch must stay over it, and so is a layer too.
      const changeset = new Changeset(since)
      changeset.add(this, update, origin === 'replay', position)
      changeset.settle(true, new Set())
    } else {
      surface.lock(() => [from, data])?.(new Set())
      surface.commit(data, since, { from, origin })
      surface.show(list.length ? this : undefined)
    }
    return true
  }
}

/** The layers of one update. They stand or fall together. */
export class Changeset {
  isConfirmed = false
  readonly layers = new Map<Layers, Layer>()

  constructor(
    readonly since: number,
    /** These two name the update whose patches these are. A local write has neither. */
    readonly label?: string,
    readonly requestId?: string,
    /** Whether data from there is sure not to include the update, as before it has been sent. */
    readonly admits?: (origin: Origin) => boolean,
  ) {}

  /** Over the layers of earlier updates and confirmed ones, and beneath those of later updates that are pending. */
  private positionIn({ list }: Layers): number {
    let position = list.length
    for (; position; position--) {
      const { isConfirmed, since } = list[position - 1].changeset
      if (isConfirmed || since <= this.since) break
    }
    return position
  }

  /** Shows a patch. If it goes on top and the updater throws, so does this, and nothing has changed. */
  add(owner: Layers, update: Updater, replays: boolean, position = this.positionIn(owner)): void {
    const { list, surface } = owner
    let layer = this.layers.get(owner)
    if (layer) position = list.lastIndexOf(layer) + 1
    const change = (): [unknown, unknown] => {
      const from = position === list.length ? owner.apply(surface.base()) : owner.beneath(position)
      return [from, apply(update, from)]
    }
    const top = position === list.length ? change() : undefined
    const unlock = surface.lock(() => top ?? change())

    if (!layer) {
      layer = { changeset: this, updates: [], replays, unlocks: [] }
      this.layers.set(owner, layer)
      list.splice(position, 0, layer)
    }
    // A pushed array keeps room to spare, and a queue may have thousands of layers.
    layer.updates = layer.updates.concat(update)
    layer.replays &&= replays
    // Taking the lock has checked the patch, but an answer that may land beneath it need not be kept out.
    if (replays || this.admits?.('answer')) unlock?.(new Set())
    else layer.unlocks = layer.unlocks.concat(unlock)
    if (top) owner.shown = share(...top)
    else owner.outdate()
    surface.show(owner)
  }

  /** Call it when `admits` has changed. It keeps answers out of the entities that the patches change, or lets them in. */
  relock(due: Set<Entry>): void {
    for (const [owner, layer] of this.layers) {
      const change = (): [unknown, unknown] => {
        const from = owner.beneath(owner.list.indexOf(layer))
        return [from, through(from, layer)]
      }
      if (admits(layer, 'answer')) for (const unlock of layer.unlocks.splice(0)) unlock?.(due)
      else if (!layer.unlocks.length) layer.unlocks.push(safely(() => owner.surface.lock(change)))
    }
  }

  /** Keeps the patches or takes them away. Entries that must now be read again are added to `due`. */
  settle(succeeded: boolean, due: Set<Entry>): void {
    this.isConfirmed = succeeded
    // Nothing moves on screen, but there is more that may be stored.
    if (succeeded && !this.isAtBottom()) for (const owner of this.layers.keys()) owner.surface.show(owner)

    const pending = new Set<Changeset>([this])
    for (const changeset of pending) {
      pending.delete(changeset)
      const isFailure = changeset === this && !succeeded
      if (!isFailure && !changeset.isAtBottom()) continue
      for (const { list } of changeset.lift(due)) if (list[0]?.changeset.isConfirmed) pending.add(list[0].changeset)
    }
  }

  // A confirmed patch over a pending one must stay a layer, or the two would swap their order.
  private isAtBottom(): boolean {
    return [...this.layers].every(([owner, layer]) => owner.list[0] === layer)
  }

  /** Takes the layers out, into the base if they are confirmed. Returns the lists that they were in. */
  private lift(due: Set<Entry>): Layers[] {
    // Taken first: surfaces that show the same entity must each be patched from where it stood before.
    const lifted = Array.from(this.layers, ([owner, layer]) => ({ owner, layer, from: owner.surface.base() }))
    this.layers.clear()
    for (const { owner, layer, from } of lifted) {
      const { list, surface } = owner
      const isCurrent = this.isConfirmed && owner.madeFrom === from
      list.splice(list.indexOf(layer), 1)
      owner.outdate()
      if (!this.isConfirmed) continue
      const base = isCurrent && !list.length ? owner.shown : through(from, layer)
      if (isCurrent) owner.madeFrom = base
      const origin = layer.replays ? 'replay' : this.label ? 'update' : 'patch'
      safely(() => surface.commit(base, this.since, { from, origin }, this.label))
    }
    return lifted.map(({ owner, layer }) => {
      owner.surface.show(owner.list.length ? owner : undefined, !this.isConfirmed)
      for (const unlock of layer.unlocks) unlock?.(due)
      owner.surface.lifted?.(due, !admits(layer, 'answer'))
      return owner
    })
  }
}
