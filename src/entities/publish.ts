// A change only marks what shows the entity. Overlays, views and entries are built when they are next read.

import { isPlain } from '../base/kind'
import { hasOwn } from '../base/same'
import { tell, withoutNotifying } from '../extend'
import { notify } from '../extend/entities'
import { doubt } from './collect'
import { above, adopt, isPage, tableOf } from './graph'
import { resolveIds } from './ids'
import { entitiesIn, mapRelations } from './layout'
import { isEqual } from './merge'
import type { Fields, PageOwner, StoredEntity, Tables } from './model'
import { build, refOf } from './views'

/** Hooks hear of any more changes in one tick at its end, or each change would rebuild every list that they show. */
const MAX_PROMPT_CHANGES = 32

/** The fields of `next` that differ from those of `old`. */
export function changesOf(old: Fields, next: Fields): Fields {
  return Object.fromEntries(
    Object.entries(next).filter(([name, value]) => !hasOwn(old, name) || !isEqual(old[name], value)),
  )
}

/** An entity without its own pending patches. It keeps its identity while nothing in it changes. */
export function baseOf(entity: StoredEntity): Fields {
  return (entity.base = build(entity, entity.depth, entity.base))
}

/** Returns the entities that it no longer refers to. */
function relate(entity: StoredEntity): StoredEntity[] {
  const children = new Set<StoredEntity>()
  for (const [name, inner] of entity.state === 'removed' ? [] : entity.layout.relations())
    entitiesIn([entity.fields.get(name)?.value, entity.overlay?.[name]], inner, children)
  return adopt(entity, children)
}

function dropViews(entity: StoredEntity): void {
  entity.version++
  entity.table.version++
  entity.view = entity.height = undefined
}

/** Works out what pending patches change, for all entities but `except`. None of that is stored. */
export function applyPatches(tables: Tables, except?: StoredEntity): Tables {
  for (const entity of tables.unapplied) {
    if (entity === except) continue
    tables.unapplied.delete(entity)
    let overlay: Fields | undefined
    if (entity.layers) {
      const base = baseOf(entity)
      const changes = mapRelations(
        changesOf(base, entity.layers.apply(base) as Fields),
        entity.layout,
        (value, layout) => (isPlain(value) && refOf(value, tableOf(tables, layout))) || value,
      )
      overlay = resolveIds(tables, entity, changes, undefined, true)
    }
    entity.overlay = overlay
    doubt(tables, relate(entity))
    // Building the base may have built views with the old overlay.
    for (const parent of above([entity])) if (!isPage(parent)) dropViews(parent)
  }
  return tables
}

/** Outdates everything that shows these entities, and nothing else. `writer` tells its own holders. */
export function publish(tables: Tables, entities: Iterable<StoredEntity>, writer?: PageOwner): void {
  const lost = [...entities].flatMap(relate)
  for (const entity of entities) if (entity.layers || entity.overlay) tables.unapplied.add(entity)
  const flush = withoutNotifying(() => {
    for (const parent of above(entities)) {
      if (isPage(parent)) {
        parent.isOutdated = true
        if (parent.owner !== writer) notify(parent.owner.entry)
      } else {
        dropViews(parent)
        for (const key of [String(parent.id), undefined]) parent.table.readers.get(key)?.forEach(tell)
      }
    }
    doubt(tables, lost)
  })
  if (!tables.changes++) void Promise.resolve().then(() => (tables.changes = 0))
  if (tables.changes > MAX_PROMPT_CHANGES) void Promise.resolve().then(flush)
  else flush()
}
