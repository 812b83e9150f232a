import { isSameList } from '../base/same'
import { isStored, tableOf } from './graph'
import type { EntityLayout, Listing, Tables } from './model'
import { applyPatches } from './publish'
import type { EntityList } from './types'
import { viewOf } from './views'

/** A table's contents. They keep their identity until one of them changes. */
export function listingOf(tables: Tables, layout: EntityLayout): Listing {
  const table = tableOf(applyPatches(tables), layout)
  const listings = (table.listings ??= new WeakMap())
  const last = listings.get(layout)
  if (last?.version === table.version) return last

  const pairs = [...table.entities.values()].filter(isStored).map((entity) => [entity.id, viewOf(entity)] as const)
  const { sort } = layout
  if (sort) pairs.sort(([, one], [, other]) => sort(one, other))
  const values = pairs.map(([, fields]) => fields)
  let listing = last
  if (!listing || !isSameList(listing.list, values)) {
    const ids = pairs.map(([id]) => id)
    const state = {
      ids: last && isSameList(last.state.ids, ids) ? last.state.ids : ids,
      entities: Object.fromEntries(pairs),
    }
    const list = Object.defineProperties(values, { ids: { value: state.ids }, entities: { value: state.entities } })
    listing = { version: 0, state, list: list as unknown as EntityList<unknown> }
    listings.set(layout, listing)
  }
  listing.version = table.version
  return listing
}
