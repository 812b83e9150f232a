// Looks at the entity tables. It never makes them, so an app without entities stays without.

import type { Cache } from '../extend'
import type { EntityExtension, InspectedEntity } from '../extend/entities'

export function tablesIn(cache: Cache): EntityExtension['entities'] | undefined {
  for (const extension of cache.extensions) if ('entities' in extension) return (extension as EntityExtension).entities
}

export function titleOfEntity({ layout, id }: InspectedEntity): string {
  return `${layout.name} ${String(id)}`
}

export function isStored(entity: InspectedEntity | undefined): boolean {
  return entity?.state === 'stored'
}

export function allTables(cache: Cache): ReadonlyMap<string, InspectedEntity>[] {
  return Array.from(tablesIn(cache)?.byName.values() ?? [], ({ members: entities }) => entities)
}

export function storedEntities(cache: Cache): InspectedEntity[] {
  return allTables(cache).flatMap((entities) => [...entities.values()].filter(isStored))
}

export function patchedEntities(cache: Cache): InspectedEntity[] {
  return [...(tablesIn(cache)?.withPatches ?? [])].filter(isStored)
}
