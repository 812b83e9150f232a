// The part of the seam for the normalizer: its link to an entry, and what it lets others see of its tables.

import type { Entry, Extension, Overlay } from '../cache/model'

export { linkEntry } from '../cache/data'
export { isPaged } from '../cache/info'
export { reloadAfterWrites } from '../cache/load'
export { notify } from '../cache/notify'
export { DEFAULT_GC_TIME } from '../cache/options'
export { linkers, unlinked } from '../cache/stored'
export { outdate } from '../cache/write'
export type { Surface } from '../cache/layers'
export type { Edit, Link, Linker, Overlay, Unlock } from '../cache/model'
export type { Normalizer } from '../cache/options'
export type { SelfPatching, TypedTarget } from '../cache/patch'

export interface InspectedEntity {
  readonly layout: { readonly name: string }
  readonly id: unknown
  /** In any state but `stored` it is only remembered, and has no data to show. */
  readonly state: string
  /** Grows with every change. */
  readonly version: number
  readonly layers?: Overlay
}

/** The extension of the entity tables. It offers a look at them, which changes nothing. */
export interface EntityExtension<Entity extends InspectedEntity = InspectedEntity> extends Extension {
  readonly entities: {
    /** Each table, with its entities by id. */
    readonly byName: ReadonlyMap<string, { readonly members: ReadonlyMap<string, Entity> }>
    /** Those with pending patches. */
    readonly withPatches: ReadonlySet<Entity>
    entriesOf(entity: Entity): Entry[]
    /** As hooks show it, or without any pending patch. */
    dataOf(entity: Entity, isConfirmed?: true): unknown
  }
}
