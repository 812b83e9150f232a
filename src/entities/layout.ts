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

/** What is wrong with something that is no id, to follow the name of its entity. */
export function idFault(id: unknown): string {
  return Number.isFinite(id)
    ? `has the id ${id as number}, which is too long for a number and may have lost digits. Give the client a parseJson that reads it as a string or a bigint.`
    : 'has no id. Check normalize and id.'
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
export function eachEntity(
  data: unknown,
  root: Layout,
  visit: Visit,
  visitWrapper?: (wrapper: object, layout: Layout) => void,
): void {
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
    if (!isEntityLayout(layout)) visitWrapper?.(value, layout)
    else if (visit(value as Item, layout, place) === false) return
    for (const [name, inner] of layout.relations()) if (hasOwn(value, name)) step((value as Item)[name], inner, name)
  }
  walk(data, root)
}

/** The shapes that have matched something, or been warned of. */
const settledShapes = /*#__PURE__*/ new WeakSet<Layout>()

function warnOfShape(wrapper: object, layout: Layout, label: string): void {
  settledShapes.add(layout)
  const [wanted, found] = [[...layout.relations().keys()], Object.keys(wrapper).slice(0, 10)]
  console.warn(
    `${label}: shape({ ${wanted.join(', ')} }) found none of its fields in { ${found.join(', ')} }, so nothing there is normalized.`,
  )
}

/** Throws a `UsageError` for an entity that cannot be stored. It runs before any write, so bad data changes nothing. */
export function checkEntities(data: unknown, root: Layout, label: string): void {
  const visit: Visit = (item, layout, place) => {
    const id = isPlain(item) && layout.idOf(item)
    if (isId(id)) return
    const fault = isPlain(item) ? idFault(id) : 'is not a plain object. Check normalize and id.'
    throw new UsageError(`${label}: the ${layout.name} entity at ${place()} ${fault}`)
  }
  try {
    if (process.env.NODE_ENV === 'production') return eachEntity(data, root, visit)
    const unmatched = new Map<Layout, object>()
    const matched = new Set<Layout>()
    eachEntity(data, root, visit, (wrapper, layout) => {
      if ([...layout.relations().keys()].some((name) => hasOwn(wrapper, name))) matched.add(layout)
      else unmatched.set(layout, wrapper)
    })
    // Further in, a short copy may well leave out the fields of a shape that is right.
    for (const layout of matched) if (layout !== root) settledShapes.add(layout)
    for (const [layout, wrapper] of unmatched)
      if (!matched.has(layout) && !settledShapes.has(layout) && layout.relations().size)
        warnOfShape(wrapper, layout, label)
  } catch (cause) {
    throw blame(`${label} cannot be normalized`, cause)
  }
}
