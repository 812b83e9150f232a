// Nested values that are no entities. A read replaces one, but for the fields in it that another answer has.

import { deeper, isPlain } from '../base/kind'
import { partOf } from '../base/same'
import { share } from '../base/share'
import type { Fields, Skeleton } from './model'

export function isEqual(old: Skeleton, next: Skeleton): boolean {
  return Object.is(share(old, next), old)
}

function namesOf(fields: Fields): string[] {
  return Object.keys(fields).filter((name) => fields[name] !== undefined)
}

/** Whether two values could be copies of one thing: they have something in common, and differ in none of it. */
function agree(one: Skeleton, other: Skeleton, depth = 0): boolean {
  if (Array.isArray(one) && Array.isArray(other))
    return one.length === other.length && one.every((item, index) => agree(item, other[index], deeper(depth)))
  if (!isPlain(one) || !isPlain(other)) return isEqual(one, other)
  const common = namesOf(one).filter((name) => partOf(other, name) !== undefined)
  if (!common.length) return !namesOf(one).length
  return common.every((name) => agree(one[name], other[name], deeper(depth)))
}

/** Whether the objects in `full` have a field, at any depth, that none of the objects in `short` has. */
function lacks(short: Skeleton[], full: Skeleton[], depth = 0): boolean {
  const [ours, theirs] = [short, full].map((values) => values.flat(Infinity).filter(isPlain))
  return [...new Set(ours.length ? theirs.flatMap(namesOf) : [])].some((name) => {
    const [own, other] = [ours, theirs].map((objects) => objects.map((fields) => partOf(fields, name)))
    return own.every((part) => part === undefined) || lacks(own, other, deeper(depth))
  })
}

/** For each item without an id, the one that agrees with it: that in its place, or else one that has moved. All, or none. */
function pairByContent(items: Skeleton[], others: Skeleton[]): Skeleton[] {
  if (agree(items, others)) return others
  const twins = new Set<Skeleton>()
  for (const item of items) if (twins.add(others.find((other) => agree(item, other))).has(undefined)) return []
  return twins.size === items.length && twins.size === others.length ? [...twins] : []
}

function pairById(items: Skeleton[], others: Skeleton[]): Skeleton[] {
  const byId = new Map(others.map((other) => [partOf(other, 'id'), other]))
  byId.delete(undefined)
  return items.map((item) => byId.get(partOf(item, 'id')))
}

/**
 * `newer`, with the fields at any depth that `older` has and that one of the `answered` values has too. `doubt` is
 * given the index of each answered value that has fields in items whose place in a newer array is not certain.
 */
export function merge(newer: unknown, older: unknown, answered: unknown[], doubt: (index: number) => void): Skeleton {
  const mergeAt = (next: Skeleton, old: Skeleton, wanted: Skeleton[], depth: number): Skeleton => {
    if (Array.isArray(next)) {
      const hasIds = next.some((item) => partOf(item, 'id') !== undefined)
      const pair = hasIds ? pairById : pairByContent
      const itemsOf = (value: Skeleton): Skeleton[] => (Array.isArray(value) ? value : [])
      if (!hasIds && !lacks(next, wanted)) return next
      const twins = pair(next, itemsOf(old))
      const wantedTwins = wanted.map((value, index) => {
        const paired = pair(twins, itemsOf(value))
        if (!hasIds && (twins !== old || paired !== value) && lacks(next, [value])) doubt(index)
        return paired
      })
      const wantedAt = (at: number): Skeleton[] => wantedTwins.map((all) => all[at])
      return next.map((item, at) => mergeAt(item, twins[at], wantedAt(at), deeper(depth)))
    }
    // With another id it is another thing, and the fields of the old one would be wrong on it.
    if (next === old || !isPlain(next) || !isPlain(old) || (next.id ?? old.id) !== (old.id ?? next.id)) return next
    let merged = next
    for (const name of namesOf(old)) {
      const parts = wanted.map((value) => partOf(value, name))
      if (parts.every((part) => part === undefined)) continue
      const own = partOf(next, name)
      const part = own === undefined ? old[name] : mergeAt(own, old[name], parts, deeper(depth))
      if (!Object.is(part, own)) merged = { ...merged, [name]: part }
    }
    return merged
  }
  try {
    return mergeAt(newer, older, answered, 0)
  } catch {
    // A cycle, or a very deep value.
    return newer
  }
}
