import { batch, tell } from '../cache/notify'
import { changedFields } from './diff'
import type { EntityLayout, Item } from './layout'
import { resolveIds } from './related'
import { above, isRow, type Root, type Row, rowsIn, type Skeleton } from './row'
import { fieldSkeleton } from './skeleton'
import type { Tables } from './tables'
import { buildItem, refOf } from './views'

const bases = /*#__PURE__*/ new WeakMap<Row, Item>()

/** A row without its own pending patches. It keeps its identity while nothing in it changes. */
export function baseOf(row: Row): Item {
  bases.set(row, buildItem(row, row.depth, undefined, bases.get(row)))
  return bases.get(row)!
}

/** The fields that a row's patches change. Nothing in them is stored, so a failure leaves no trace. */
function overlayOf(tables: Tables, row: Row): Row['overlay'] {
  if (!row.layers) return
  const base = baseOf(row)
  const patched = row.layers.apply(base) as Item
  const keep = (item: Item, layout: EntityLayout): unknown => refOf(item, tables.named(layout.name)) ?? item
  const valueOf = (name: string): Skeleton =>
    resolveIds(tables, row, name, fieldSkeleton(patched, name, row.layout, keep), 'patch')
  return new Map(changedFields(base, patched).map((name) => [name, valueOf(name)]))
}

function relink(tables: Tables, row: Row): Row[] {
  const children = new Set<Row>()
  for (const name of row.removedAt ? [] : row.layout.relations().keys()) {
    rowsIn(row.fields.get(name)?.value, children)
    rowsIn(row.overlay?.get(name), children)
  }
  return tables.collector.adopt(row, children)
}

function outdate(items: Set<Row | Root>): void {
  for (const item of items) {
    if (!isRow(item)) continue
    item.version++
    item.table.version++
    item.height = undefined
  }
}

/** Brings everything that shows these rows up to date, and nothing else. `writer` sees to its own data. */
export function publish(tables: Tables, rows: Set<Row>, writer?: Root): void {
  const lost = [...rows].flatMap((row) => relink(tables, row))
  const affected = above(rows)
  outdate(affected)
  const patched = [...rows].filter((row) => row.layers || row.overlay)
  for (const row of patched) {
    row.overlay = overlayOf(tables, row)
    lost.push(...relink(tables, row))
  }
  // Working out an overlay may have built views of the old one.
  if (patched.length) outdate(affected)

  batch(() => {
    for (const item of affected) {
      if (isRow(item)) for (const key of [String(item.id), undefined]) item.table.readers.get(key)?.forEach(tell)
      else if (item !== writer) item.rebuild(affected)
    }
    tables.collector.doubt(lost)
  })
}
