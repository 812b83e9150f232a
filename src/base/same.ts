import { isPlain } from './kind'

export function isSameList(one: readonly unknown[], other: readonly unknown[]): boolean {
  if (one.length !== other.length) return false
  for (let index = 0; index < one.length; index++) if (!Object.is(one[index], other[index])) return false
  return true
}

/** `Object.hasOwn`, which older versions of Safari and React Native lack. */
export function hasOwn(value: object, name: PropertyKey): boolean {
  return Object.prototype.hasOwnProperty.call(value, name)
}

/** A part of an earlier value, if it has one. What it only inherits, such as `constructor`, is no part of it. */
export function partOf(old: unknown, name: string | number): unknown {
  return typeof old === 'object' && old && hasOwn(old, name) ? (old as Record<string, unknown>)[name] : undefined
}

/** `old` if it has exactly these parts, and otherwise a new array or object. */
export function assemble(isArray: boolean, parts: (readonly [string, unknown])[], old: unknown): object {
  if (isArray) {
    const items = parts.map(([, value]) => value)
    return Array.isArray(old) && isSameList(old, items) ? old : items
  }
  const isSame =
    isPlain(old) &&
    Object.keys(old).length === parts.length &&
    parts.every(([name, value]) => hasOwn(old, name) && Object.is(value, old[name]))
  return isSame ? old : Object.fromEntries(parts)
}
