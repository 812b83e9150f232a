import type { Weak } from '../base/weak'
import { type History, inThePast, pastOf } from './past'

/** Stands for which keys there are. */
export const KEYS = /*#__PURE__*/ Symbol()
/** Stands for every key and value. */
export const CONTENTS = /*#__PURE__*/ Symbol()
/** Stands for everything below, at any depth. */
export const DEEP = /*#__PURE__*/ Symbol()

/** One observable object, array, `Map` or `Set`. */
export interface Node extends History {
  proxy: object
  id: number
  /** The id of what it was copied from. */
  origin: number
  isCollection: boolean
  /** For a `Set`: each of its objects, under its id and that of its origin. */
  members?: Map<number, unknown>
  listeners?: Map<unknown, Set<() => void>>
  keysVersion: number
  version: number
  /** A frozen copy, dropped when anything below changes. */
  snapshot?: object
  /** The nodes whose snapshots hold this one's. Weak, since a node that was replaced says no goodbye. */
  parents?: Set<Weak<Node>>
  weak?: Weak<Node>
}

/** Each proxy's node. */
export const nodes = /*#__PURE__*/ new WeakMap<object, Node>()

/** One thing that was read, and what it was then. */
export interface Read {
  node: Node
  key: unknown
  value: unknown
}

const ABSENT = /*#__PURE__*/ Symbol()

/** What a key stands at now. It calls no getter: the reads inside a getter are recorded themselves. */
export function peek(node: Node, key: unknown): unknown {
  const past = pastOf(node)
  if (key === KEYS) return past ?? node.keysVersion
  if (key === CONTENTS) return past ?? node.version
  if (key === DEEP) return node.snapshot
  const contents = past ?? node.target
  if (!node.isCollection) return (Object.getOwnPropertyDescriptor(contents, key as string) ?? { value: ABSENT }).value
  const collection = contents as Map<unknown, unknown>
  return collection.has(key) ? collection.get?.(key) : ABSENT
}

let recording: Read[] | undefined

export function track(node: Node, key: unknown): void {
  if (!recording) return
  if (node.setup) node.setup.isOver = true
  recording.push({ node, key, value: peek(node, key) })
}

/** Runs `work`, and adds what it reads from any store to `reads`. */
export function record<Result>(reads: Read[] | undefined, work: () => Result): Result {
  const outer = recording
  recording = reads
  try {
    return work()
  } finally {
    recording = outer
  }
}

let changes = 0

/** Grows with every change to any store, so that a reader can tell cheaply that there was none. */
export function changeCount(): number {
  return changes
}

let due: Set<() => void> | undefined

/** Tells the listeners once `work` is done, so that none sees a change half made. */
export function batch<Result>(work: () => Result): Result {
  if (due) return work()
  const listeners = (due = new Set())
  try {
    return work()
  } finally {
    due = undefined
    const tell = (): void => inThePast(false, () => listeners.forEach((listener) => listener()))
    // A render wrote this, as one does through a getter that sorts in place. React takes no update during a render.
    if (!recording) tell()
    else if (listeners.size) void Promise.resolve().then(tell)
  }
}

/** Reports that `keys` of a node have new values, and whether any came or went. */
export function changed(node: Node, keys: Iterable<unknown>, keysChanged: boolean): void {
  batch(() => {
    const wake = (owner: Node, key: unknown): void =>
      owner.listeners?.get(key)?.forEach((listener) => due!.add(listener))
    changes++
    node.version++
    if (keysChanged) node.keysVersion++
    for (const key of [...keys, CONTENTS, ...(keysChanged ? [KEYS] : [])]) wake(node, key)

    // The set grows as it is walked. A node without a snapshot has no parent with one, so the walk ends there.
    const outdated = new Set([node])
    for (const current of outdated) {
      if (!current.snapshot) continue
      current.snapshot = undefined
      wake(current, DEEP)
      for (const parent of current.parents ?? []) outdated.add(parent.deref() ?? node)
      current.parents = undefined
    }
  })
}
