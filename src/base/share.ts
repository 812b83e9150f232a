import { isPlain, kindOf } from './kind'
import { hasOwn } from './same'

const MAX_DEPTH = 200
const TOO_DEEP = {}

const idOf = (item: unknown): unknown => (item as { id?: unknown } | undefined)?.id

function shareArray(old: unknown[], next: unknown[], depth: number): unknown[] {
  // Rows were only added, as a stream does many times a second.
  if (old.length < next.length && old.every((item, index) => item === next[index])) return next
  let result = next
  let isEqual = old.length === next.length
  let byId: Map<unknown, unknown> | undefined
  for (let index = 0; index < next.length; index++) {
    const item = next[index]
    let twin = old[index]
    if (item === twin) continue
    // A row that moved is found by its id, so that one insertion does not renew every row after it.
    const id = idOf(item)
    if (id !== undefined && id !== idOf(twin)) twin = (byId ??= new Map(old.map((row) => [idOf(row), row]))).get(id)
    const shared = shareValue(twin, item, depth)
    if (!Object.is(shared, old[index])) isEqual = false
    if (!Object.is(shared, item)) (result === next ? (result = next.slice()) : result)[index] = shared
  }
  return isEqual ? old : result
}

function shareObject(old: Record<string, unknown>, next: Record<string, unknown>, depth: number): object {
  const names = Object.keys(next)
  let result = next
  let isEqual = names.length === Object.keys(old).length
  for (const name of names) {
    if (!hasOwn(old, name)) {
      isEqual = false
      continue
    }
    const shared = shareValue(old[name], next[name], depth)
    if (!Object.is(shared, old[name])) isEqual = false
    // The spread makes `__proto__` an own property of the copy, so assigning to it touches no prototype.
    if (!Object.is(shared, next[name])) (result === next ? (result = { ...next }) : result)[name] = shared
  }
  return isEqual ? old : result
}

function shareValue(old: unknown, next: unknown, depth: number): unknown {
  if (old === next || !old || typeof next !== 'object') return next
  if (depth > MAX_DEPTH) throw TOO_DEEP
  if (Array.isArray(next)) return Array.isArray(old) ? shareArray(old, next, depth + 1) : next
  if (isPlain(next)) return isPlain(old) ? shareObject(old, next, depth + 1) : next
  return kindOf(next) === 'Date' && kindOf(old) === 'Date' && +old === +(next as Date) ? old : next
}

/** `next`, with every part that equals its twin in `old` replaced by that twin. Neither is changed. */
export function share<Value>(old: unknown, next: Value): Value {
  try {
    return shareValue(old, next, 0) as Value
  } catch {
    // A cycle, a very deep value or a getter that throws: give up on all of it, so that it comes through intact.
    return next
  }
}
