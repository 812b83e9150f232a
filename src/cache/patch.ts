import type { Once } from '../base/inference'
import { batch } from './notify'
import { infoOf, isPaged, type QueryValues } from './info'
import type { Layers } from './layers'
import type { Cache, Entry, Selector, Updater } from './model'
import { match, selectorsOf, type Target, type TargetObject } from './target'
import { receive } from './entry'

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

export type PatchUpdater<Data> = (data: Data, info: PatchInfo) => Data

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
  ): void
}

/** A target that is patched itself, not through the entries that show it: an entity. */
export interface SelfPatching {
  /** Its layers, or nothing if it is not there to be patched. */
  layersIn(cache: Cache): Layers | undefined
  info: PatchInfo
}

/** Applies an updater to an entry's data, page by page if it has pages. */
export function updaterFor(entry: Entry, updater: PatchUpdater<unknown>): Updater {
  const { path, query } = infoOf(entry)
  if (!isPaged(entry)) return (data) => updater(data, { path, query, page: 0, pages: 1 })
  return (data) =>
    (data as unknown[]).map((old, page, { length: pages }) => {
      const next = updater(old, { path, query, page, pages })
      return next === undefined ? old : next
    })
}

/** Tells the entities in a target from the selectors of its entries. */
export function splitTarget(
  cache: Cache,
  target: Target,
  params?: object,
): { entities: SelfPatching[]; selectors: Selector[] } {
  const all = ([target] as unknown[]).flat(Infinity)
  const isEntity = (item: unknown): item is SelfPatching => !!(item as Partial<SelfPatching> | undefined)?.layersIn
  return {
    entities: all.filter(isEntity),
    selectors: selectorsOf(cache, all.filter((item) => !isEntity(item)) as Target, params),
  }
}

/** `client.patch`: a local write to every match. */
export function patchNow(cache: Cache, target: Target, updater: PatchUpdater<unknown>): void {
  const { entities, selectors } = splitTarget(cache, target)
  // Taken first: entries that show the same entity must each be patched from where it stood before.
  const bases = Array.from(match(cache, selectors), (entry) => ({ entry, from: entry.base }))
  batch(() => {
    for (const entity of entities) entity.layersIn(cache)?.write((data) => updater(data, entity.info))
    for (const { entry, from } of bases)
      if (entry.hasData) receive(entry, { origin: 'patch', update: updaterFor(entry, updater), from })
  })
}
