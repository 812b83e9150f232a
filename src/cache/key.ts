import { deeper, hasToJSON, isPlain, kindOf } from '../base/kind'
import { byName, groupPairs, pairsOf, parsePairs, writePairs } from '../base/pairs'
import type { Prepared } from '../http/prepare'
import { tick } from '../base/clock'

// Keys are part of stored state, so what this file produces must never change.

export interface Key {
  key: string
  volatile: boolean
}

/** Marks the key of an infinite list, which is an entry apart from its first page. */
export const PAGES_SUFFIX = ' pages'

const identities = /*#__PURE__*/ new WeakMap<object, number>()

function identify(value: object, found: Key): string {
  found.volatile = true
  if (!identities.has(value)) identities.set(value, tick())
  return `@${identities.get(value)}`
}

/** Text that is the same for two values exactly when they are equal. */
function canonical(value: unknown, found: Key, depth = 0): string {
  if (typeof value === 'string') return JSON.stringify(value)
  if (typeof value === 'bigint') return `${value}n`
  if (typeof value === 'symbol') throw new TypeError('a symbol cannot be part of a key')
  if (Object(value) !== value) return String(value)
  const write = (item: unknown): string => canonical(item, found, deeper(depth))
  if (Array.isArray(value)) return `[${Array.from(value, write)}]`

  const kind = kindOf(value)
  if (kind === 'Map' || kind === 'Set') return `${kind}[${Array.from(value as Set<unknown>, write).sort()}]`
  if (kind === 'FormData' || kind === 'URLSearchParams') {
    // The order of names does not count. The order of one name's values does.
    return kind + write(groupPairs(pairsOf(value)).sort(byName))
  }
  if (hasToJSON(value)) return `${kind === 'Date' ? kind : 'JSON'}(${write(value.toJSON())})`
  if (!isPlain(value)) return identify(value as object, found)
  const names = Object.keys(value).filter((name) => value[name] !== undefined)
  return `{${names.sort().map((name) => `${JSON.stringify(name)}:${write(value[name])}`)}}`
}

/** 96 bits of a 128-bit state. It keeps secrets out of sight and keys short, but it is not a password hash. */
function digest(text: string): string {
  const rotate = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits))
  let [a, b, c, d] = [text.length, 0x9e3779b9, 0x7f4a7c15, 0x2545f491]
  // The rounds past the end spread the last characters over every word.
  for (let index = 0; index < text.length + 8; index++) {
    a = Math.imul(a ^ (index < text.length ? text.charCodeAt(index) : 0), 0x2c1b3c6d) + b
    d = rotate(d ^ a, 15)
    c = Math.imul(c + d, 0x297a2d39)
    b = rotate(b ^ c, 11)
  }
  return [a, b, c].map((word) => (word >>> 0).toString(16).padStart(8, '0')).join('')
}

/** `GET /todos?done=1`, and ` #` with a digest if there is a body, a response type or a header. */
export function urlKey({ label, search, payload, headers, options }: Prepared): Key {
  const found = { key: label, volatile: false }
  if (search) found.key += `?${writePairs(parsePairs(search).sort(byName))}`
  // A browser's headers come sorted, and React Native's do not.
  const headerList = headers ? [...headers].sort(byName) : []
  // Every byte that is not UTF-8 has been read as this one character, so only the query as written tells them apart.
  const written = found.key.includes('%EF%BF%BD') ? search : ''
  if (payload || options.type || headerList.length || written) {
    const body = (payload ? canonical(options.body, found) : '') + written
    found.key += ` #${digest(canonical([options.type ?? '', headerList], found) + body)}`
  }
  return found
}

/** `task "users/get" 7`. A method is upper case, so no URL has such a key. */
export function taskKey(type: string, arg: unknown): Key {
  const found = { key: '', volatile: false }
  found.key = `task ${JSON.stringify(type)} ${canonical(arg, found)}`
  return found
}

/** Reads a key back. For a task there is no method, and `path` is its type. */
export function parseKey(key: string): { method?: string; path: string; search?: string } {
  const type = /^task ("(?:[^"\\]|\\.)*")/.exec(key)?.[1]
  if (type) return { path: JSON.parse(type) as string }
  const [, method, path = '', search] = /^(\S+) ([^ ?]*)(?:\?(\S*))?/.exec(key) ?? []
  return { method, path, search }
}
