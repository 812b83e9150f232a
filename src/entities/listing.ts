import { isSameList } from '../base/same'
import type { EntityLayout } from './layout'
import { isLive, type Listing } from './row'
import type { Tables } from './tables'
import type { EntityList } from './types'
import { viewOf } from './views'

/** A table's contents. They keep their identity until one of them changes. */
export function listingOf(tables: Tables, layout: EntityLayout): Listing {
  const table = tables.named(layout.name)
  const listings = (table.listings ??= new WeakMap())
  const last = listings.get(layout)
  if (last?.version === table.version) return last

  const pairs = [...table.rows.values()].filter(isLive).map((row) => [row.id, viewOf(row)] as const)
  const { sort } = layout
  if (sort) pairs.sort(([, one], [, other]) => sort(one, other))
  const items = pairs.map(([, item]) => item)
  let listing = last
  if (!listing || !isSameList(listing.list, items)) {
    const ids = pairs.map(([id]) => id)
    const state = {
      ids: last && isSameList(last.state.ids, ids) ? last.state.ids : ids,
      entities: Object.fromEntries(pairs),
    }
    const list = Object.defineProperties(items, { ids: { value: state.ids }, entities: { value: state.entities } })
    listing = { version: 0, state, list: list as unknown as EntityList<unknown> }
    listings.set(layout, listing)
  }
  listing.version = table.version
  return listing
}
