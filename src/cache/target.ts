import { UsageError } from '../base/errors'
import { parsePairs } from '../http/pairs'
import { fillPath, splitUrl } from '../http/url'
import { type EntryInfo, infoOf } from './info'
import { PAGES_SUFFIX, parseKey } from './key'
import type { Cache, Entry, Selector } from './model'
import { entriesNamed } from './names'
import { indexOf, normalSegment, segmentsOf } from './path-index'

/** A task, a task call, `fetcher.Name` or `entity.byId(id)`. */
export interface TargetObject {
  /** For the type checker only. */
  readonly '~target': true
}

/** Picks entries. A falsy target picks none. */
export type Target =
  string | TargetObject | ((entry: EntryInfo) => boolean) | readonly Target[] | false | 0 | null | undefined

/** How a `TargetObject` says what it picks. */
export interface Selectable {
  toSelector(): Selector
}

/** `params` fill the `:name` segments that they can. The others stay, and match any one segment. */
export function selectorsOf(target: Target, params?: object): Selector[] {
  if (!target) return []
  if (Array.isArray(target)) return target.flatMap((item: Target) => selectorsOf(item, params))
  if (typeof target === 'string') {
    const { method = '', template, search = '' } = splitUrl(target)
    // A param that is a star must not become a wildcard.
    const path = template.replace(/[^/]+/g, (part) =>
      part === '*' ? part : fillPath(part, params, (name) => `:${name}`).replace(/\*/g, '%2A'),
    )
    return [{ url: `${method} ${path}?${search}` }]
  }
  if ((target as Partial<Selectable>).toSelector) return [(target as unknown as Selectable).toSelector()]
  if (typeof target === 'function') {
    return [{ find: (cache) => [...cache.entries.values()].filter((entry) => target(infoOf(entry))) }]
  }
  throw new UsageError('A target must be a path, a task, a task call, fetcher.Name, a predicate, or an array of these.')
}

function matchUrl(cache: Cache, url: string): Entry[] {
  const { method, template, search } = splitUrl(url)
  const parts = segmentsOf(template)
  const isPrefix = parts[parts.length - 1] === '*'
  // `undefined` stands for any one segment.
  const pattern = (isPrefix ? parts.slice(0, -1) : parts).map((part) =>
    /^(\*$|:[a-z_])/i.test(part) ? undefined : normalSegment(part),
  )
  const gap = pattern.indexOf(undefined)
  const fixed = (gap < 0 ? pattern : pattern.slice(0, gap)).join('/')
  const index = indexOf(cache)
  const wanted = parsePairs(search)

  return [...(isPrefix || gap >= 0 ? index.under(fixed) : index.at(fixed))].filter((entry) => {
    const key = parseKey(entry.key)
    if (method && key.method !== method.toUpperCase()) return false
    if (gap >= 0) {
      const segments = segmentsOf(key.path).map(normalSegment)
      if (isPrefix ? segments.length < pattern.length : segments.length !== pattern.length) return false
      if (pattern.some((part, at) => part !== undefined && part !== segments[at])) return false
    }
    return wanted.every(([name, value]) => parsePairs(key.search).some((pair) => pair[0] === name && pair[1] === value))
  })
}

function matchOne(cache: Cache, selector: Selector): Iterable<Entry | undefined> {
  if ('url' in selector) return matchUrl(cache, selector.url)
  if ('task' in selector) return indexOf(cache).ofTask(selector.task)
  if ('key' in selector) return [cache.entries.get(selector.key), cache.entries.get(selector.key + PAGES_SUFFIX)]
  if ('name' in selector) return entriesNamed(selector.name).filter((entry) => entry.cache === cache)
  return 'all' in selector ? cache.entries.values() : selector.find(cache)
}

/** Each entry that any selector picks, once. */
export function match(cache: Cache, selectors: Selector[]): Set<Entry> {
  const entries = new Set<Entry>()
  for (const selector of selectors) for (const entry of matchOne(cache, selector)) if (entry) entries.add(entry)
  return entries
}
