import { isServer } from '../base/runtime'
import { isSameList } from '../base/same'
import type { Cache, Entry } from '../extend'
import type { EntryLink } from './link'
import type { Tables } from './model'
import { createTables, storeLoose, tablesOf } from './tables'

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

  const tables = createTables({ config: { gcTime: Infinity } })
  entries.forEach(({ link }, index) =>
    storeLoose(tables, sources[index], (link as EntryLink).layout, { origin: 'read', since: 0 }),
  )
  built.set(cache.epoch, { sources, tables })
  return tables
}
