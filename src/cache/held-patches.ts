// The patches of one update, by a handle: which entries they lie on, now and later, and how they end.

import { tick } from '../base/clock'
import { safely } from '../base/errors'
import { perObject } from '../base/weak'
import { replayLater } from './replays'
import { layersOf } from './entry-layers'
import { Changeset, type Layers } from './layers'
import type { Cache, Entry, Origin, Selector, Updater } from './model'
import { batch, extend, withoutNotifying } from './notify'
import {
  type AnyUpdater,
  checkPatch,
  layersIn,
  type PatchOptions,
  type SelfPatching,
  splitTarget,
  updaterFor,
} from './patch'
import { match, type Search, searchFor, selectorsOf, type Target } from './target'

export interface HoldOptions {
  /** Name the update, for messages and the devtools. */
  label: string
  requestId?: string
  /** Its place among other patches, on the logical clock. By default it goes over all of them. */
  since?: number
  /** Fill the `:name` parts of its targets. */
  params?: object
  /** Whether data from there is sure not to include the update, and so may land beneath its patches. */
  admits?(origin: Origin): boolean
  /** All its patches cover the data that comes later, and not only those with `replay`. */
  coversLater?: boolean
  /** Gives the updater to use for an entry, or nothing to leave that entry alone. */
  adapt?(entry: Entry, update: Updater, replays: boolean): Updater | undefined
}

/** Patches that show until they are kept or lifted. A `reset` ends them. */
export interface HeldPatches {
  /** Shows one more. If its updater throws, so does this. */
  add(target: Target, updater: AnyUpdater, options?: PatchOptions): void
  /** Makes them part of the data. Returns the entries that must now be read again. */
  keep(): Set<Entry>
  /** Takes them away. Returns the entries that must now be read again. */
  lift(): Set<Entry>
  /** Runs them again, because their updaters would now give something else. */
  replay(): void
  /** Call it when `admits` has changed. Returns the entries that an answer was kept out of meanwhile. */
  readmit(): Set<Entry>
  covers(entry: Entry): boolean
  /** The entries that a patch without `replay` picks but does not cover. What they load may or may not include it. */
  missed(): Entry[]
}

interface HeldPatch {
  selectors: Selector[]
  searches?: Search[]
  entities: SelfPatching[]
  /** The entities that were not there to be patched. */
  missing: SelfPatching[]
  updater: AnyUpdater
  replays: boolean
}

const coversLater = ({ replays, updater }: HeldPatch): unknown => replays || updater.whole

/** For each cache, the holds whose patches cover the data that comes later. */
const standingIn = /*#__PURE__*/ perObject((cache: Cache) => {
  const holds = new Set<Hold>()
  extend(cache, {
    arrived(entry, isFirst) {
      if (!holds.size || !(isFirst || entry.link)) return
      // The entry's own holders are about to be told. This may be a render, so others hear a moment later.
      const tellOthers = withoutNotifying(() => holds.forEach((hold) => hold.coverArrival(entry, isFirst)))
      void Promise.resolve().then(tellOthers)
    },
    reset: () => holds.clear(),
  })
  return holds
})

class Hold implements HeldPatches {
  private readonly changeset: Changeset
  private patches: HeldPatch[] = []
  /** Unset once it has been kept or lifted. */
  private epoch: object | undefined

  constructor(
    private readonly cache: Cache,
    private readonly options: HoldOptions,
  ) {
    // A page is kept above patches that go page by page. One that is handed all pages finds its own place.
    const admits = (origin: Origin): boolean =>
      !!options.admits?.(origin) || (origin === 'page' && this.patches.every(coversLater))
    this.changeset = new Changeset(options.since ?? tick(), options.label, options.requestId, admits)
    this.epoch = cache.epoch
  }

  add(target: Target, updater: AnyUpdater, options?: PatchOptions): void {
    const { cache } = this
    if (process.env.NODE_ENV !== 'production') checkPatch(updater, options)
    if (this.epoch !== cache.epoch) return
    const { entities, selectors } = splitTarget(cache, target, this.options.params)
    const patch = { selectors, entities, missing: entities, updater, replays: !!options?.replay }
    this.patches = this.patches.concat(patch)
    if (coversLater(patch) || this.options.coversLater) standingIn(cache).add(this)
    this.coverEntities(patch)
    for (const entry of match(cache, selectors)) if (entry.hasData) this.coverEntry(entry, patch)
  }

  private coverEntities(patch: HeldPatch): void {
    const { missing, updater, replays } = patch
    const found = missing.map((entity) => layersIn(this.cache, entity))
    patch.missing = missing.filter((_, index) => !found[index])
    found.forEach(
      (layers, index) => layers && this.changeset.add(layers, (data) => updater(data, missing[index].info), replays),
    )
  }

  private updaterOf(entry: Entry, { updater, replays }: HeldPatch): Updater | undefined {
    const { adapt } = this.options
    const update = updaterFor(entry, updater)
    return adapt ? adapt(entry, update, replays) : update
  }

  private coverEntry(entry: Entry, patch: HeldPatch): void {
    const update = this.updaterOf(entry, patch)
    if (update) this.changeset.add(layersOf(entry), update, patch.replays)
  }

  coverArrival(entry: Entry, isFirst: boolean): void {
    for (const patch of this.patches) {
      if (!coversLater(patch) && !this.options.coversLater) continue
      safely(() => {
        this.coverEntities(patch)
        const searches = (patch.searches ??= patch.selectors.map(searchFor))
        if (isFirst && searches.some(({ picks }) => picks(entry, this.cache))) this.coverEntry(entry, patch)
      })
    }
  }

  /** The reads in flight may have been answered before the update was applied. */
  private replayOverReads(patch: HeldPatch): void {
    const { cache } = this
    for (const entity of patch.entities) entity.replay?.(cache, (data) => patch.updater(data, entity.info))
    for (const entry of match(cache, patch.selectors)) {
      const update = entry.load && this.updaterOf(entry, patch)
      if (update) replayLater(entry, update)
    }
  }

  /** Moves the patches beneath all others, so that they become the base at once and later writes go beneath the rest. */
  private sink(): void {
    for (const [layers, layer] of this.changeset.layers) {
      const { list } = layers
      if (list[0] !== layer) layers.outdate()
      list.unshift(...list.splice(list.indexOf(layer), 1))
    }
  }

  private settle(isKept: boolean): Set<Entry> {
    const { cache, epoch } = this
    const due = new Set<Entry>()
    this.epoch = undefined
    if (epoch !== cache.epoch) return due
    if (this.patches.length) standingIn(cache).delete(this)
    batch(() => {
      for (const patch of this.patches) if (isKept && patch.replays) safely(() => this.replayOverReads(patch))
      if (isKept && this.patches.every(({ updater }) => updater.whole)) this.sink()
      this.changeset.settle(isKept, due)
    })
    return due
  }

  keep(): Set<Entry> {
    return this.settle(true)
  }

  lift(): Set<Entry> {
    return this.settle(false)
  }

  replay(): void {
    for (const layers of this.changeset.layers.keys()) {
      layers.outdate()
      layers.surface.show(layers)
    }
  }

  readmit(): Set<Entry> {
    const due = new Set<Entry>()
    this.changeset.relock(due)
    return due
  }

  covers(entry: Entry): boolean {
    return this.changeset.layers.has(entry.layers as Layers)
  }

  missed(): Entry[] {
    const { cache } = this
    const selectors = this.patches.flatMap(({ selectors, missing, replays }) =>
      replays ? [] : [...selectors, ...selectorsOf(cache, missing as unknown as Target)],
    )
    const picked = safely(() => [...match(cache, selectors)]) ?? []
    return picked.filter((entry) => !this.covers(entry) && (entry.hasData || entry.load))
  }
}

export function holdPatches(cache: Cache, options: HoldOptions): HeldPatches {
  return new Hold(cache, options)
}
