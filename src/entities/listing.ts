import { isSameList } from '../base/same'
import { share } from '../base/share'
import { isStored, tableOf } from './graph'
import type { EntityLayout, Listing, Tables } from './model'
import { applyPatches } from './publish'
import { viewOf } from './views'

/** A table's contents. They keep their identity until one of them changes. */
export function listingOf(tables: Tables, layout: EntityLayout): Listing {
  const table = tableOf(applyPatches(tables), layout)
  const listings = (table.listings ??= new WeakMap())
  const last = listings.get(layout)
  if (last?.version === table.version) return last

  const pairs = [...table.members.values()].filter(isStored).map((entity) => [entity.id, viewOf(entity)] as const)
  const { sort } = layout
  if (sort) pairs.sort(([, one], [, other]) => sort(one, other))
  const values = pairs.map(([, fields]) => fields)
  if (last && isSameList(last.list, values)) return Object.assign(last, { version: table.version })
  const ids = share(
    last?.state.ids,
    pairs.map(([id]) => id),
  )
  const entities = Object.fromEntries(pairs)
  const list = Object.defineProperties(values, { ids: { value: ids }, entities: { value: entities } }) as never
  return listings.set(layout, { version: table.version, state: { ids, entities }, list }).get(layout)!
}
