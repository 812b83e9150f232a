import type { Once } from '../base/inference'
import { batch } from './notify'
import { infoOf, isPaged, type QueryValues } from './info'
import { Layers, type Surface } from './layers'
import type { Cache, Entry, Selector, Updater } from './model'
import { match, selectorsOf, type Target, type TargetObject } from './target'
import { apply, replayLater } from './replays'
import { edit } from './write'
import { UsageError } from '../base/errors'

/** Where the data that an updater is given belongs. A plain entry is page 0 of 1. */
export interface PatchInfo {
  /** The entry's resolved path, without `baseURL`. For a task, its type. */
  path: string
  /** The entry's query, parsed. */
  query: QueryValues
  /** Which page of an infinite list this is, counted from 0. */
  page: number
  /** How many pages the entry has. */
  pages: number
}

/** Gives new data, or `undefined` for no change. */
export type PatchUpdater<Data> = (data: Data, info: PatchInfo) => Data | undefined

/** How a patch stands to the reads that it overlaps. */
export interface PatchOptions {
  /**
   * Says that the updater is right however often it runs, as "row 7 is done" is and "add a row" is not. It then runs
   * again over the answer of each read that it overlaps, and no answer is discarded or held back.
   * @default false
   */
  replay?: boolean
}

/** A target that knows the type of its data. */
export interface TypedTarget<Data> extends TargetObject {
  /** For the type checker only. */
  readonly '~data'?: { data: Data }
}

/** A target whose data has exactly this type, whatever an updater returns: an endpoint, a list or a call of one. */
export interface ExactTarget<Data> extends TargetObject {
  /** For the type checker only. */
  readonly '~data': { data: Data }
}

type ItemOf<From> = From extends readonly (infer Item)[] ? Item : From

type PatchedBy<From, Data> = [ItemOf<From>] extends [ExactTarget<infer Own>] ? (unknown extends Own ? Data : Own) : Data

/** Rewrites every match that has data. An updater must return new data, not change what it is given. */
export interface Patch {
  <Data, From extends Target = Target>(
    target: TypedTarget<Data> | From,
    updater: Once<From, PatchUpdater<PatchedBy<From, Data>>>,
    options?: PatchOptions,
  ): void
}

/** A target that is patched itself, not through the entries that show it: an entity. */
export interface SelfPatching {
  /** Nothing if it is not there to be patched. */
  surfaceIn(cache: Cache): Surface | undefined
  /** Has a write run over what the reads that are now in flight will bring of it. */
  replay?(cache: Cache, update: Updater): void
  info: PatchInfo
}

export function layersIn(cache: Cache, entity: SelfPatching): Layers | undefined {
  const surface = entity.surfaceIn(cache)
  return surface && ((surface.layers as Layers | undefined) ?? new Layers(surface))
}

/**
 * An updater with `whole` is not run page by page. That is handed all of an entry's data, with the entry.
 * While it is held it also covers the entries and pages that come later, even without `replay`. When it is kept it
 * does not wait for the patches before it, so its maker must see to it that their order does not matter.
 */
export type AnyUpdater = PatchUpdater<unknown> & { whole?(data: unknown, entry: Entry): unknown }

/** Applies an updater to an entry's data, page by page if it has pages. */
export function updaterFor(entry: Entry, updater: AnyUpdater): Updater {
  const { whole } = updater
  if (whole) return (data) => whole(data, entry)
  const { path, query } = infoOf(entry)
  if (!isPaged(entry)) return (data) => updater(data, { path, query, page: 0, pages: 1 })
  return (data, only) =>
    (data as unknown[]).map((old, page, { length: pages }) =>
      page === (only ?? page) ? apply((data) => updater(data, { path, query, page, pages }), old) : old,
    )
}

export function checkPatch(updater: unknown, options: PatchOptions | undefined): void {
  if (
    typeof updater !== 'function' ||
    typeof (options?.replay ?? false) !== 'boolean' ||
    typeof (options ?? {}) !== 'object'
  )
    throw new UsageError('patch needs a target and a function, and then perhaps { replay: true }.')
}

/** Tells the entities in a target from the selectors of its entries. */
export function splitTarget(
  cache: Cache,
  target: Target,
  params?: object,
): { entities: SelfPatching[]; selectors: Selector[] } {
  const all = ([target] as unknown[]).flat(Infinity)
  const isEntity = (item: unknown): item is SelfPatching => !!(item as Partial<SelfPatching> | undefined)?.surfaceIn
  return {
    entities: all.filter(isEntity),
    selectors: selectorsOf(cache, all.filter((item) => !isEntity(item)) as Target, params),
  }
}

/** `client.patch`: a local write to every match. */
export function patchNow(cache: Cache, target: Target, updater: AnyUpdater, options?: PatchOptions): void {
  if (process.env.NODE_ENV !== 'production') checkPatch(updater, options)
  const { entities, selectors } = splitTarget(cache, target)
  const origin = options?.replay ? 'replay' : 'patch'
  // Taken first: entries that show the same entity must each be patched from where it stood before.
  const bases = Array.from(match(cache, selectors), (entry) => ({ entry, from: entry.base }))
  batch(() => {
    for (const entity of entities) {
      const update: Updater = (data) => updater(data, entity.info)
      layersIn(cache, entity)?.write(update, origin)
      if (options?.replay) entity.replay?.(cache, update)
    }
    for (const { entry, from } of bases) {
      const update = updaterFor(entry, updater)
      edit(entry, origin, update, from)
      if (options?.replay) replayLater(entry, update)
    }
  })
}
