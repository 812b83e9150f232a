import { groupPairs, type Pair, pairsOf, parsePairs } from '../base/pairs'
import { PAGES_SUFFIX, parseKey } from './key'
import type { Entry } from './model'

/** An entry's query, parsed. A name that repeats has an array. */
export type QueryValues = Record<string, string | string[] | undefined>

/** What a predicate or a `filter` is told about an entry. */
export interface EntryInfo {
  /** Unique to the entry. Its format is not for parsing. */
  key: string
  /** The HTTP method. For a task it is `undefined`. */
  method: string | undefined
  /** The resolved path, without `baseURL`. For a task, its type. */
  path: string
  /** The query, parsed. A name that repeats has an array. */
  query: QueryValues
  /** A task's argument. */
  arg: unknown
  /** The entry's data, if it has any. */
  data: unknown
}

export function infoOf({ key, arg, data }: Pick<Entry, 'key' | 'data'> & { arg?: unknown }): EntryInfo {
  const { method, path, search } = parseKey(key)
  return { key, method, path, query: queryValues(parsePairs(search)), arg, data }
}

export function queryValues(pairs: Iterable<Pair>): QueryValues {
  const groups = groupPairs(pairsOf(pairs) as Pair[])
  return Object.fromEntries(groups.map(([name, ...values]) => [name, values.length > 1 ? values : values[0]]))
}

export function isPaged(entry: Pick<Entry, 'key'>): boolean {
  return entry.key.endsWith(PAGES_SUFFIX)
}
