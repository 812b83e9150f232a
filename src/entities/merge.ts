// Nested values that are no entities. A read replaces one, but for the fields in it that another answer has.

import { isPlain } from '../base/kind'
import { Branch, type Skeleton } from './row'

const MAX_DEPTH = 100

function fieldsOf(value: Skeleton): Map<string, Skeleton> | undefined {
  if (value instanceof Branch) return value.isArray ? undefined : new Map(value.parts)
  return isPlain(value) ? new Map(Object.entries(value).filter(([, part]) => part !== undefined)) : undefined
}

function itemsOf(value: Skeleton): Skeleton[] | undefined {
  if (value instanceof Branch) return value.isArray ? value.parts.map(([, part]) => part) : undefined
  return Array.isArray(value) ? value : undefined
}

export function isContainer(value: Skeleton): boolean {
  return value instanceof Branch || Array.isArray(value) || isPlain(value)
}

/**
 * For each item, the candidate that stands for the same thing: the one with its `id`. Without ids, the one with the
 * same first field, as a `sku` or a `name` would be, or else the one in its place in a list of the same length.
 */
function twinsOf(items: Skeleton[], candidates: Skeleton[]): Skeleton[] {
  const sample = [...(fieldsOf(items.find(isContainer)) ?? [])]
  const name = (sample.find(([field]) => field === 'id') ?? sample.find(([, part]) => typeof part !== 'object'))?.[0]
  const keyOf = (item: Skeleton): unknown => (name === undefined ? undefined : fieldsOf(item)?.get(name))
  const [keys, candidateKeys] = [items.map(keyOf), candidates.map(keyOf)]
  const isInPlace = (index: number): boolean => keys[index] !== undefined && keys[index] === candidateKeys[index]

  const moved = new Map<unknown, number>()
  candidateKeys.forEach((key, index) => key !== undefined && !isInPlace(index) && moved.set(key, index))
  const places = keys.map((key, index) => (isInPlace(index) ? index : moved.get(key)))
  const taken = new Set(places)
  const isAligned = name !== 'id' && items.length === candidates.length
  return places.map((place, index) => candidates[place ?? (isAligned && !taken.has(index) ? index : -1)])
}

/** `newer`, with the fields at any depth that `older` has and that one of the `answered` values has too. */
export function merge(newer: Skeleton, older: Skeleton, answered: unknown[], path: Skeleton[] = []): Skeleton {
  if (newer === older || !isContainer(newer) || !answered.length) return newer
  if (path.length > MAX_DEPTH || path.includes(newer)) return newer
  const below = [...path, newer]

  const [items, olderItems] = [itemsOf(newer), itemsOf(older)]
  if (items) {
    if (!olderItems || !items.some(isContainer)) return newer
    const twins = twinsOf(items, olderItems)
    const answeredTwins = answered.map((value) => twinsOf(twins, itemsOf(value) ?? []))
    const merged = items.map((item, index) =>
      merge(
        item,
        twins[index],
        answeredTwins.map((all) => all[index]),
        below,
      ),
    )
    if (merged.every((item, index) => Object.is(item, items[index]))) return newer
    return newer instanceof Branch
      ? new Branch(
          true,
          merged.map((item) => ['', item]),
        )
      : merged
  }

  const [fields, olderFields] = [fieldsOf(newer)!, fieldsOf(older)]
  if (!olderFields) return newer
  // With another id it is another thing, and the fields of the old one would be wrong on it.
  if (fields.has('id') && olderFields.has('id') && !Object.is(fields.get('id'), olderFields.get('id'))) return newer
  const answeredFields = answered.map(fieldsOf)
  let isMerged = false
  for (const [name, olderPart] of olderFields) {
    const parts = answeredFields.map((all) => all?.get(name)).filter((part) => part !== undefined)
    if (!parts.length) continue
    const part = fields.has(name) ? merge(fields.get(name), olderPart, parts, below) : olderPart
    isMerged ||= !Object.is(part, fields.get(name))
    fields.set(name, part)
  }
  if (!isMerged) return newer
  return newer instanceof Branch ? new Branch(false, [...fields]) : Object.fromEntries(fields)
}
