// A store holds copies and hands out snapshots. Ids let `includes`, `has` and `delete` find an item by either.

import { type Node, nodes } from './node'

/** An original has an id of its own. A snapshot has that of its node. */
export const ids = /*#__PURE__*/ new WeakMap<object, number>()

let lastId = 0

export function newId(): number {
  return ++lastId
}

export function idOf(original: object): number {
  if (!ids.has(original)) ids.set(original, newId())
  return ids.get(original)!
}

/** The item of an array that `given` is a snapshot or the original of, or else `given` itself. */
export function itemFor(items: unknown[], given: unknown, isFromEnd: boolean): unknown {
  const id = ids.get(given as object)
  if (!id) return given
  const matches = items.filter((item) => idsOf(item).includes(id))
  return matches[isFromEnd ? matches.length - 1 : 0] ?? given
}

/** The same for a `Set`, without a search. */
export function memberFor(set: Node, given: unknown): unknown {
  return set.members?.get(ids.get(given as object)!) ?? given
}

export function addMember(set: Node, member: unknown): void {
  ;(set.target as Set<unknown>).add(member)
  for (const id of idsOf(member)) (set.members ??= new Map()).set(id, member)
}

export function forgetMember({ members }: Node, member: unknown): void {
  for (const id of idsOf(member)) if (members && members.get(id) === member) members.delete(id)
}

function idsOf(item: unknown): number[] {
  const node = nodes.get(item as object)
  return node ? [node.id, node.origin] : []
}
