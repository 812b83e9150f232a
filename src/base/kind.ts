import { isBrowserBuild } from './runtime'

/** How deep a query, a body or a task's argument may be nested. */
const MAX_DEPTH = 100

/** React Native's own versions of these have no `Symbol.toStringTag`. */
const UNTAGGED = ['FormData', 'URLSearchParams', 'Blob'] as const

/** The built-in kind of a value, such as `'Date'` or `'FormData'`. Unlike `instanceof`, it works across realms. */
export function kindOf(value: unknown): string {
  const kind = Object.prototype.toString.call(value).slice(8, -1)
  if (isBrowserBuild || kind !== 'Object' || isPlain(value)) return kind
  return UNTAGGED.find((name) => globalThis[name] && value instanceof globalThis[name]) ?? kind
}

/** Whether a value is an object literal, from this realm or another. */
export function isPlain(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || !value) return false
  const prototype: unknown = Object.getPrototypeOf(value)
  return prototype === Object.prototype || !prototype || !Object.getPrototypeOf(prototype)
}

export function hasToJSON(value: unknown): value is { toJSON(): unknown } {
  return typeof (value as { toJSON?: unknown } | undefined)?.toJSON === 'function'
}

/** The depth of a value's children. A cycle is caught here too, since it has no bottom. */
export function deeper(depth: number): number {
  if (depth >= MAX_DEPTH) throw new RangeError(`a value is cyclic, or nested past ${MAX_DEPTH} levels`)
  return depth + 1
}

/** Turns what JSON has no word for into what it has: a `Set` into an array, a `Map` into an object. */
export function toJsonKind(value: unknown): unknown {
  if (typeof value === 'bigint') return String(value)
  if (typeof value !== 'object') return value
  const kind = kindOf(value)
  if (kind === 'Set') return [...(value as Set<unknown>)]
  return kind === 'Map' ? Object.fromEntries(value as Map<string, unknown>) : value
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | undefined)?.then === 'function'
}
