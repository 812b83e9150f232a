import { safely } from '../base/errors'
import { tick } from '../base/clock'
import { share } from '../base/share'
import type { Arrival, Entry, Overlay, Unlock, Updater } from './model'
import { cover, setBase, uncover } from './entry'

/** What layers can lie on: an entry, or an entity. */
export interface Surface {
  /** The data beneath the layers. */
  base(): unknown
  /** Makes patched data the base. */
  commit(data: unknown, from: unknown, since: number): void
  /** The layers have changed. `undefined` means that the last one is gone. */
  show(layers: Layers | undefined): void
  lock(from: unknown, patched: unknown): Unlock | undefined
  /** Called when the last layer is gone. */
  rest?(due: Set<Entry>): void
}

/** What one update, or one local write, does to one surface. */
interface Layer {
  owner: Layers
  changeset: Changeset
  updates: Updater[]
  unlocks: (Unlock | undefined)[]
  /** The last replay, so that an updater runs again only when what lies beneath it has changed. */
  input: unknown
  output: unknown
}

function run(update: Updater, data: unknown): unknown {
  const next = update(data)
  return next === undefined ? data : next
}

function replay(data: unknown, layer: Layer): unknown {
  if (layer.input !== data) {
    layer.input = layer.output = data
    // What it was written for may be gone, as when it edits a row that a failed update had added.
    for (const update of layer.updates) safely(() => (layer.output = run(update, layer.output)))
  }
  return layer.output
}

/** The patches over one surface, in call order. */
export class Layers implements Overlay {
  readonly list: Layer[] = []
  /** What all the layers make of a base. It outlasts a new top layer and a commit, so neither replays a long queue. */
  last: { base: unknown; data: unknown } | undefined

  constructor(readonly surface: Surface) {}

  apply(base: unknown): unknown {
    const { last } = this
    const data = last && share(last.base, base) === last.base ? last.data : this.list.reduce(replay, base)
    this.last = { base, data }
    return data
  }

  admits(origin: Arrival['origin']): boolean {
    return this.list.every(({ changeset }) => changeset.admits?.(origin))
  }

  confirmed(base: unknown): unknown {
    // A copy, so as not to disturb what each layer remembers.
    return this.list.reduce((data, layer) => (layer.changeset.isConfirmed ? replay(data, { ...layer }) : data), base)
  }

  write(update: Updater, onTop = false): void {
    let position = this.list.length
    while (!onTop && position && !this.list[position - 1].changeset.isConfirmed) position--
    const changeset = new Changeset(tick())
    changeset.add(this, update, position)
    changeset.settle(true, new Set())
  }
}

/** The layers of one update. They stand or fall together. */
export class Changeset {
  isConfirmed = false
  /** Set for an update that may not have been sent yet. See `Overlay`. */
  admits?: Overlay['admits']
  readonly layers = new Map<Layers, Layer>()

  constructor(
    readonly since: number,
    /** Of the update whose patches these are. */
    readonly requestId?: string,
  ) {}

  covers(entry: Entry): boolean {
    return this.layers.has(entry.layers as Layers)
  }

  /** Shows a patch. If the updater throws, so does this, and nothing has changed. */
  add(owner: Layers, update: Updater, position = owner.list.length): void {
    const base = owner.surface.base()
    const isOnTop = position === owner.list.length
    const from = isOnTop ? owner.apply(base) : owner.list.slice(0, position).reduce(replay, base)
    const output = run(update, from)
    const unlock = owner.surface.lock(from, output)
    let layer = this.layers.get(owner)
    if (!layer) {
      layer = { owner, changeset: this, updates: [], unlocks: [], input: from, output }
      this.layers.set(owner, layer)
      owner.list.splice(position, 0, layer)
    }
    layer.updates.push(update)
    // Taking the lock has checked the patch, but an answer that cannot include it need not be kept out.
    if (this.admits?.('answer')) unlock?.(new Set())
    else layer.unlocks.push(unlock)
    layer.output = output
    owner.last = isOnTop ? { base, data: output } : undefined
    owner.surface.show(owner)
  }

  /** Call it when `admits` has changed. It keeps answers out of the entities that the patches change, or lets them in. */
  relock(due: Set<Entry>): void {
    const isOpen = this.admits?.('answer')
    for (const [{ list, surface }, layer] of this.layers) {
      if (isOpen) for (const unlock of layer.unlocks.splice(0)) unlock?.(due)
      else if (!layer.unlocks.length) {
        const from = list.slice(0, list.indexOf(layer)).reduce(replay, surface.base())
        layer.unlocks.push(safely(() => surface.lock(from, replay(from, layer))))
      }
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
      changeset.lift(due)
      for (const { list } of changeset.layers.keys()) if (list[0]?.changeset.isConfirmed) pending.add(list[0].changeset)
    }
  }

  // A confirmed patch over a pending one must stay a layer, or the two would swap their order.
  private isAtBottom(): boolean {
    return [...this.layers].every(([owner, layer]) => owner.list[0] === layer)
  }

  private lift(due: Set<Entry>): void {
    // Taken first: surfaces that show the same entity must each be patched from where it stood before.
    const bases = Array.from(this.layers.values(), (layer) => ({ layer, from: layer.owner.surface.base() }))
    for (const { layer, from } of bases) {
      const { owner } = layer
      const { list, surface, last } = owner
      list.splice(list.indexOf(layer), 1)
      owner.last = undefined
      if (!this.isConfirmed) continue
      const base = replay(from, layer)
      if (last && last.base === from) owner.last = { base, data: last.data }
      safely(() => surface.commit(base, from, this.since))
    }
    for (const [owner, layer] of this.layers) {
      owner.surface.show(owner.list.length ? owner : undefined)
      for (const unlock of layer.unlocks) unlock?.(due)
      if (!owner.list.length) owner.surface.rest?.(due)
    }
  }
}

export function layersOf(entry: Entry): Layers {
  return (
    (entry.layers as Layers | undefined) ??
    new Layers({
      base: () => entry.base,
      commit: (data, from, since) => setBase(entry, data, since, { from }),
      lock: (from, patched) => entry.link?.lock(from, patched),
      show: (layers) => cover(entry, layers),
      rest: (due) => uncover(entry) && due.add(entry),
    })
  )
}
