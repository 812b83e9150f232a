// A part of a page may hydrate long after the rest, and must then see the store that the server rendered from.
// That is taken to be the store as it was set up, so each node keeps its contents from before its first later change.

/** The part of a node that this file looks after. */
export interface History {
  /** Holds the state. Its nested values are proxies. */
  target: object
  /** Unset once the node has a past, and for one that was added after the setup. */
  setup: Setup | undefined
  /** What `target` held when the setup ended, if it has changed since. */
  past: object | undefined
}

/** The time in which a store is given its first values. Its nodes share one. */
export interface Setup {
  isFirstTick: boolean
  isOver: boolean
}

export function beginSetup(): Setup {
  const setup = { isFirstTick: true, isOver: false }
  void Promise.resolve().then(() => (setup.isFirstTick = false))
  return setup
}

/** React marks the document when it makes a root, and no effect can run before that. It offers no other way to tell. */
function hasReactStarted(): boolean {
  return typeof document === 'undefined' || Object.keys(document).some((name) => name.startsWith('_reactListening'))
}

let isPast = false

/** Runs `work` with every store as it was set up or, for `false`, as it is. */
export function inThePast<Result>(wanted: boolean, work: () => Result): Result {
  const outer = isPast
  isPast = wanted
  try {
    return work()
  } finally {
    isPast = outer
  }
}

export function isInThePast(): boolean {
  return isPast
}

/** A node's earlier contents, if those are what is being read and they differ. */
export function pastOf(node: History): object | undefined {
  return isPast ? node.past : undefined
}

/** Call it before a node is changed. What a hydrating component writes, it wrote on the server too. */
export function keepPast(node: History): void {
  const { setup, target } = node
  if (!setup || isPast || !(setup.isOver ||= !setup.isFirstTick && hasReactStarted())) return
  node.setup = undefined
  if (target instanceof Map) node.past = new Map(target)
  else if (target instanceof Set) node.past = new Set(target)
  else if (Array.isArray(target)) node.past = target.slice()
  else node.past = copyObject(target)
}

/** A spread is many times faster, but would run a getter and leave out what is not enumerable. */
function copyObject(target: object): object {
  const isOrdinary = (key: PropertyKey): boolean => {
    const { writable, enumerable } = Object.getOwnPropertyDescriptor(target, key)!
    return !!writable && !!enumerable
  }
  return Reflect.ownKeys(target).every(isOrdinary)
    ? { ...target }
    : Object.defineProperties({}, Object.getOwnPropertyDescriptors(target))
}
