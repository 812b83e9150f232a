import { isPlain } from '../base/kind'
import { partsOf, type PathStyle, plain } from './styles'

/** What each style puts before a param. */
export const PREFIXES = { simple: '', label: '.', matrix: ';' }

const isScalar = (value: unknown): boolean =>
  Object(value) !== value && value !== undefined && value !== null && !Number.isNaN(value)

const encode = (value: unknown): string => encodeURIComponent(String(value))

/** A param as encoded text, or `''` if it is no value. */
function writeParam(name: string, value: unknown, { style = 'simple', explode }: PathStyle = {}): string {
  const fields = isPlain(value) ? partsOf(value) : undefined
  const items = fields?.flat() ?? (Array.isArray(value) ? Array.from(value, plain) : [value])
  const isMatrix = style === 'matrix'
  // Only a matrix has a way to write an empty string: the name alone.
  if (!items.length || !items.every((item) => isScalar(item) && (isMatrix || item !== ''))) return ''

  const prefix = PREFIXES[style]
  const pair = (key: string, text: string): string => encode(key) + (text && `=${text}`)
  const named = (text: string): string => (isMatrix ? pair(name, text) : text)
  if (!explode) return prefix + named(items.map(encode).join(','))
  const parts = fields?.map(([key, part]) => pair(key, encode(part))) ?? items.map((item) => named(encode(item)))
  return prefix + parts.join(prefix || ',')
}

/** Fills each `{name}`, wherever it stands. A colon means nothing here. */
export function fillBraces(
  template: string,
  params: object | undefined,
  missing: (name: string) => string,
  styles: Map<string, PathStyle>,
): string {
  return template.replace(/\{([^{}]+)\}|[^!-~]+/g, (found, name?: string) => {
    if (!name) return encodeURI(found)
    const text = writeParam(name, plain((params as Record<string, unknown> | undefined)?.[name]), styles.get(name))
    // Refused even where it shares its segment, so that no two params can spell `..` between them.
    return /^\.{0,2}$/.test(text) ? missing(name) : text
  })
}
