import { hasOwn } from '../base/same'
import { defaultCache, requireOwnClient } from '../cache/cache'
import type { Client } from '../client/client-types'
import { tick } from '../base/clock'
import { batch } from '../cache/notify'
import { cacheOf } from '../client/owner'
import { UsageError } from '../base/errors'
import { layoutOf } from './entity'
import { checkEntities, idFault, isId } from './layout'
import { listingOf } from './listing'
import { storeLoose } from './loose'
import { publish } from './publish'
import { layersOfRow } from './row-layers'
import { tablesOf } from './tables'
import type { Entity, EntityId, Table, TableState } from './types'

/**
 * Reads and writes the stored entities of one kind, from anywhere. It works on `defaultClient`, unless it is given
 * another.
 * @example
 * table(article).updateOne({ id: 1, changes: { title: 'A better title' } })
 */
export function table<Item>(type: Entity<Item>, client?: Client): Table<Item> {
  const layout = layoutOf(type)
  const cache = client ? cacheOf(client) : defaultCache

  const requireId = (method: string, id: unknown): void => {
    requireOwnClient(cache, method)
    if (isId(id)) return
    if (Number.isFinite(id)) throw new UsageError(`${method}: the ${layout.name} entity ${idFault(id)}`)
    throw new UsageError(`${method} needs the id of a ${layout.name} entity.`)
  }
  const upsert = (method: string, data: unknown): void => {
    requireOwnClient(cache, method)
    if ([data].flat().some((item) => typeof item !== 'object' || !item))
      throw new UsageError(`${method} needs ${layout.name} entities.`)
    checkEntities(data, layout, method)
    storeLoose(cache, data, layout, 'local', tick())
  }

  return {
    get: () => listingOf(tablesOf(cache), layout).state as TableState<Item>,
    upsertOne: (item) => upsert('upsertOne', item),
    upsertMany: (items) => upsert('upsertMany', items),
    updateOne({ id, changes }) {
      requireId('updateOne', id)
      const tables = tablesOf(cache)
      const row = tables.live(layout, id)
      if (!row) return
      batch(() => layersOfRow(tables, row).write((item) => ({ ...(item as object), ...changes }), 'replay'))
      // A field that had this value already is written too, as far as an older read is concerned.
      for (const [name, field] of row.fields)
        if (hasOwn(changes ?? {}, name)) field.readGuard = field.writtenAt = tick()
    },
    removeOne(id: EntityId) {
      requireId('removeOne', id)
      const tables = tablesOf(cache)
      // Marked even if it is not stored yet, since a read in flight may be about to bring it.
      const row = tables.find(layout, id) ?? tables.add(layout, id)
      row.removedAt = tick()
      row.isLocal = false
      publish(tables, new Set([row]))
      tables.collector.doubt([row])
    },
  }
}
