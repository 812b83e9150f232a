// Walking data, or a skeleton, by its layout.

import { isPlain } from '../base/kind'
import { hasOwn, partOf } from '../base/same'
import { isMissing } from './graph'
import { type EntityLayout, type Fields, type Layout, Ref, type Skeleton, type StoredEntity } from './model'
import type { EntityId } from './types'

/** An id that can stand for its entity in a relation. A number past 2^53 is none, as it may have lost digits. */
export function isBareId(id: unknown): id is EntityId {
  if (typeof id === 'number') return Math.abs(id) <= Number.MAX_SAFE_INTEGER
  return typeof id === 'bigint' || (typeof id === 'string' && id !== '')
}

/** That, or an instance that prints as one, as the long numbers of a lossless JSON parser do. */
export function isId(id: unknown): id is EntityId {
  if (typeof id !== 'object' || !id) return isBareId(id)
  return !isPlain(id) && !Array.isArray(id) && /^[\w.+-]+$/.test(String(id as unknown))
}

/** Whether data of this layout can hold entities of that name, at any depth. */
export function canHold(root: Layout, name: string): boolean {
  const layouts = new Set([root])
  for (const layout of layouts) for (const inner of layout.nested().values()) layouts.add(inner)
  return [...layouts].some((layout) => layout.name === name)
}

/** `place` names the relation, as in `articles.comments.commenter`. `twin` is what stands there in other data. */
export type Replace = (value: unknown, layout: EntityLayout, place: string, twin: unknown) => unknown

/** A copy of some data, with whatever stands where an entity could be replaced. It does not go into entities. */
export function mapEntities(value: unknown, layout: Layout, replace: Replace, place = '', twin?: unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => mapEntities(item, layout, replace, place))
  if (layout.name) return replace(value, layout as EntityLayout, place, twin)
  return isPlain(value) ? mapRelations(value, layout, replace, place, twin) : value
}

/** The same for the fields of an entity or a wrapper. */
export function mapRelations(fields: Fields, layout: Layout, by: Replace, place = layout.name, twin?: unknown): Fields {
  for (const [name, inner] of layout.nested())
    if (hasOwn(fields, name))
      fields = { ...fields, [name]: mapEntities(fields[name], inner, by, `${place}.${name}`, partOf(twin, name)) }
  return fields
}

export function entitiesIn(skeleton: Skeleton, layout?: Layout, found = new Set<StoredEntity>()): Set<StoredEntity> {
  if (layout)
    mapEntities(skeleton, layout, (ref, own) => {
      if (ref instanceof Ref && found.add(ref.referent) && isMissing(ref.referent)) entitiesIn(ref.standIn, own, found)
    })
  return found
}

/** Well within the call stack, since storing and building entities both recurse. */
const MAX_NESTING = 500

/**
 * Visits each entity and wrapper in some data once. Anything else, such as `null` or an id, is passed by. If `visit`
 * returns true, the object's relations are left out.
 */
export function eachObject(
  data: unknown,
  root: Layout,
  visit: (fields: Fields, layout: Layout, path: (string | number)[]) => unknown,
): void {
  const seen = new Set<unknown>()
  const path: (string | number)[] = []
  const walk = (value: unknown, layout: Layout, step: string | number): void => {
    if (typeof value !== 'object' || !value || seen.has(value)) return
    if (path.push(step) > MAX_NESTING) throw new RangeError(`its relations are nested past ${MAX_NESTING} levels`)
    seen.add(value)
    if (Array.isArray(value)) value.forEach((item, index) => walk(item, layout, index))
    else if (!visit(value as Fields, layout, path))
      for (const [name, inner] of layout.nested()) walk(partOf(value, name), inner, name)
    path.pop()
  }
  walk(data, root, 'data')
}
