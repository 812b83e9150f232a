// Changes data by hand, as JSON. Only what JSON carries exactly is offered, so that saving loses nothing unseen.

import { isPlain } from '../base/kind'
import { keysOf, property } from './inspect'

export type Path = readonly (string | number)[]

/** Roughly, in characters. A text area with more is too slow to type in. */
const MAX_LENGTH = 200_000
const MAX_DEPTH = 50

/** A value as JSON, if that is exact and short enough. */
export function editableText(root: unknown): string | undefined {
  let room = MAX_LENGTH
  const fits = (value: unknown, depth: number): boolean => {
    room -= 10 + (typeof value === 'string' ? value.length : 0)
    if (room < 0 || depth > MAX_DEPTH) return false
    if (value === null || typeof value === 'string' || typeof value === 'boolean') return true
    if (typeof value === 'number') return Number.isFinite(value)
    if (!Array.isArray(value) && !isPlain(value)) return false
    if (Array.isArray(value) && (value.length > room || keysOf(value).length !== value.length)) return false
    return keysOf(value).every((name) => fits(property(value, name), depth + 1))
  }
  try {
    return fits(root, 0) ? JSON.stringify(root, undefined, 2) : undefined
  } catch {
    return undefined
  }
}

/** A copy with one value changed, or `undefined` if the path leads nowhere. */
export function replaceAt(data: unknown, [step, ...rest]: Path, value: unknown): unknown {
  if (step === undefined) return value
  if (!(Array.isArray(data) || isPlain(data)) || !Object.hasOwn(data, step)) return
  const inner = replaceAt(property(data, step), rest, value)
  if (inner === undefined) return
  if (Array.isArray(data)) return Object.assign(data.slice(), { [step]: inner })
  // By descriptors, so that no getter runs and a `__proto__` stays a field.
  const field = { value: inner, enumerable: true, writable: true, configurable: true }
  return Object.create(Object.getPrototypeOf(data) as object, {
    ...Object.getOwnPropertyDescriptors(data),
    [step]: field,
  })
}
