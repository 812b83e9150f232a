import { assemble, isSameList, partOf } from '../base/same'
import { share } from '../base/share'
import type { Form } from './form'
import type { Item } from './layout'
import { Branch, isLive, Ref, type Row, type Rows, rowsIn, type Skeleton } from './row'

/** What each view that we handed out is a view of. */
const viewRefs = /*#__PURE__*/ new WeakMap<object, Ref>()

/** The row of `table` that `item` is a view of, if it is one. A view from another client is data like any other. */
export function refOf(item: Item, table: Rows): Ref | undefined {
  const ref = viewRefs.get(item)
  return ref?.row.table === table && isLive(ref.row) ? ref : undefined
}

/** Views without any pending patch. They are made for one use, so they are kept apart from those on screen. */
export type Confirmed = Map<Row, Row['views']>

/** A longer chain, as of messages that each quote the last, counts as a cycle does. */
const MAX_HEIGHT = 32

/** The depth of a view that is not cut. A small integer, since `Infinity` is slow as the key of a `Map`. */
const WHOLE = 1_000_000

function heightOf(row: Row, level: number): number {
  if (row.height !== undefined) return row.height
  if (level > MAX_HEIGHT) return Infinity
  // Set first: to meet it again on the way down is to have found a cycle.
  row.height = Infinity
  let height = 0
  for (const child of row.children) {
    height = Math.max(height, heightOf(child, level + 1) + 1)
    if (height > MAX_HEIGHT) return Infinity
  }
  return (row.height = height)
}

function isCyclic(row: Row): boolean {
  return heightOf(row, 0) === Infinity
}

/**
 * Puts the entities back into a skeleton. Whatever equals its twin in `old` keeps its identity.
 * `depth` is unset in an entry's own skeleton, and set below an entity.
 */
export function expand(skeleton: Skeleton, old: unknown, depth?: number, confirmed?: Confirmed, form?: Form): unknown {
  if (skeleton instanceof Ref) return expandRef(skeleton, old, depth, confirmed, form)
  if (!(skeleton instanceof Branch)) return share(old, skeleton)
  if (skeleton.isArray) return expandList(skeleton, old, depth, confirmed, form)
  const parts = skeleton.parts.map(
    ([name, part]) => [name, expand(part, partOf(old, name), depth, confirmed, form?.relations?.get(name))] as const,
  )
  return assemble(false, parts, old)
}

function showsIds(form: Form | undefined): boolean {
  return !!form && !form.relations
}

function expandRef(ref: Ref, old: unknown, depth?: number, confirmed?: Confirmed, form?: Form): unknown {
  const { row, standIn } = ref
  if (row.removedAt) {
    // An entry keeps its last copy, since a hook that succeeded must have data.
    return depth === undefined ? share(old, standIn ?? viewOf(row, ref.depth, confirmed, form)) : null
  }
  if (showsIds(form)) return row.id
  return row.missing
    ? expand(standIn ?? null, old, depth, confirmed, form)
    : viewOf(row, depth ?? ref.depth, confirmed, form)
}

function expandList({ parts }: Branch, old: unknown, depth?: number, confirmed?: Confirmed, form?: Form): unknown[] {
  const twins: unknown[] = Array.isArray(old) ? old : []
  const items: unknown[] = []
  for (const [, part] of parts) {
    if (part instanceof Ref && (part.row.removedAt || (part.row.missing && !showsIds(form)))) continue
    items.push(expand(part, twins[items.length], depth, confirmed, form))
  }
  return twins === old && isSameList(twins, items) ? twins : items
}

/**
 * A row as an object. Cyclic relations go only `depth` levels down, as far as the server's copy went,
 * so that the data stays a tree that JSON can carry.
 */
export function buildItem(
  row: Row,
  depth: number,
  overlay: Row['overlay'],
  old?: Item,
  confirmed?: Confirmed,
  form?: Form,
): Item {
  const fields = new Map(Array.from(row.fields, ([name, { value }]) => [name, value]))
  overlay?.forEach((value, name) => fields.set(name, value))
  const parts: [string, unknown][] = []
  for (const [name, value] of fields) {
    const inner = form?.relations?.get(name)
    if (depth > 0 || ![...rowsIn(value)].some(isCyclic))
      parts.push([name, expand(value, partOf(old, name), depth - 1, confirmed, inner)])
  }
  return assemble(false, parts, old) as Item
}

/** A row as hooks show it. It is built once for each change, however many entries show it. */
export function viewOf(row: Row, wanted = row.depth, confirmed?: Confirmed, form?: Form): Item {
  // A removed row has let go of its children, so its height says nothing.
  const depth = row.removedAt || isCyclic(row) ? wanted : WHOLE
  if (confirmed && !confirmed.has(row)) confirmed.set(row, new Map())
  const views = confirmed?.get(row) ?? row.views
  const key = form ? `${depth} ${form.key}` : depth
  const last = views.get(key)
  if (last?.version === row.version) return last.item
  const item = buildItem(row, depth, confirmed ? undefined : row.overlay, last?.item, confirmed, form)
  views.set(key, { version: row.version, item })
  viewRefs.set(item, new Ref(row, depth === WHOLE ? row.depth : depth))
  return item
}
