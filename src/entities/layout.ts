import { isPlain } from '../base/kind'
import { hasOwn } from '../base/same'
import { blame, UsageError } from '../base/errors'
import type { EntityId } from './types'

export type Item = Record<string, unknown>

/** Says where the entities are in some data: an entity, or a wrapper around some. */
export interface Layout {
  /** Unset for a wrapper. */
  readonly name?: string
  readonly sort?: (one: unknown, other: unknown) => number
  idOf?(item: Item): unknown
  relations(): Map<string, Layout>
}

export type EntityLayout = Layout & { name: string; idOf(item: Item): unknown }

export function isEntityLayout(layout: Layout): layout is EntityLayout {
  return layout.name !== undefined
}

export function isId(id: unknown): id is EntityId {
  return typeof id === 'string' ? id !== '' : Number.isFinite(id)
}

/** Whether data of this layout can hold entities of that name, at any depth. */
export function canHold(root: Layout, name: string): boolean {
  const layouts = new Set([root])
  for (const layout of layouts) {
    if (layout.name === name) return true
    for (const inner of layout.relations().values()) layouts.add(inner)
  }
  return false
}

/** Well within the call stack, since storing and building entities both recurse. */
const MAX_NESTING = 500

/** Return `false` to leave an entity's relations unvisited. */
type Visit = (item: Item, layout: EntityLayout, place: () => string) => boolean | void

/** Visits each entity in some data once. Anything else where an entity could be, such as `null` or an id, is passed by. */
export function eachEntity(data: unknown, root: Layout, visit: Visit): void {
  const seen = new Set<unknown>()
  const path: (string | number)[] = []
  const place = (): string =>
    `data${path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`)).join('')}`
  const step = (value: unknown, layout: Layout, name: string | number): void => {
    if (path.push(name) > MAX_NESTING) throw new RangeError(`its relations are nested past ${MAX_NESTING} levels`)
    walk(value, layout)
    path.pop()
  }
  const walk = (value: unknown, layout: Layout): void => {
    if (typeof value !== 'object' || !value || seen.has(value)) return
    seen.add(value)
    if (Array.isArray(value)) return value.forEach((item, index) => step(item, layout, index))
    if (isEntityLayout(layout) && visit(value as Item, layout, place) === false) return
    for (const [name, inner] of layout.relations()) if (hasOwn(value, name)) step((value as Item)[name], inner, name)
  }
  walk(data, root)
}

/** Throws a `UsageError` for an entity that cannot be stored. It runs before any write, so bad data changes nothing. */
export function checkEntities(data: unknown, root: Layout, label: string): void {
  try {
    eachEntity(data, root, (item, layout, place) => {
      const fault = !isPlain(item) ? 'is not a plain object' : !isId(layout.idOf(item)) && 'has no id'
      if (fault)
        throw new UsageError(`${label}: the ${layout.name} entity at ${place()} ${fault}. Check normalize and id.`)
    })
  } catch (cause) {
    throw blame(`${label} cannot be normalized`, cause)
  }
}
