import { UsageError } from '../base/errors'
import { deeper, hasToJSON, kindOf, toJsonKind } from '../base/kind'
import { writePairs } from '../base/pairs'

/** How one name in a query is written, in the words of an OpenAPI document. */
export interface QueryStyle {
  /**
   * How an array or an object is written.
   * @default 'form'
   */
  style?: 'form' | 'spaceDelimited' | 'pipeDelimited' | 'deepObject'
  /**
   * Whether each item or field gets a name of its own.
   * @default true for `form` and `deepObject`, otherwise false
   */
  explode?: boolean
}

export type QueryStyles = Record<string, QueryStyle | undefined>

const DELIMITERS = { form: ',', spaceDelimited: '%20', pipeDelimited: '|', deepObject: ',' }

/** Checks `queryStyles` and copies it, into a map so that a name such as `constructor` has no style by inheritance. */
export function readStyles(route: string, styles: QueryStyles = {}): Map<string, QueryStyle> {
  if (kindOf(styles) !== 'Object') throw new UsageError(`The queryStyles of ${route} must be an object.`)
  const read = new Map<string, QueryStyle>()
  for (const [name, given] of Object.entries(styles)) {
    if (given === undefined) continue
    const refuse = (why: string): never => {
      throw new UsageError(`queryStyles.${name} of ${route} ${why}.`)
    }
    if (kindOf(given) !== 'Object') refuse(`must be { style, explode }, not ${String(given)}`)
    const { style = 'form', explode = style === 'form', ...others } = given
    const known = Object.keys(DELIMITERS)
    if (!known.includes(style)) refuse(`has the unknown style "${style}". Use one of ${known.join(', ')}`)
    if (typeof explode !== 'boolean') refuse('needs true or false as explode')
    for (const other in others) refuse(`takes style and explode, not ${other}`)
    read.set(name, { style, explode })
  }
  return read
}

/** Encodes as the rest of the library does, so that an operation and its plain URL have one key. */
function encode(text: string): string {
  return writePairs([['', text]]).slice('='.length)
}

function plain(value: unknown): unknown {
  return toJsonKind(hasToJSON(value) ? value.toJSON() : value)
}

/** The fields or items of a value that have something to send. */
function partsOf(value: object): [string, unknown][] {
  return Object.entries(value)
    .map(([key, part]): [string, unknown] => [key, plain(part)])
    .filter(([, part]) => part !== undefined && part !== null)
}

/** `name=value`, with brackets below the top. It serves `deepObject`, and nesting that OpenAPI leaves undefined. */
function bracketed(name: string, value: unknown, depth: number): string[] {
  if (Object(value) !== value) return [`${encode(name)}=${encode(String(value))}`]
  return partsOf(value as object).flatMap(([key, part]) => {
    const repeats = Array.isArray(value) && Object(part) !== part
    return bracketed(repeats ? name : `${name}[${key}]`, part, deeper(depth))
  })
}

function pairsOf(name: string, value: unknown, { style = 'form', explode = true }: QueryStyle = {}): string[] {
  const isArray = Array.isArray(value)
  if (Object(value) !== value || style === 'deepObject' || (explode && isArray)) return bracketed(name, value, 0)
  const parts = partsOf(value as object)
  if (explode) return parts.flatMap(([key, part]) => bracketed(key, part, 0))

  const items = isArray ? parts.map(([, item]) => item) : parts.flat()
  if (items.some((item) => Object(item) === item))
    throw new TypeError(`query.${name} is nested, which only deepObject can write`)
  return items.length ? [`${encode(name)}=${items.map((item) => encode(String(item))).join(DELIMITERS[style])}`] : []
}

export function writeQuery(query: Record<string, unknown>, styles: Map<string, QueryStyle>): string {
  return partsOf(query)
    .flatMap(([name, value]) => pairsOf(name, value, styles.get(name)))
    .join('&')
}
