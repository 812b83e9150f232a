// Looks at the entity tables. It never makes them, so an app without entities stays without.

import type { Cache } from '../cache/model'
import { isLive, type Row, type Rows } from '../entities/row'
import { Tables } from '../entities/tables'

function tablesIn(cache: Cache): Tables | undefined {
  for (const extension of cache.extensions) if (extension instanceof Tables) return extension
}

export function titleOfRow(row: Row): string {
  return `${row.layout.name} ${String(row.id)}`
}

export function allTables(cache: Cache): Rows[] {
  return [...(tablesIn(cache)?.byName.values() ?? [])]
}

export function liveRows(cache: Cache): Row[] {
  return allTables(cache).flatMap(({ rows }) => [...rows.values()].filter(isLive))
}

export function patchedRows(cache: Cache): Row[] {
  return [...(tablesIn(cache)?.patched ?? [])].filter(isLive)
}
