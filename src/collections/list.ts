// One entry of a list: how its rows are read and written, and what a change of one row does to them.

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
  changes?: Row
  /** The row may be one that no list has had yet. */
  adds?: unknown
  /** The row without this change, for the lists that do not hold it. */
  former?: Row
}

export interface Listing {
  /** The rows of each page. There are no pages if the data is not as described. */
  rowsIn(data: unknown): Row[][]
  /** `isIt` tells the row. `isSure` says that the data cannot include the change yet. */
  withChange(data: unknown, change: Change, isIt: (row: Row) => unknown, isSure?: boolean): unknown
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
  const isInfinite = isPaged(entry)
  let closest: Listing | undefined
  let closestRank = 0

  for (const list of lists) {
    const { target, rows, total, has, order } = list
    const selector = selectorsOf(cache, target).find((selector) => searchFor(selector).picks(named, cache))
    if (!selector) continue
    const sample = sampleCallOf(cache, target)
    const defaults = sample ? infoOf(sample as typeof sample & Entry).query : {}
    const isFiltered =
      info.arg !== undefined || Object.entries(info.query).some(([name, value]) => `${value}` !== `${defaults[name]}`)
    // Endpoints on one path pick the same entries, so the list that describes this one most closely counts.
    const rank = (selector.paged || 'key' in selector ? 4 : 1) + (has ? 1 : isFiltered ? 0 : 2)
    if (rank <= closestRank) continue
    closestRank = rank

    const pagesOf = (data: unknown): unknown[] => (isInfinite ? (data as unknown[]) : [data])
    const isCounted = (page: unknown): boolean => typeof get(page, total) === 'number'

    const rowsIn: Listing['rowsIn'] = (data) => {
      const found = pagesOf(data).map((page) => get(page, rows))
      if (found.every(Array.isArray) && (!total || pagesOf(data).some(isCounted))) return found as Row[][]
      if (process.env.NODE_ENV !== 'production') warnOnce(list, info.path)
      return []
    }

    const withChange: Listing['withChange'] = (data, { changes, adds, former }, isIt, isSure) => {
      const old = rowsIn(data)
      const copies = old.flatMap((page) => page.filter(isIt))
      // Of several, the last is on the page that the server sent last.
      const copy = copies[copies.length - 1]
      const row = changes && (copy || former || adds) ? { ...(copy ?? former), ...changes } : undefined
      const belongs = !!(row && (has ? has(row, info) : copy || (adds && !isFiltered)))
      // If it belonged here and is not here, it is on a page that is not loaded.
      const belonged = !!(copy || (former && !adds && has?.(former, info)))
      if (!old[0] || !(belongs || belonged)) return

      const ends = isInfinite
        ? (openEnds(entry, data, sample) ?? [false, !((get(pagesOf(data)[0], total) as number) <= countOf(old))])
        : []
      const mayShow = belongs && (copy || !belonged || (isInfinite && typeof order === 'function'))
      const next = placeRow(old, copies, copy, mayShow && row, order, ends)
      // A row that comes or goes out of sight may be in the total already.
      const growth = copy || isSure || countOf(next) > countOf(old) ? +belongs - +belonged : 0
      const pages = pagesOf(data).map((page, index) => {
        if (growth && isCounted(page))
          page = set(page, total, Math.max((get(page, total) as number) + growth, countOf(next)))
        return set(page, rows, next[index])
      })
      return isInfinite ? pages : pages[0]
    }
    closest = { rowsIn, withChange }
  }
  return closest
}
