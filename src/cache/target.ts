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

/** `params` fill the `:name` segments that they can. The others stay, and match any one segment. */
export function selectorsOf(cache: Cache, target: Target, params?: object): Selector[] {
  if (!target) return []
  if (Array.isArray(target)) return target.flatMap((item: Target) => selectorsOf(cache, item, params))
  if (typeof target === 'string') {
    const { method = '', template, search = '' } = splitUrl(target)
    // A param that is a star must not become a wildcard.
    const path = template.replace(/[^/]+/g, (part) =>
      part === '*' ? part : fillPath(part, params, (name) => `:${name}`).replace(/\*/g, '%2A'),
    )
    return [{ url: `${method} ${path}?${search}` }]
  }
  if ((target as Partial<Selectable>).toSelector) return [(target as unknown as Selectable).toSelector(cache)]
  if (typeof target === 'function') return [{ test: (entry) => target(infoOf(entry)) }]
  throw new UsageError(
    'A target must be a path, an endpoint, a task, a call of either, fetcher.Name, a predicate, or an array of these.',
  )
}

/** A selector made ready: where to look for its entries, and how to tell one. */
export interface Search {
  among(cache: Cache): Iterable<Entry | undefined>
  picks(entry: Named, cache: Cache): boolean
}

function searchUrl(url: string, endpoint: string | undefined): Search {
  const { method, template, search } = splitUrl(url)
  const parts = segmentsOf(template)
  const isPrefix = parts[parts.length - 1] === '*'
  // `undefined` stands for any one segment.
  const pattern = (isPrefix ? parts.slice(0, -1) : parts).map((part) =>
    /^(\*$|:[a-z_])/i.test(part) ? undefined : normalSegment(part),
  )
  const gap = pattern.indexOf(undefined)
  const fixed = (gap < 0 ? pattern : pattern.slice(0, gap)).join('/')
  const wanted = parsePairs(search)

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
      return wanted.every(([name, value]) =>
        parsePairs(key.search).some((pair) => pair[0] === name && pair[1] === value),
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
