import { tick } from '../base/clock'
import { UsageError } from '../base/errors'
import type { Client } from '../core'
import { batch, cacheOf, defaultCache, requireOwnClient, type Updater } from '../extend'
import { checkEntities, idFault } from './check'
import { doubt } from './collect'
import { layoutOf } from './entity'
import { add, find, findStored } from './graph'
import { isId } from './layout'
import { listingOf } from './listing'
import type { Tables } from './model'
import { editNow, replayLater } from './patches'
import { publish } from './publish'
import { storeLoose, tablesOf } from './tables'
import type { Entity, EntityId, Table, TableState } from './types'

/**
 * Reads and writes the stored entities of one kind, from anywhere. It works on `defaultClient`, unless it is given
 * another.
 * @example
 * table(article).updateOne({ id: 1, changes: { title: 'A better title' } })
 */
export function table<Value>(type: Entity<Value>, client?: Client): Table<Value> {
  const layout = layoutOf(type)
  const cache = client ? cacheOf(client) : defaultCache

  const tablesFor = (method: string, id: unknown): Tables => {
    requireOwnClient(cache, method)
    if (isId(id)) return tablesOf(cache)
    const fault = Number.isFinite(id)
      ? `: the ${layout.name} entity ${idFault(id)}`
      : ` needs the id of a ${layout.name} entity.`
    throw new UsageError(method + fault)
  }
  const upsert = (method: string) => (data: unknown) => {
    requireOwnClient(cache, method)
    if ([data].flat().some((value) => typeof value !== 'object' || !value))
      throw new UsageError(`${method} needs ${layout.name} entities.`)
    checkEntities(data, layout, method)
    storeLoose(tablesOf(cache), data, layout, { origin: 'upsert', since: tick() })
  }

  return {
    get: () => listingOf(tablesOf(cache), layout).state as TableState<Value>,
    upsertOne: upsert('upsertOne'),
    upsertMany: upsert('upsertMany'),
    updateOne({ id, changes }) {
      const tables = tablesFor('updateOne', id)
      const entity = findStored(tables, layout, id)
      const own = { ...changes }
      const update: Updater = (fields) => ({ ...(fields as object), ...own })
      batch(() => {
        if (entity?.layers) entity.layers.write(update, 'replay')
        else if (entity) editNow(tables, { origin: 'replay', since: tick(), addressee: entity }, update)
        replayLater(tables, layout, id as EntityId, update)
      })
    },
    removeOne(id: EntityId) {
      const tables = tablesFor('removeOne', id)
      // Marked even if it is not stored yet, since a read in flight may be about to bring it.
      const entity = find(tables, layout, id) ?? add(tables, layout, id)
      entity.state = 'removed'
      entity.removedAt = tick()
      entity.isLocal = false
      doubt(tables, [entity])
      publish(tables, [entity])
    },
  }
}
