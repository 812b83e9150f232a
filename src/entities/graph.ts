// Finding and adding entities, and who refers to whom.

import type { Entry } from '../extend'
import { Ref } from './model'
import type { EntityLayout, EntityTable, Fields, Layout, Page, Parent, StoredEntity, Tables } from './model'
import type { EntityId } from './types'

export function tableOf({ byName }: Tables, { name }: EntityLayout): EntityTable {
  if (!byName.has(name)) byName.set(name, { members: new Map(), readers: new Map(), version: 0 })
  return byName.get(name)!
}

/** In any state. */
export function find(tables: Tables, layout: EntityLayout, id: unknown): StoredEntity | undefined {
  return tableOf(tables, layout).members.get(String(id))
}

export function isStored(entity: StoredEntity | undefined): entity is StoredEntity & { state: 'stored' } {
  return entity?.state === 'stored'
}

/** Whether only its id is known. */
export function isMissing({ state }: StoredEntity): boolean {
  return state === 'unknown' || state === 'asked'
}

export function findStored(tables: Tables, layout: EntityLayout, id: unknown): StoredEntity | undefined {
  const entity = find(tables, layout, id)
  if (isStored(entity)) return entity
}

/** The stored entity that an object is a copy of, if it is one. */
export function storedAs(tables: Tables, layout: Layout, fields: Fields): StoredEntity | undefined {
  if (layout.name) return findStored(tables, layout as EntityLayout, (layout as EntityLayout).idIn(fields))
}

/** It takes the place of a removed entity with this id, which stays removed in the lists that had it. */
export function add(tables: Tables, layout: EntityLayout, id: EntityId, isLocal = false): StoredEntity {
  const table = tableOf(tables, layout)
  const entity: StoredEntity = {
    table,
    layout,
    id,
    ref: undefined!,
    fields: new Map(),
    parents: new Set(),
    refersTo: new Set(),
    sources: new Set(),
    state: 'unknown',
    isLocal,
    removedAt: 0,
    depth: 0,
    version: 0,
    views: new Map(),
    view: undefined,
    levelsBelow: undefined,
  }
  entity.ref = new Ref(entity)
  table.members.delete(String(id))
  table.members.set(String(id), entity)
  return entity
}

export function isPage(parent: Parent): parent is Page {
  return !(parent as StoredEntity).table
}

/** Makes `children` the entities that a parent refers to. Returns those that it no longer does. */
export function adopt(parent: Parent, children = new Set<StoredEntity>()): StoredEntity[] {
  const lost = [...parent.refersTo].filter((child) => !children.has(child))
  for (const child of children) child.parents.add(parent)
  for (const child of lost) child.parents.delete(parent)
  parent.refersTo = children
  return lost
}

/** The given entities, with every entity and page that shows one of them. */
export function above(entities: Iterable<StoredEntity>): Set<Parent> {
  const found = new Set<Parent>(entities)
  for (const one of found) if (!isPage(one)) for (const parent of one.parents) found.add(parent)
  return found
}

export function pagesAbove(entities: Iterable<StoredEntity>): Page[] {
  return [...above(entities)].filter(isPage)
}

export function entriesAbove(entity: StoredEntity): Entry[] {
  return [...new Set(pagesAbove([entity]).map(({ link }) => link.entry))]
}
