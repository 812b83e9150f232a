import { deeper, isPlain, kindOf } from './kind'

/** A value as it is now, safe from later changes to a store. Instances and functions are kept, not copied. */
export function copy<Value>(value: Value, depth = 0): Value {
  if (typeof value !== 'object' || !value) return value
  const copyItem = <Item>(item: Item): Item => copy(item, deeper(depth))
  const kind = kindOf(value)
  let result: unknown = value
  if (Array.isArray(value)) result = Array.from(value, copyItem)
  else if (kind === 'Date') result = new Date(+value)
  else if (kind === 'Set') result = new Set(Array.from(value as Iterable<unknown> & Value, copyItem))
  else if (kind === 'Map') result = new Map(Array.from(value as Map<unknown, unknown> & Value, copyItem))
  else if (isPlain(value))
    result = Object.fromEntries(Object.entries(value).map(([name, item]) => [name, copyItem(item)]))
  return result as Value
}
