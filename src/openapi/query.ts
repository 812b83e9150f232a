import { deeper } from '../base/kind'
import { writePairs } from '../base/pairs'
import { partsOf, type QueryStyle } from './styles'

/** What each style puts between items. */
export const DELIMITERS = { form: ',', spaceDelimited: '%20', pipeDelimited: '%7C', deepObject: ',' }

/** Encodes as the rest of the library does, so that an operation and its plain URL have one key. */
function encode(value: unknown): string {
  return writePairs([['', value]]).slice('='.length)
}

/** RFC 6570's reserved expansion, less the characters that would end the value or change it. */
function encodeReserved(value: unknown): string {
  return encodeURI(String(value))
    .replace(/%25(?=[\da-f]{2})/gi, '%')
    .replace(/[#&+]/g, encodeURIComponent)
}

function pairsOf(name: string, value: unknown, given: QueryStyle = {}): string[] {
  const { style = 'form', explode = style === 'form', allowReserved } = given
  const write = allowReserved ? encodeReserved : encode

  /** `name=value`, with brackets below the top. It serves `deepObject`, and nesting that OpenAPI leaves undefined. */
  const bracketed = (path: string, whole: unknown, depth = 0): string[] =>
    Object(whole) !== whole
      ? [`${encode(path)}=${write(whole)}`]
      : partsOf(whole as object).flatMap(([key, part]) => {
          const repeats = Array.isArray(whole) && Object(part) !== part
          return bracketed(repeats ? path : `${path}[${key}]`, part, deeper(depth))
        })

  const isArray = Array.isArray(value)
  if (Object(value) !== value || style === 'deepObject' || (explode && isArray)) return bracketed(name, value)
  const parts = partsOf(value as object)
  if (explode) return parts.flatMap(([key, part]) => bracketed(key, part))

  const delimiter = DELIMITERS[style]
  const items = (isArray ? parts.map(([, item]) => item) : parts.flat()).map((item) => {
    if (Object(item) === item) throw new TypeError(`query.${name} is nested, which only deepObject can write`)
    const text = write(item)
    if (text.includes(delimiter)) throw new TypeError(`query.${name} has an item that holds the delimiter of ${style}`)
    return text
  })
  return items.length ? [`${encode(name)}=${items.join(delimiter)}`] : []
}

export function writeQuery(query: Record<string, unknown>, styles: Map<string, QueryStyle>): string {
  return partsOf(query)
    .flatMap(([name, value]) => pairsOf(name, value, styles.get(name)))
    .join('&')
}
