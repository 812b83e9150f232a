import { isSameList } from '../base/same'
import { createCache } from '../cache/cache'
import type { Cache, Entry } from '../cache/model'
import { isServer } from '../base/runtime'
import { publish } from './publish'
import type { Root } from './row'
import { type Tables, tablesOf } from './tables'
import { Writer } from './writer'

const built = /*#__PURE__*/ new WeakMap<object, { sources: unknown[]; tables: Tables }>()

/** What a server loaded while suspended is not dehydrated. The browser has loaded it again, and hydrates with that. */
function renderedFrom(entry: Entry): unknown {
  return entry.server?.hasData ? entry.server.data : entry.keepUntil ? entry.base : undefined
}

/** The tables that a server rendered from. Hydration must see the same, whatever has been written or restored since. */
export function serverTablesOf(cache: Cache): Tables {
  const live = tablesOf(cache)
  if (isServer()) return live
  const entries = [...cache.entries.values()].filter((entry) => entry.link && renderedFrom(entry))
  const sources = entries.map(renderedFrom)
  const last = built.get(cache.epoch)
  if (last && isSameList(last.sources, sources)) return last.tables

  const tables = tablesOf(createCache({ gcTime: Infinity }))
  const writer = new Writer(tables, 'read', 0)
  entries.forEach((entry, index) => writer.write(sources[index], (entry.link as unknown as Root).layout))
  publish(tables, writer.changed)
  built.set(cache.epoch, { sources, tables })
  return tables
}
