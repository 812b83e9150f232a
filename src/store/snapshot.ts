import { isPlain } from '../base/kind'
import { assemble, partOf } from '../base/same'
import { weak } from '../base/weak'
import { ids } from './identity'
import { CONTENTS, DEEP, type Node, nodes, type Read, record, track } from './node'
import { inThePast, isInThePast } from './past'

function refuseWrite(): never {
  throw new TypeError('A snapshot cannot be changed. Change the store instead.')
}

function adopt(child: Node, parent: Node): void {
  const parents = (child.parents ??= new Set())
  const { size } = parents
  parents.add((parent.weak ??= weak(parent)))
  // Pruned each time the set doubles, so that parents that are gone cannot pile up.
  if (parents.size > size && size >= 8 && !(size & (size - 1)))
    for (const ref of parents) if (!ref.deref()) parents.delete(ref)
}

/** A getter computes from the snapshot, and only once, so that what it returns keeps its identity. */
function getterFor(snapshot: object, get: () => unknown): () => unknown {
  const isPast = isInThePast()
  let kept: { value: unknown } | undefined
  return function (this: object) {
    if (this !== snapshot) return get.call(this)
    if (kept) return kept.value
    const reads: Read[] = []
    const value = record(reads, () => inThePast(isPast || isInThePast(), () => get.call(snapshot)))
    // One that names a store, where it could say `this`, follows that store.
    for (const { node, key } of reads) track(node, key)
    if (!reads.length) kept = { value }
    return value
  }
}

function sealCollection({ target, members }: Node, snapshot: object): void {
  for (const name of ['set', 'add', 'delete', 'clear', 'getOrInsert', 'getOrInsertComputed'])
    if (name in target) Object.defineProperty(snapshot, name, { value: refuseWrite })
  if (!members) return
  const known = new Set(members.keys())
  const has = (given: object): boolean => Set.prototype.has.call(snapshot, given) || known.has(ids.get(given)!)
  Object.defineProperty(snapshot, 'has', { value: has })
}

/**
 * A frozen copy of a node. What has not changed since the last one is reused.
 * Given `past`, it copies the nodes as they were set up, and keeps the copies there.
 */
function snapshotNode(root: Node, past?: Map<Node, object>): object {
  const unfilled: [Node, object][] = []
  const begin = (node: Node): object => {
    const known = past ? past.get(node) : node.snapshot
    if (known) return known
    const { target } = node
    const snapshot =
      target instanceof Map ? new Map() : target instanceof Set ? new Set() : Array.isArray(target) ? [] : {}
    unfilled.push([node, snapshot])
    if (past) past.set(node, snapshot)
    else node.snapshot = snapshot
    return snapshot
  }
  const result = begin(root)
  // The list grows as it is walked, which copes with cycles and with any depth.
  for (const [node, snapshot] of unfilled) {
    const target = (past && node.past) ?? node.target
    ids.set(snapshot, node.id)
    const convert = (value: unknown): unknown => {
      const child = nodes.get(value as object)
      if (!child) return value
      if (!past) adopt(child, node)
      return begin(child)
    }
    if (snapshot instanceof Map) for (const [key, item] of target as typeof snapshot) snapshot.set(key, convert(item))
    else if (snapshot instanceof Set) for (const item of target as typeof snapshot) snapshot.add(convert(item))
    else if (Array.isArray(snapshot)) for (const item of target as unknown[]) snapshot.push(convert(item))
    else {
      for (const key of Reflect.ownKeys(target)) {
        const { value, get, enumerable } = Object.getOwnPropertyDescriptor(target, key)!
        Object.defineProperty(
          snapshot,
          key,
          get ? { get: getterFor(snapshot, get), enumerable } : { value: convert(value), enumerable },
        )
      }
    }
    if (node.isCollection) sealCollection(node, snapshot)
    Object.freeze(snapshot)
  }
  return result
}

/** The snapshot to hydrate with, if anything in it has changed since. */
function pastSnapshot(node: Node): object | undefined {
  const copies = new Map<Node, object>()
  const snapshot = snapshotNode(node, copies)
  const changed = [...copies.keys()].find(({ past }) => past)
  if (changed) track(changed, CONTENTS)
  return changed && snapshot
}

/**
 * A value with every part of a store in it replaced by its snapshot, and recorded as read.
 * Arrays and objects that a selector made are reused from `previous` when their contents are the same.
 */
export function snapshotOf(value: unknown, previous?: unknown, depth = 0): unknown {
  if (typeof value !== 'object') return value
  const node = nodes.get(value as object)
  if (node) {
    const snapshot = (isInThePast() && pastSnapshot(node)) || inThePast(false, () => snapshotNode(node))
    track(node, DEEP)
    return snapshot
  }
  const isArray = Array.isArray(value)
  if (depth > 8 || !(isArray || (isPlain(value) && !('$$typeof' in value)))) return value
  const parts = Object.entries(value).map(
    ([name, item]) => [name, snapshotOf(item, partOf(previous, name), depth + 1)] as const,
  )
  return Object.freeze(assemble(isArray, parts, previous))
}
