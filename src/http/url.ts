import { deeper, hasToJSON, kindOf, toJsonKind } from '../base/kind'
import type { HttpConfig } from './options'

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
  return template.replace(/[^!-~]+/g, encodeURI).replace(/(^|\/):([a-z_]\w*)/gi, (_, slash: string, name: string) => {
    const value = (params as Record<string, unknown> | undefined)?.[name]
    const text = Object(value) !== value ? String(value ?? '') : hasToJSON(value) ? String(value.toJSON() ?? '') : ''
    return slash + (/^\.{0,2}$/.test(text) || Number.isNaN(value) ? missing(name) : encodeURIComponent(text))
  })
}

function appendValue(pairs: URLSearchParams, name: string, given: unknown, depth: number): void {
  // `toJSON` would turn an invalid date into null, and so drop a filter without a word.
  if (kindOf(given) === 'Date') return pairs.append(name, (given as Date).toISOString())
  const value = toJsonKind(hasToJSON(given) ? given.toJSON() : given)
  if (value === undefined || value === null) return
  if (Object(value) !== value) return pairs.append(name, String(value))
  const isArray = Array.isArray(value)
  if (!isArray && kindOf(value) !== 'Object') throw new TypeError(`a ${kindOf(value)} cannot go in a query`)
  for (const [key, item] of Object.entries(value)) {
    // Objects in an array need their index, or a server cannot tell whose field is whose.
    const repeats = isArray && (Object(item) !== item || hasToJSON(item))
    appendValue(pairs, repeats ? name : depth ? `${name}[${key}]` : key, item, deeper(depth))
  }
}

/** The query to send: what the URL had, as written, and then `query`, which wins on the same name. */
export function buildSearch(
  search: string,
  query: object | undefined,
  config: Pick<HttpConfig, 'serializeQuery'>,
): string {
  if (!query) return search
  let added: string
  let names: string[] = []
  if (kindOf(query) === 'URLSearchParams') {
    added = String(query)
  } else {
    if (typeof query !== 'object' || Array.isArray(query)) throw new TypeError('query must be an object')
    const pairs = new URLSearchParams()
    appendValue(pairs, '', query, 0)
    added = config.serializeQuery?.(query as Record<string, unknown>).replace(/^\?/, '') ?? String(pairs)
    names = Object.keys(query).filter((name) => (query as Record<string, unknown>)[name] !== undefined)
  }
  if (!search) return added
  const replaced = new Set([...names, ...new URLSearchParams(added).keys()])
  const kept = search.split('&').filter((pair) => !replaced.has([...new URLSearchParams(pair).keys()][0]))
  return [...kept, added].filter(Boolean).join('&')
}

/** Puts `baseURL` before a relative path, with exactly one slash between them. */
export function joinBase(baseURL: string | undefined, path: string): string {
  if (!baseURL || /^([a-z][\w+.-]*:)?\/\/|^(data|blob):/i.test(path)) return path
  return path ? `${baseURL.replace(/\/+$/, '')}/${path.replace(/^\//, '')}` : baseURL
}
