// A change only marks what shows the entity. Overlays, views and entries are built when they are next read.

import { hasOwn } from '../base/same'
import { batch, tell } from '../extend'
import { notify, outdate } from '../extend/entities'
import { doubt } from './collect'
import { above, adopt, isPage, tableOf } from './graph'
import { resolveIds } from './ids'
import { entitiesIn, mapRelations, type Replace } from './layout'
import { isEqual } from './merge'
import type { Fields, PageLink, StoredEntity, Tables } from './model'
import { build, refOf } from './views'

/**
 * To tell hooks of a change is to rebuild their lists and run the pending patches again. So where there are more than
 * this many of either, the changes of one tick past this many are told together at its end.
 */
const MANY = 32

/** The fields of `next` that differ from those of `old`. */
export function changesOf(old: Fields, next: Fields): Fields {
  const changes = Object.entries(next).filter(([name, value]) => !hasOwn(old, name) || !isEqual(old[name], value))
  return Object.fromEntries(changes)
}

/** An entity without its own pending patches. It keeps its identity while nothing in it changes. */
export function baseOf(entity: StoredEntity): Fields {
  return (entity.base = build(entity, entity.depth, entity.base))
}

/** Returns the entities that it no longer refers to. */
function relate(entity: StoredEntity): StoredEntity[] {
  const children = new Set<StoredEntity>()
  for (const [name, inner] of entity.state === 'removed' ? [] : entity.layout.nested())
    entitiesIn([entity.fields.get(name)?.value, entity.overlay?.[name]], inner, children)
  return adopt(entity, children)
}

function dropViews(entity: StoredEntity): void {
  entity.version++
  entity.table.version++
  entity.view = entity.levelsBelow = undefined
}

function overlayOf(tables: Tables, entity: StoredEntity): Fields {
  const base = baseOf(entity)
  const changes = changesOf(base, entity.layers!.apply(base) as Fields)
  const toRef: Replace = (value, layout) => refOf(value as Fields, tableOf(tables, layout)) ?? value
  return resolveIds(tables, entity, mapRelations(changes, entity.layout, toRef), 'pending')
}

/** Works out what pending patches change, for all entities but `except`. None of that is stored. */
export function applyPatches(tables: Tables, except?: StoredEntity): Tables {
  for (const entity of tables.unapplied) {
    if (entity === except) continue
    tables.unapplied.delete(entity)
    entity.overlay = entity.layers && overlayOf(tables, entity)
    doubt(tables, relate(entity))
    // Building the base may have built views with the old overlay.
    for (const parent of above([entity])) if (!isPage(parent)) dropViews(parent)
  }
  return tables
}

function tellAll({ untold }: Tables): void {
  batch(() => {
    untold.forEach((one) => (typeof one === 'function' ? tell(one) : notify(one)))
    untold.clear()
  })
}

/** Outdates everything that shows these entities, and nothing else. The entry that they came `by` tells its own holders. */
export function publish(tables: Tables, entities: Iterable<StoredEntity>, by?: PageLink, isPatch?: boolean): void {
  const { untold } = tables
  let isCostly = false
  const lost = [...entities].flatMap(relate)
  for (const entity of entities) if (entity.layers || entity.overlay) tables.unapplied.add(entity)
  for (const parent of above(entities)) {
    if (isPage(parent)) {
      const { entry } = parent.link
      parent.isOutdated = true
      outdate(entry, isPatch)
      if (parent.link !== by) untold.add(entry)
    } else {
      dropViews(parent)
      isCostly ||= parent.table.members.size > MANY || (parent.layers?.list.length ?? 0) > MANY
      for (const key of [String(parent.id), undefined]) parent.table.readers.get(key)?.forEach((one) => untold.add(one))
    }
  }
  doubt(tables, lost)
  if (!tables.changeCount++) void Promise.resolve().then(() => ((tables.changeCount = 0), tellAll(tables)))

  if (tables.changeCount <= MANY || !isCostly) tellAll(tables)
}
