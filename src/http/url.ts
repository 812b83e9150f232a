import { isBrowserBuild } from '../base/runtime'
import { deeper, hasToJSON, kindOf, toJsonKind } from '../base/kind'
import type { HttpConfig } from './options'
import { type Pair, pairsOf, parsePairs, writePairs } from '../base/pairs'

export interface UrlParts {
  method?: string
  /** The path as written, `:name` segments included. */
  template: string
  search?: string
}

/** Takes `'POST /a/:id?b=1#c'` apart. The fragment is dropped, as it is never sent. */
export function splitUrl(url: string): UrlParts {
  const [, method, template, search] = /^\s*(?:([a-z]+) +)?([^?#]*)(?:\?([^#]*))?/i.exec(url)!
  return { method, template, search }
}

/**
 * Fills the `:name` segments that `params` has a usable value for, and asks `missing` about the others.
 * Only a colon that starts a segment counts, so ports and `/jobs/1:cancel` stay.
 */
export function fillPath(template: string, params: object | undefined, missing: (name: string) => string): string {
  if (!/[^!-~]|:/.test(template)) return template
  return template.replace(/[^!-~]+/g, encodeURI).replace(/(^|\/):([a-z_]\w*)/gi, (_, slash: string, name: string) => {
    const value = (params as Record<string, unknown> | undefined)?.[name]
    const text = Object(value) !== value ? String(value ?? '') : hasToJSON(value) ? String(value.toJSON() ?? '') : ''
    return slash + (/^\.{0,2}$/.test(text) || Number.isNaN(value) ? missing(name) : encodeURIComponent(text))
  })
}

function appendValue(pairs: Pair[], name: string, given: unknown, depth: number): void {
  // `toJSON` would turn an invalid date into null, and so drop a filter without a word.
  if (kindOf(given) === 'Date') return void pairs.push([name, (given as Date).toISOString()])
  const value = toJsonKind(hasToJSON(given) ? given.toJSON() : given)
  if (value === undefined || value === null) return
  if (Object(value) !== value) return void pairs.push([name, String(value)])
  const isArray = Array.isArray(value)
  if (!isArray && kindOf(value) !== 'Object') throw new TypeError(`a ${kindOf(value)} cannot go in a query`)
  for (const [key, item] of Object.entries(value)) {
    // Objects in an array need their index, or a server cannot tell whose field is whose.
    const repeats = isArray && (Object(item) !== item || hasToJSON(item))
    appendValue(pairs, repeats ? name : depth ? `${name}[${key}]` : key, item, deeper(depth))
  }
}

/** Two queries as one, each as it is written. `added` wins on its own names, and on `names`. */
function mergeSearch(search: string | undefined, added: string, names: string[] = []): string {
  if (!search) return added
  const replaced = new Set([...names, ...parsePairs(added).map(([name]) => name)])
  const kept = search.split('&').filter((pair) => !replaced.has(parsePairs(pair)[0]?.[0]))
  return [...kept, added].filter(Boolean).join('&')
}

/** The query to send: what the URL had, as written, and then `query`, which wins on the same name. */
export function buildSearch(
  search: string,
  query: object | undefined,
  config: Pick<HttpConfig, 'serializeQuery'>,
): string {
  if (!query) return search
  if (kindOf(query) === 'URLSearchParams') return mergeSearch(search, writePairs(pairsOf(query)))
  if (typeof query !== 'object' || Array.isArray(query)) throw new TypeError('query must be an object')
  const values = query as Record<string, unknown>
  const pairs: Pair[] = []
  appendValue(pairs, '', query, 0)
  const added = config.serializeQuery?.(values).replace(/^\?/, '') ?? writePairs(pairs)
  const names = Object.keys(values).filter((name) => values[name] !== undefined)
  return mergeSearch(search, added, names)
}

/** The whole URL. A relative path goes after that of `baseURL`, with one slash between them, and keeps its query. */
export function joinBase(baseURL: string | undefined, path: string, search = ''): string {
  if (baseURL && !/^([a-z][\w+.-]*:)?\/\/|^(data|blob):/i.test(path)) {
    const [, basePath, baseSearch] = /([^?#]*)\??([^#]*)/.exec(baseURL.trim())!
    path = path ? `${basePath.replace(/\/+$/, '')}/${path.replace(/^\//, '')}` : basePath
    search = mergeSearch(baseSearch, search)
  }
  return search ? `${path}?${search}` : path
}

export function hasScheme(url: string): boolean {
  return /^[a-z][\w+.-]*:/i.test(url)
}

/** A path from the root, perhaps after an origin, in which a URL parser would find nothing to change. */
const PLAIN_URL = /^((?:https?:\/\/[\w.:-]+)?\/)(\w[\w/?=&-]*)$/

/** The last root that was resolved. Most requests share it, and making a `URL` is a large part of their cost. */
let known: { page: string | undefined; root: string; resolved: string } | undefined

/** A URL resolved against the page. With no page, a relative one stays as it is. An invalid one is `undefined`. */
export function absolute(url: string): string | undefined {
  try {
    // React Native's `URL`, which has no tag, adds slashes and escapes nothing.
    if (!isBrowserBuild && !(Symbol.toStringTag in URL.prototype)) return url.replace(/[^!-~]+|["<>]/g, encodeURI)
    const page = globalThis.location?.href
    const [, root = url, rest = ''] = PLAIN_URL.exec(url) ?? []
    if (known?.root !== root || known.page !== page) known = { page, root, resolved: new URL(root, page).href }
    return known.resolved + rest
  } catch {
    if (!hasScheme(url) && !url.startsWith('//')) return url
  }
}
