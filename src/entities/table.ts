import { perObject } from '../base/weak'
import { defaultCache, requireOwnClient } from '../core/cache'
import type { Client } from '../core/client-types'
import { tick } from '../core/clock'
import type { Cache } from '../core/model'
import { batch } from '../core/notify'
import { cacheOf } from '../core/owner'
import { UsageError } from '../http/errors'
import { layoutOf, storeLoose } from './entity'
import { checkEntities, type EntityLayout, isId } from './layout'
import { publish } from './publish'
import { isLive, type Rows } from './row'
import { layersOfRow } from './row-layers'
import { tablesOf } from './tables'
import type { Entity, EntityId, Table, TableState } from './types'
import { viewOf } from './views'

/** The entities of a table in order. It is also the table's state, so one can be looked up by id. */
export type EntityList<Item> = readonly Item[] & TableState<Item>

interface Listing {
  version: number
  list: EntityList<unknown>
  state: TableState<unknown>
}

const listingsOf = /*#__PURE__*/ perObject((_: Rows) => new WeakMap<EntityLayout, Listing>())

const isSame = (one: readonly unknown[], other: readonly unknown[]): boolean =>
  one.length === other.length && one.every((item, index) => item === other[index])

/** A table's contents. They keep their identity until one of them changes. */
export function listingOf(cache: Cache, layout: EntityLayout): Listing {
  const table = tablesOf(cache).named(layout.name)
  const last = listingsOf(table).get(layout)
  if (last?.version === table.version) return last

  const pairs = [...table.rows.values()].filter(isLive).map((row) => [row.id, viewOf(row)] as const)
  const { sort } = layout
  if (sort) pairs.sort(([, one], [, other]) => sort(one, other))
  const items = pairs.map(([, item]) => item)
  let listing = last
  if (!listing || !isSame(listing.list, items)) {
    const ids = pairs.map(([id]) => id)
    const state = {
      ids: last && isSame(last.state.ids, ids) ? last.state.ids : ids,
      entities: Object.fromEntries(pairs),
    }
    const list = Object.defineProperties(items, { ids: { value: state.ids }, entities: { value: state.entities } })
    listing = { version: 0, state, list: list as unknown as EntityList<unknown> }
    listingsOf(table).set(layout, listing)
  }
  listing.version = table.version
  return listing
}

/**
 * Reads and writes the stored entities of one kind, from anywhere.
 * @param client `defaultClient`, unless given.
 */
export function table<Item>(type: Entity<Item>, client?: Client): Table<Item> {
  const layout = layoutOf(type)
  const cache = client ? cacheOf(client) : defaultCache
  const tables = tablesOf(cache)

  const requireId = (method: string, id: unknown): void => {
    requireOwnClient(cache, method)
    if (!isId(id)) throw new UsageError(`${method} needs the id of a ${layout.name} entity.`)
  }
  const upsert = (method: string, data: unknown): void => {
    requireOwnClient(cache, method)
    if ([data].flat().some((item) => typeof item !== 'object' || !item))
      throw new UsageError(`${method} needs ${layout.name} entities.`)
    checkEntities(data, layout, method)
    storeLoose(cache, data, layout, 'local', tick())
  }

  return {
    get: () => listingOf(cache, layout).state as TableState<Item>,
    upsertOne: (item) => upsert('upsertOne', item),
    upsertMany: (items) => upsert('upsertMany', items),
    updateOne({ id, changes }) {
      requireId('updateOne', id)
      const row = tables.live(layout, id)
      if (row) batch(() => layersOfRow(tables, row).write((item) => ({ ...(item as object), ...changes })))
    },
    removeOne(id: EntityId) {
      requireId('removeOne', id)
      // Marked even if it is not stored yet, since a read in flight may be about to bring it.
      const row = tables.find(layout, id) ?? tables.add(layout, id)
      row.removedAt = tick()
      row.isLocal = false
      publish(tables, new Set([row]))
      tables.collector.doubt([row])
    },
  }
}
