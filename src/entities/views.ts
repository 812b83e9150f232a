// Puts the entities back into skeletons. Whatever equals its twin in the data before keeps its identity.

import { isPlain } from '../base/kind'
import { hasOwn, isSameList, partOf } from '../base/same'
import { share } from '../base/share'
import { isMissing, isStored } from './graph'
import { entitiesIn } from './layout'
import { Ref } from './model'
import type { EntityTable, Fields, Form, Layout, Skeleton, StoredEntity, Views } from './model'

/** What each view that was handed out is a view of. */
const viewRefs = /*#__PURE__*/ new WeakMap<object, Ref>()

/** The entity of `table` that `fields` is a view of, if it is one. A view from another client is data like any other. */
export function refOf(fields: Fields, table: EntityTable): Ref | undefined {
  const ref = viewRefs.get(fields)
  return ref?.referent.table === table && isStored(ref.referent) ? ref : undefined
}

/** Views without any pending patch. They are made for one use, so they are kept apart from those on screen. */
export type Confirmed = Map<StoredEntity, Views>

/** A longer chain, as of messages that each quote the last, counts as a cycle does. */
const MAX_HEIGHT = 32

/** The depth of a view that is not cut. A small integer, since `Infinity` is slow as the key of a `Map`. */
const WHOLE = 1_000_000

function heightOf(entity: StoredEntity, level = 0): number {
  if (entity.levelsBelow !== undefined) return entity.levelsBelow
  if (level > MAX_HEIGHT) return Infinity
  // Set first: to meet it again on the way down is to have found a cycle.
  entity.levelsBelow = Infinity
  let height = 0
  for (const child of entity.refersTo) {
    height = Math.max(height, heightOf(child, level + 1) + 1)
    if (height > MAX_HEIGHT) return Infinity
  }
  return (entity.levelsBelow = height)
}

function isCyclic(entity: StoredEntity): boolean {
  return heightOf(entity) > MAX_HEIGHT
}

/**
 * Whether an item leaves its list: an entity that was removed, the edge of such a `node`, or, in an entry's own data,
 * a wrapper with no other entity. Inside an entity a wrapper is that entity's data, as a comment without its author is.
 */
function isRemoved(item: Skeleton, layout: Layout | undefined, isInEntity: boolean): boolean {
  if (item instanceof Ref) return item.referent.state === 'removed'
  if (!layout || !isPlain(item)) return false
  const isGone = (name: string): boolean => isRemoved(item[name], layout.nested().get(name), isInEntity)
  const held = [...layout.nested().keys()].filter((name) => partOf(item, name))
  return isGone('node') || (!isInEntity && held.length > 0 && held.every(isGone))
}

/** How to show a skeleton. */
export interface Scope {
  confirmed?: Confirmed
  /** How many more levels of a cycle to show. It is unset outside any entity, where each `Ref` says. */
  depth?: number
  /** A removed entity is then `null`. Otherwise its last copy stays, since a hook that succeeded must have data. */
  isInside?: boolean
}

/** `old`, if it has exactly these fields once they are expanded. */
function expandFields(pairs: [string, Skeleton][], layout: Layout, old: unknown, scope: Scope, form?: Form): Fields {
  let isSame = isPlain(old) && Object.keys(old).length === pairs.length
  for (const pair of pairs) {
    const [name, part] = pair
    const twin = partOf(old, name)
    pair[1] = expand(part, layout.nested().get(name), twin, scope, form?.nested?.get(name))
    isSame &&= hasOwn(old as Fields, name) && Object.is(pair[1], twin)
  }
  return isSame ? (old as Fields) : Object.fromEntries(pairs)
}

export function expand(part: Skeleton, layout: Layout | undefined, old: unknown, scope: Scope, form?: Form): unknown {
  const showsIds = form && !form.nested
  if (part instanceof Ref) {
    const { referent: entity, depth, standIn } = part
    if (entity.state === 'removed')
      return scope.isInside ? null : share(old, standIn ?? viewOf(entity, depth, scope.confirmed, form))
    if (showsIds) return entity.id
    if (isMissing(entity)) return expand(standIn ?? null, layout, old, scope, form)
    return viewOf(entity, scope.depth ?? depth, scope.confirmed, form)
  }
  if (layout && Array.isArray(part)) {
    const twins: unknown[] = Array.isArray(old) ? old : []
    const inside = { ...scope, isInside: true }
    const items: unknown[] = []
    for (const item of part) {
      const view = !form && !scope.confirmed && item instanceof Ref && item.referent.view
      if (view) items.push(view)
      else if (isRemoved(item, layout, scope.depth !== undefined)) continue
      else if (showsIds || !(item instanceof Ref && isMissing(item.referent)))
        items.push(expand(item, layout, twins[items.length], inside, form))
    }
    return twins === old && isSameList(twins, items) ? twins : items
  }
  // An entity that only a pending patch has is no `Ref`, and comes as it is.
  if (!layout || layout.name || !isPlain(part)) return share(old, part)
  return expandFields(Object.entries(part), layout, old, scope, form)
}

/**
 * An entity as an object. Cyclic relations go only `depth` levels down, as far as the server's copy went, so that the
 * data stays a tree that JSON can carry. Without a `scope` its own pending patches are left out.
 */
export function build(entity: StoredEntity, depth: number, old?: Fields, scope?: Scope, form?: Form): Fields {
  const { fields, layout, overlay } = entity
  let pairs = Array.from(fields, ([name, { value }]): [string, Skeleton] => [name, value])
  if (overlay && scope && !scope.confirmed) pairs = [...new Map([...pairs, ...Object.entries(overlay)])]
  if (depth < 1)
    pairs = pairs.filter(([name, value]) => ![...entitiesIn(value, layout.nested().get(name))].some(isCyclic))
  return expandFields(pairs, layout, old, { ...scope, depth: depth - 1, isInside: true }, form)
}

/** An entity as hooks show it. It is built once for each change, however many entries show it. */
export function viewOf(entity: StoredEntity, wanted = entity.depth, confirmed?: Confirmed, form?: Form): Fields {
  // A removed entity has let go of its children, so they say nothing.
  const isCut = entity.state === 'removed' || isCyclic(entity)
  // With no entity in it every form is the same, and entries can share one object.
  const hasForm = form && (isCut || entity.refersTo.size)
  const depth = isCut ? wanted : WHOLE
  if (confirmed && !confirmed.has(entity)) confirmed.set(entity, new Map())
  const views = confirmed?.get(entity) ?? entity.views
  const key = hasForm ? depth + form.key : depth
  const last = views.get(key)
  if (last?.version === entity.version) return last.fields
  const fields = build(entity, depth, last?.fields, { confirmed }, form)
  views.set(key, { version: entity.version, fields })
  viewRefs.set(fields, new Ref(entity, isCut ? depth : entity.depth))
  if (key === WHOLE && !confirmed) entity.view = fields
  return fields
}
