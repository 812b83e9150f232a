// The URL standard's form encoding, written out because React Native has only part of `URLSearchParams`.
// Keys are made of it, so it must agree with a browser byte for byte.

import { isBrowserBuild } from './runtime'

export type Pair<Value = string> = [name: string, value: Value]

/**
 * One escaped character, or as much of one as is valid UTF-8, or else one byte. The lookahead rules out overlong
 * forms, surrogates and what lies past Unicode.
 */
const ESCAPED =
  /(?!%e0%[89]|%ed%[ab]|%f0%8|%f4%[9ab])%((c[2-9a-f]|d[\da-f])(%[89ab][\da-f])?|e[\da-f](%[89ab][\da-f]){0,2}|f[0-4](%[89ab][\da-f]){0,3})|%[\da-f]{2}/gi

/** With the `u` flag, this matches only half of a surrogate pair. */
const wellFormed = (text: string): string => text.replace(/[\ud800-\udfff]/gu, '\ufffd')

function decode(text: string): string {
  return text.replace(/\+/g, ' ').replace(ESCAPED, (escaped) => {
    try {
      return decodeURIComponent(escaped)
    } catch {
      return '\ufffd'
    }
  })
}

function encode(text: string): string {
  return encodeURIComponent(wellFormed(text)).replace(/%20|[!'()~]/g, (found) =>
    found === '%20' ? '+' : `%${found.charCodeAt(0).toString(16).toUpperCase()}`,
  )
}

export function parsePairs(search?: string): Pair[] {
  if (!search) return []
  if (isBrowserBuild) return [...new URLSearchParams(search)]
  const parts = wellFormed(search).replace(/^\?/, '').split('&').filter(Boolean)
  return parts.map((part) => {
    const [name, ...value] = part.split('=')
    return [decode(name), decode(value.join('='))]
  })
}

export function writePairs(pairs: Pair<unknown>[]): string {
  if (isBrowserBuild) return String(new URLSearchParams(pairs as Pair[]))
  return pairs.map(([name, value]) => `${encode(name)}=${encode(String(value))}`).join('&')
}

/** The contents of a `FormData` or `URLSearchParams`. React Native's keep numbers, and its form may not be iterable. */
export function pairsOf(form: unknown): Pair<string | Blob>[] {
  if (isBrowserBuild) return [...(form as Iterable<Pair>)]
  const { _parts } = form as { _parts?: unknown }
  return Array.from((_parts ?? form) as Iterable<Pair<Blob>>, ([name, value]) => [
    String(name),
    Object(value) === value ? value : String(value),
  ])
}

/** Sorts by name alone, so that one name's values keep their order. */
export function byName([a]: [string, ...unknown[]], [b]: [string, ...unknown[]]): number {
  return a < b ? -1 : +(a > b)
}

/** Each name once, in order of appearance, with its values. */
export function groupPairs<Value>(pairs: Iterable<Pair<Value>>): [string, ...Value[]][] {
  const groups = new Map<string, [string, ...Value[]]>()
  for (const [name, value] of pairs) {
    if (!groups.has(name)) groups.set(name, [name])
    groups.get(name)!.push(value)
  }
  return [...groups.values()]
}
