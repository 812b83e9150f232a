import { isPlain, kindOf } from './kind'
import { hasOwn, isSameList } from './same'

const MAX_DEPTH = 200
const TOO_DEEP = {}

const idOf = (item: unknown): unknown => (item as { id?: unknown } | undefined)?.id

// Most of a reloaded answer equals the last one. So these two collect no `parts` until they meet a difference.

function shareArray(old: unknown[], next: unknown[], depth: number): unknown[] {
  // Rows were only added, as a stream does many times a second.
  if (old.length < next.length && old.every((item, index) => item === next[index])) return next
  let parts: unknown[] | undefined = old.length === next.length ? undefined : []
  let byId: Map<unknown, unknown> | undefined
  for (let index = 0; index < next.length; index++) {
    const item = next[index]
    let twin = old[index]
    // A row that moved is found by its id, so that one insertion does not renew every row after it.
    const id = typeof item === 'object' && item !== twin ? idOf(item) : undefined
    if (id !== undefined && id !== idOf(twin)) twin = (byId ??= new Map(old.map((row) => [idOf(row), row]))).get(id)
    const shared = shareValue(twin, item, depth)
    if (!parts && !Object.is(shared, old[index])) parts = old.slice(0, index)
    parts?.push(shared)
  }
  if (!parts) return old
  return isSameList(parts, next) ? next : next.map((_, index) => parts[index])
}

function shareObject(old: Record<string, unknown>, next: Record<string, unknown>, depth: number): object {
  const names = Object.keys(next)
  const oldNames = Object.keys(old)
  let parts: unknown[] | undefined = names.length === oldNames.length ? undefined : []
  for (let index = 0; index < names.length; index++) {
    const name = names[index]
    const isKnown = name === oldNames[index] || hasOwn(old, name)
    const twin = isKnown ? old[name] : undefined
    const shared = shareValue(twin, next[name], depth)
    if (!parts && !(isKnown && Object.is(shared, twin))) parts = names.slice(0, index).map((equal) => old[equal])
    parts?.push(shared)
  }
  if (!parts) return old
  let result = next
  for (let index = 0; index < names.length; index++) {
    if (Object.is(parts[index], next[names[index]])) continue
    // The spread makes `__proto__` an own property of the copy, so assigning to it touches no prototype.
    if (result === next) result = { ...next }
    result[names[index]] = parts[index]
  }
  return result
}

function shareValue(old: unknown, next: unknown, depth: number): unknown {
  if (typeof next !== 'object' || old === next || !old) return next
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
