// Reads any value as text and parts. Nothing here throws, calls a getter, or walks more of a value than is asked for.

import { isPlain, kindOf } from '../base/kind'

const TEXT_LENGTH = 200
/** A long string is read in pieces of this length. */
const PIECE_LENGTH = 2000
/** Listing the parts of anything larger is slow enough to be worth remembering. */
const LARGE = 1000

export interface Part {
  name: string
  value: unknown
  /** How to reach it in a copy of its parent. Unset where no copy can be made. */
  step?: string | number
}

export interface Parts {
  size: number
  at(index: number): Part
}

/** A property that is read only when somebody opens it, since reading may throw or change something. */
class Getter {
  constructor(readonly read: () => unknown) {}
}

export function isGetter(value: unknown): boolean {
  return value instanceof Getter
}

/** Text that is shown as it is. */
class Verbatim {
  constructor(readonly text: string) {}
}

export function clip(text: string, length = TEXT_LENGTH): string {
  return text.length > length ? `${text.slice(0, length)}…` : text
}

export function errorText(error: unknown): string {
  try {
    const { name, message } = Object(error) as Partial<Error>
    return clip(typeof message === 'string' ? `${name ?? 'Error'}: ${message}` : String(error), 500)
  } catch {
    return 'An error that cannot be read'
  }
}

const listings = /*#__PURE__*/ new WeakMap<object, unknown[]>()

function listOnce<Item>(value: object, list: () => Item[]): Item[] {
  const items = (listings.get(value) as Item[] | undefined) ?? list()
  if (items.length > LARGE) listings.set(value, items)
  return items
}

export function keysOf(value: object): string[] {
  return listOnce(value, () => Object.keys(value))
}

export function property(owner: object, name: string | number): unknown {
  const found = Object.getOwnPropertyDescriptor(owner, name)
  return found?.get ? new Getter(() => (owner as Record<string, unknown>)[name]) : found?.value
}

function from(parts: Part[]): Parts {
  return { size: parts.length, at: (index) => parts[index] }
}

function findParts(value: unknown): Parts | undefined {
  if (typeof value === 'string' && value.length > TEXT_LENGTH) {
    const piece = (start: number): Part => ({
      name: String(start),
      value: new Verbatim(value.slice(start, start + PIECE_LENGTH)),
    })
    return { size: Math.ceil(value.length / PIECE_LENGTH), at: (index) => piece(index * PIECE_LENGTH) }
  }
  if (typeof value !== 'object' || !value || value instanceof Verbatim) return
  if (value instanceof Getter) return { size: 1, at: () => ({ name: 'value', value: value.read() }) }
  if (Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value)) {
    const at = (index: number): Part => ({
      name: String(index),
      value: property(value, index),
      step: Array.isArray(value) ? index : undefined,
    })
    return { size: value.length as number, at }
  }
  const kind = kindOf(value)
  if (kind === 'Headers')
    return from(Array.from(value as Headers, ([name]) => ({ name, value: new Verbatim('(hidden)') })))
  if (kind === 'Map' || kind === 'Set') {
    const pairs = listOnce(value, () => [...(value as Map<unknown, unknown>).entries()])
    const at = (index: number): Part => {
      const [key, item] = pairs[index]
      if (kind === 'Set') return { name: String(index), value: item }
      return Object(key) === key
        ? { name: String(index), value: { key, value: item } }
        : { name: brief(key), value: item }
    }
    return { size: pairs.length, at }
  }
  // These keep a request's headers and body in their own properties on some runtimes.
  if (kind === 'Request' || kind === 'Response') return
  const names = keysOf(value)
  const at = (index: number): Part => ({
    name: clip(names[index]),
    value: property(value, names[index]),
    step: isPlain(value) ? names[index] : undefined,
  })
  return { size: names.length, at }
}

/** What a value holds, if anything. */
export function partsOf(value: unknown): Parts | undefined {
  try {
    const parts = findParts(value)
    if (!parts?.size) return
    const at = (index: number): Part => {
      try {
        return parts.at(index)
      } catch (error) {
        return { name: 'threw', value: new Verbatim(errorText(error)) }
      }
    }
    return { size: parts.size, at }
  } catch {
    return undefined
  }
}

function describeObject(value: object): string {
  if (value instanceof Verbatim) return value.text
  if (value instanceof Getter) return '(getter)'
  if (Array.isArray(value)) return value.length ? `Array(${value.length})` : '[]'
  const kind = kindOf(value)
  if (kind === 'Map' || kind === 'Set') return `${kind}(${(value as Set<unknown>).size})`
  if (kind === 'Date') return `Date(${(value as Date).toJSON() ?? 'invalid'})`
  if (kind === 'RegExp' || kind === 'URL') return clip(`${kind}(${String(value)})`)
  if (kind === 'Error' || kind === 'DOMException') return errorText(value)
  if (kind === 'Blob' || kind === 'File') {
    const { name, size, type } = value as Partial<File>
    return clip(`${kind}(${[name, `${size} bytes`, type].filter(Boolean).join(', ')})`)
  }
  if (ArrayBuffer.isView(value) || kind === 'ArrayBuffer') return `${kind}(${(value as ArrayBuffer).byteLength} bytes)`
  if (isPlain(value)) return keysOf(value).length ? '{…}' : '{}'
  return clip(kind === 'Object' ? String(value.constructor.name) : kind)
}

/** A value in a few words, without its parts. */
export function brief(value: unknown, length = TEXT_LENGTH): string {
  try {
    if (typeof value === 'string') return JSON.stringify(clip(value, length))
    if (typeof value === 'bigint') return `${clip(String(value))}n`
    if (typeof value === 'function') return clip(`function ${value.name}`)
    if (typeof value === 'object' && value) return describeObject(value)
    return Object.is(value, -0) ? '-0' : clip(String(value))
  } catch {
    return '(cannot be read)'
  }
}

/** A value on one line. An object shows its first fields, which is usually enough to tell which one it is. */
export function summary(value: unknown): string {
  const text = brief(value)
  const parts = text === '{…}' && partsOf(value)
  if (!parts) return text
  const fields = Array.from({ length: Math.min(parts.size, 4) }, (_, index) => {
    const { name, value: field } = parts.at(index)
    return `${clip(name, 30)}: ${brief(field, 40)}`
  })
  return `{ ${fields.join(', ')}${parts.size > fields.length ? ', …' : ''} }`
}
