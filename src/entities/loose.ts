import type { Cache } from '../cache/model'
import type { Layout } from './layout'
import { publish } from './publish'
import { rowsIn } from './row'
import { tablesOf } from './tables'
import { type Origin, Writer } from './writer'

/** Stores entities that no entry brought. They are kept for `gcTime`, unless something comes to show them. */
export function storeLoose(cache: Cache, data: unknown, layout: Layout, origin: Origin, since: number): void {
  const tables = tablesOf(cache)
  const writer = new Writer(tables, origin, since)
  const rows = rowsIn(writer.write(data, layout))
  publish(tables, writer.changed)
  tables.collector.doubt(new Set([...rows, ...writer.changed].filter((row) => !row.parents.size || row.children.size)))
}
