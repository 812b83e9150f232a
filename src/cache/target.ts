import { UsageError } from '../base/errors'
import { parsePairs } from '../base/pairs'
import { fillPath, splitUrl } from '../http/url'
import { type EntryInfo, infoOf, isPaged } from './info'
import { PAGES_SUFFIX, parseKey } from './key'
import type { Cache, Entry, Named, Selector } from './model'
import { entriesNamed } from './cache'
import { indexOf, normalSegment, segmentsOf } from './path-index'

/** An endpoint, a task, a call of either, `fetcher.Name` or `entity.byId(id)`. */
export interface TargetObject {
  /** For the type checker only. */
  readonly '~target': true
}

/**
 * Picks entries, for `invalidate`, `patch` and the like. It is a path such as `'/todos'` or `'/todos/*'`, an endpoint,
 * a task, a call of either, `fetcher.Name`, a predicate, or an array of these. A falsy target picks none.
 */
export type Target =
  string | TargetObject | ((entry: EntryInfo) => boolean) | readonly Target[] | false | 0 | null | undefined

/** How a `TargetObject` says what it picks. */
export interface Selectable {
  toSelector(cache: Cache): Selector
}

/** A query's values that are written `:name`. */
const OPEN_VALUES = /=:[a-z_]\w*(?=&|$)/gi

const warned = /*#__PURE__*/ new WeakSet<object>()

/** Asks a predicate, and warns if it reads an update's input or gives a target, as one that was meant to make one does. */
function askWarily(predicate: (entry: EntryInfo) => unknown, info: EntryInfo): boolean {
  const warn = (): undefined => {
    if (warned.has(predicate)) return
    warned.add(predicate)
    console.warn(
      'fetchwell: a function given as a target is a predicate, which is asked about each entry. It is not given the ' +
        'input, and cannot return a target. To reload what depends on the input, call client.invalidate in onSettled.',
    )
  }
  const verdict = predicate(Object.defineProperties(info, { params: { get: warn }, body: { get: warn } }))
  const isTarget = (item: unknown): unknown =>
    typeof item === 'string' ? /^([A-Z]+ )?\//.test(item) : (item as Partial<Selectable> | undefined)?.toSelector
  // What `match` gives for a path is an array of paths too, but it has an index.
  if (!(Array.isArray(verdict) && 'index' in verdict) && [verdict].flat().some(isTarget)) warn()
  return !!verdict
}

/** `params` fill the `:name` segments and query values that they can. The others stay, and match any one. */
export function selectorsOf(cache: Cache, target: Target, params?: object): Selector[] {
  if (!target) return []
  if (Array.isArray(target)) return target.flatMap((item: Target) => selectorsOf(cache, item, params))
  if (typeof target === 'string') {
    const { method = '', template, search = '' } = splitUrl(target)
    // A param that is a star must not become a wildcard.
    const path = template.replace(/[^/]+/g, (part) =>
      part === '*' ? part : fillPath(part, params, (name) => `:${name}`).replace(/\*/g, '%2A'),
    )
    const query = search.replace(OPEN_VALUES, (part) => `=${fillPath(part.slice(1), params, (name) => `:${name}`)}`)
    return [{ url: `${method} ${path}?${query}` }]
  }
  if ((target as Partial<Selectable>).toSelector) return [(target as unknown as Selectable).toSelector(cache)]
  if (typeof target === 'function')
    return [
      {
        test: (entry) =>
          process.env.NODE_ENV === 'production' ? target(infoOf(entry)) : askWarily(target, infoOf(entry)),
      },
    ]
  throw new UsageError(
    process.env.NODE_ENV !== 'production'
      ? 'A target must be a path, an endpoint, a task, a call of either, fetcher.Name, a predicate, or an array of these.'
      : 'A target must be a path or a call.',
  )
}

/** A selector made ready: where to look for its entries, and how to tell one. */
export interface Search {
  among(cache: Cache): Iterable<Entry | undefined>
  picks(entry: Named, cache: Cache): boolean
}

function searchUrl(url: string, endpoint: string | undefined): Search {
  const { method, template, search = '' } = splitUrl(url)
  const parts = segmentsOf(template)
  const isPrefix = parts[parts.length - 1] === '*'
  // `undefined` stands for any one segment.
  const pattern = (isPrefix ? parts.slice(0, -1) : parts).map((part) =>
    /^(\*$|:[a-z_])/i.test(part) ? undefined : normalSegment(part),
  )
  const gap = pattern.indexOf(undefined)
  const fixed = (gap < 0 ? pattern : pattern.slice(0, gap)).join('/')
  const wanted = parsePairs(search)
  const isOpen = search
    .split('&')
    .filter(Boolean)
    .map((pair) => pair.match(OPEN_VALUES))

  return {
    among: (cache) => (isPrefix || gap >= 0 ? indexOf(cache).under(fixed) : indexOf(cache).at(fixed)),
    picks(entry) {
      // One that only a plain URL has loaded goes by its path.
      if (endpoint && entry.patterns) return entry.patterns.includes(endpoint)
      const key = parseKey(entry.key)
      if (!key.method || (method && key.method !== method.toUpperCase())) return false
      const segments = segmentsOf(key.path)
      if (isPrefix ? segments.length < pattern.length : segments.length !== pattern.length) return false
      if (pattern.some((part, at) => part !== undefined && part !== normalSegment(segments[at]))) return false
      return wanted.every(([name, value], at) =>
        parsePairs(key.search).some((pair) => pair[0] === name && (isOpen[at] || pair[1] === value)),
      )
    },
  }
}

export function searchFor(selector: Selector): Search {
  if (selector.paged) {
    const { among, picks } = searchFor({ ...selector, paged: undefined })
    return { among, picks: (entry, cache) => isPaged(entry) && picks(entry, cache) }
  }
  if ('url' in selector) return searchUrl(selector.url, selector.pattern)
  if ('task' in selector) {
    const start = `task ${JSON.stringify(selector.task)} `
    return { among: (cache) => indexOf(cache).ofTask(selector.task), picks: ({ key }) => key.startsWith(start) }
  }
  if ('key' in selector) {
    const keys = [selector.key, selector.key + PAGES_SUFFIX]
    return { among: ({ entries }) => keys.map((key) => entries.get(key)), picks: ({ key }) => keys.includes(key) }
  }
  if ('name' in selector) {
    return {
      among: (cache) => entriesNamed(selector.name).filter((entry) => entry.cache === cache),
      picks: ({ names }) => !!names?.includes(selector.name),
    }
  }
  if ('find' in selector)
    return { among: selector.find, picks: ({ key }, cache) => [...selector.find(cache)].some((one) => one.key === key) }
  return { among: ({ entries }) => entries.values(), picks: 'test' in selector ? selector.test : () => true }
}

/** Each entry that any selector picks, once. */
export function match(cache: Cache, selectors: Selector[]): Set<Entry> {
  const entries = new Set<Entry>()
  for (const selector of selectors) {
    const { among, picks } = searchFor(selector)
    for (const entry of [...among(cache)]) if (entry && ('find' in selector || picks(entry, cache))) entries.add(entry)
  }
  return entries
}
