// One entry of a list: how its rows are read, and what a change of one row does to its data.

import type { PatchInfo, Target } from '../core'
import { type Entry, infoOf, isPaged, openEnds, sampleCallOf, searchFor, selectorsOf } from '../extend'
import { type Order, placeRow, type Row } from './rows'

export interface List {
  target: Target
  rows?: string
  total?: string
  has?(row: Row, entry: Pick<PatchInfo, 'path' | 'query'>): boolean
  order?: Order
}

/** A change of one row. It is right however often it is applied. */
export interface Change {
  key: string
  /** Merged into the row. Unset for a removal. */
  fields?: Row
  /** The row may be one that no list has had yet. */
  isNew?: boolean
  /** The row without this change, for the lists that do not hold it. */
  before?: Row
  /** `before` as it was first known. An answer that includes the change may have come since. */
  first?: Row
}

export interface Listing {
  /** The rows of each page. There are no pages if the data is not as described. */
  read(data: unknown): Row[][]
  /** `isIt` tells the row. `isSure` says that the data cannot include the change yet. */
  apply(data: unknown, change: Change, isIt: (row: Row) => unknown, isSure?: boolean): unknown
}

const get = (data: unknown, path?: string): unknown =>
  path ? path.split('.').reduce((part, name) => (part as Row | undefined)?.[name], data) : data

function set(data: unknown, path: string | undefined, value: unknown): unknown {
  if (!path) return value
  const [name, ...rest] = path.split('.')
  return { ...(data as Row), [name]: set((data as Row)[name], rest.join('.'), value) }
}

const countOf = (pages: Row[][]): number => pages.reduce((sum, page) => sum + page.length, 0)

const warned = /*#__PURE__*/ new WeakSet<List>()

function warnOnce(list: List, path: string): void {
  if (warned.has(list)) return
  warned.add(list)
  const rows = list.rows ? `an array in "${list.rows}"` : 'an array'
  const total = list.total ? `, and a number in "${list.total}"` : ''
  console.warn(`fetchwell: a collection leaves ${path} alone. It expected ${rows}${total}. Check its rows and total.`)
}

/** Gives nothing if the entry is in none of the lists. */
export function listingOf(lists: List[], entry: Entry): Listing | undefined {
  const { cache } = entry
  // Without the pending patches, since one of them may be asking.
  const named = { ...entry, data: entry.base }
  const info = infoOf(named)

  // Endpoints on one path pick the same entries, so the list that describes this one most closely counts.
  const [closest] = lists
    .flatMap((list) =>
      selectorsOf(cache, list.target)
        .filter((selector) => searchFor(selector).picks(named, cache))
        .map((selector) => {
          const isCall = 'key' in selector
          const sample = sampleCallOf(cache, list.target)
          const defaults = sample && !isCall ? infoOf(sample as typeof sample & Entry).query : {}
          const isFiltered =
            info.arg !== undefined ||
            Object.keys(info.query).some((name) => String(info.query[name]) !== String(defaults[name]))
          const rank = (isCall ? 6 : selector.paged ? 3 : 0) + (list.has ? 1 : isFiltered ? 0 : 2)
          return { list, sample, isFiltered, rank }
        }),
    )
    .sort((a, b) => b.rank - a.rank)
  if (!closest) return

  const { list, sample, isFiltered } = closest
  const { rows, total, has, order } = list
  const isInfinite = isPaged(entry)
  const pagesOf = (data: unknown): unknown[] => (isInfinite ? (data as unknown[]) : [data])
  const totalOf = (page: unknown): number => get(page, total) as number
  const isCounted = (page: unknown): boolean => typeof totalOf(page) === 'number'

  function read(data: unknown): Row[][] {
    const pages = pagesOf(data)
    const found = pages.map((page) => get(page, rows))
    if (found.every(Array.isArray) && (!total || pages.some(isCounted))) return found as Row[][]
    if (process.env.NODE_ENV !== 'production') warnOnce(list, info.path)
    return []
  }

  const apply: Listing['apply'] = (data, { fields, isNew, before, first }, isIt, isSure) => {
    const pages = pagesOf(data)
    const old = read(data)
    const copies = old.flatMap((page) => page.filter(isIt))
    const [copy] = copies
    const row = fields && (copy || before || isNew) ? { ...(copy ?? before), ...fields } : undefined
    const belongs = !!(row && (has ? has(row, info) : copy || (isNew && !isFiltered)))
    // It belonged here and is not here, so it is on a page that is not loaded.
    const isBeyond = !copy && [first, before].every((known) => known && has?.(known, info))
    if (!old.length || !(copy || belongs || isBeyond)) return

    const ends = isInfinite ? (openEnds(entry, data, sample) ?? [false, !(totalOf(pages[0]) <= countOf(old))]) : []
    const mayShow = belongs && (!isBeyond || (isInfinite && typeof order === 'function'))
    const next = placeRow(old, copies, mayShow ? row : undefined, order, ends)
    const count = countOf(next)
    // A row that comes or goes out of sight may be in the total already.
    const growth = copy || count > countOf(old) || isSure ? +belongs - +(!!copy || isBeyond) : 0
    const result = pages.map((page, index) => {
      if (growth && isCounted(page)) page = set(page, total, Math.max(totalOf(page) + growth, count))
      return set(page, rows, next[index])
    })
    return isInfinite ? result : result[0]
  }
  return { read, apply }
}
