import { hasToJSON } from '../base/kind'

/** A param as encoded text, or `''` if it is no value. A list has commas between its items, as OpenAPI's `simple` style says. */
function encodeParam(value: unknown, mayBeList = true): string {
  if (Array.isArray(value) && mayBeList) {
    const items = Array.from(value, (item) => encodeParam(item, false))
    return items.includes('') ? '' : items.join(',')
  }
  const plain = hasToJSON(value) ? value.toJSON() : value
  return Object(plain) === plain || Number.isNaN(plain) ? '' : encodeURIComponent(String(plain ?? ''))
}

/** Fills each `{name}`, wherever it stands. A colon means nothing here. */
export function fillBraces(template: string, params: object | undefined, missing: (name: string) => string): string {
  return template.replace(/\{([^{}]+)\}|[^!-~]+/g, (found, name?: string) => {
    if (!name) return encodeURI(found)
    const text = encodeParam((params as Record<string, unknown> | undefined)?.[name])
    // Refused even where it shares its segment, so that no two params can spell `..` between them.
    return /^\.{0,2}$/.test(text) ? missing(name) : text
  })
}
