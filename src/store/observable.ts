import { isPlain, kindOf } from '../base/kind'
import { addMember, forgetMember, idOf, ids, itemFor, memberFor, newId } from './identity'
import { adoptFunction, type Method, rehome, unwrap } from './methods'
import { batch, changed, CONTENTS, KEYS, type Node, nodes, record, track } from './node'
import { inThePast, keepPast, pastOf, type Setup } from './past'

type Collection = Map<unknown, unknown> & Set<unknown>

/** An empty container of the same kind, or nothing for a value that is kept as it is. */
function emptyLike(value: unknown): object | undefined {
  if (Array.isArray(value)) return []
  // React compares elements, memos and contexts by identity.
  if (isPlain(value)) return '$$typeof' in value ? undefined : {}
  const kind = kindOf(value)
  // The prototype of a built-in is plain. That of a subclass is not.
  if ((kind === 'Map' || kind === 'Set') && isPlain(Object.getPrototypeOf(value)))
    return kind === 'Map' ? new Map() : new Set()
}

/** An observable copy of a value. The original is left alone, so it may be frozen, or a default that is used again. */
export function observable(root: unknown, setup: Setup | undefined, isWholeStore = false): unknown {
  if (typeof root !== 'object') return root
  const made = new Map<object, Node>()
  const convert = (value: unknown): unknown => {
    if (typeof value !== 'object' || !value || nodes.has(value)) return value
    if (made.has(value)) return made.get(value)!.proxy
    const target = emptyLike(value)
    if (!target) return value
    const isCollection = target instanceof Map || target instanceof Set
    const node: Node = {
      target,
      proxy: target,
      id: newId(),
      origin: idOf(value),
      isCollection,
      keysVersion: 0,
      version: 0,
      setup: setup?.isOver ? undefined : setup,
      past: undefined,
    }
    node.proxy = new Proxy(target, isCollection ? new CollectionHandler(node) : new ObjectHandler(node))
    made.set(value, node)
    nodes.set(node.proxy, node)
    return node.proxy
  }
  const result = convert(root)
  // The map grows as it is walked, which copes with cycles and with any depth.
  for (const [original, node] of made) {
    const { target, proxy } = node
    if (target instanceof Map) for (const [key, item] of original as Collection) target.set(key, convert(item))
    else if (target instanceof Set) for (const item of original as Set<unknown>) addMember(node, convert(item))
    else if (Array.isArray(target)) for (const item of original as unknown[]) target.push(convert(item))
    else {
      for (const key of Reflect.ownKeys(original)) {
        const property = { ...Object.getOwnPropertyDescriptor(original, key), configurable: true }
        if ('value' in property) {
          const value: unknown = property.value
          property.value =
            typeof value === 'function' ? adoptFunction(value as Method, proxy, key, isWholeStore) : convert(value)
          property.writable = true
        }
        Object.defineProperty(target, key, property)
      }
    }
  }
  return result
}

/** Whether a stored value is a copy of `given` that neither side has changed since. */
function isCopyOf(stored: unknown, given: unknown, depth = 0): boolean {
  if (Object.is(stored, given)) return true
  if (typeof stored === 'function') return depth > 0 && unwrap(stored) === given
  const node = nodes.get(stored as object)
  if (!node || node.isCollection || ids.get(given as object) !== node.origin || depth > 8) return false
  const [own, other] = [node.target, given] as Record<string, unknown>[]
  const names = Object.keys(other)
  return names.length === Object.keys(own).length && names.every((name) => isCopyOf(own[name], other[name], depth + 1))
}

const ARRAY_WRITERS = /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin)$/
const ARRAY_FINDERS = /^(includes|indexOf|lastIndexOf)$/

class ObjectHandler implements ProxyHandler<object> {
  constructor(private readonly node: Node) {}

  get(target: object, key: PropertyKey, proxy: object): unknown {
    const value: unknown = Reflect.get(pastOf(this.node) ?? target, key, proxy)
    if (typeof value === 'function' && Array.isArray(target) && typeof key === 'string') {
      if (ARRAY_WRITERS.test(key)) return (...args: unknown[]) => this.rewrite(key, value as Method, args)
      if (ARRAY_FINDERS.test(key))
        return (item: unknown, ...rest: unknown[]) =>
          (value as Method).call(
            proxy,
            itemFor((pastOf(this.node) ?? target) as unknown[], item, key === 'lastIndexOf'),
            ...rest,
          )
    }
    track(this.node, key)
    return value
  }

  /** Calls a method that changes an array. */
  private rewrite(name: string, method: Method, args: unknown[]): unknown {
    const { node } = this
    const past = pastOf(node)
    if (past) {
      method.apply(past, args)
      return batch(() => inThePast(false, () => record(undefined, () => method.apply(node.proxy, args))))
    }
    const call = (): unknown => method.apply(node.proxy, args)
    // An order depends on the items and on what the comparator reads. To push is not to depend on the length.
    return batch(() => (name === 'sort' || name === 'reverse' ? call() : record(undefined, call)))
  }

  has(target: object, key: PropertyKey): boolean {
    track(this.node, key)
    return key in (pastOf(this.node) ?? target)
  }

  ownKeys(target: object): (string | symbol)[] {
    track(this.node, KEYS)
    return Reflect.ownKeys(pastOf(this.node) ?? target)
  }

  getOwnPropertyDescriptor(target: object, key: PropertyKey): PropertyDescriptor | undefined {
    track(this.node, KEYS)
    return Reflect.getOwnPropertyDescriptor(pastOf(this.node) ?? target, key)
  }

  set(target: object, key: PropertyKey, value: unknown, proxy: object): boolean {
    const old = Object.getOwnPropertyDescriptor(target, key)
    if (old && !('value' in old)) return batch(() => Reflect.set(target, key, value, proxy))
    if (old && !pastOf(this.node) && isCopyOf(old.value, value)) return true
    // Defined, not assigned, so that a key named `__proto__` is only a key.
    return this.defineProperty(
      target,
      key,
      old ? { value } : { value, writable: true, enumerable: true, configurable: true },
    )
  }

  defineProperty(target: object, key: PropertyKey, property: PropertyDescriptor): boolean {
    const { node } = this
    keepPast(node)
    const isNew = !Object.getOwnPropertyDescriptor(target, key)
    const { length } = target as unknown[]
    const stored =
      'value' in property
        ? { ...property, value: observable(rehome(property.value, node.proxy, key), node.setup) }
        : property
    if (!Reflect.defineProperty(target, key, stored)) return false
    const past = pastOf(node)
    if (past) Reflect.defineProperty(past, key, Object.getOwnPropertyDescriptor(target, key)!)
    const growth = Array.isArray(target) ? target.length - length : 0
    // Setting a shorter length deletes items, whoever was reading them.
    const keys = growth < 0 ? (node.listeners?.keys() ?? []) : growth ? [key, 'length'] : [key]
    changed(node, keys, isNew || growth < 0)
    return true
  }

  deleteProperty(target: object, key: PropertyKey): boolean {
    if (!Object.getOwnPropertyDescriptor(target, key)) return true
    keepPast(this.node)
    const deleted = Reflect.deleteProperty(target, key)
    if (deleted) changed(this.node, [key], true)
    return deleted
  }
}

class CollectionHandler implements ProxyHandler<object> {
  constructor(private readonly node: Node) {}

  get(target: object, name: PropertyKey, proxy: object): unknown {
    const { node } = this
    const [collection, observed] = [target, proxy] as Collection[]
    const value: unknown = Reflect.get(pastOf(node) ?? target, name)
    if (name === 'size') track(node, KEYS)
    if (typeof value !== 'function' || name === 'constructor') return value

    return (...args: unknown[]): unknown => {
      // A map's keys are kept as they are. A set's members are copied, like any other value.
      let key = memberFor(node, args[0])
      const had = collection.has(key)
      const shown = (pastOf(node) ?? target) as Collection
      switch (name) {
        case 'get':
        case 'has':
          // An object is in a set as a copy, and so under a key that is not known in advance.
          track(node, target instanceof Set && typeof key === 'object' ? KEYS : key)
          return (value as Method).call(shown, key)
        case 'set':
          if (had && isCopyOf(collection.get(key), args[1])) return proxy
          keepPast(node)
          collection.set(key, observable(args[1], node.setup))
          changed(node, [key], !had)
          return proxy
        case 'add':
          if (had) return proxy
          keepPast(node)
          addMember(node, (key = observable(args[0], node.setup)))
          changed(node, [key], true)
          return proxy
        case 'delete':
          keepPast(node)
          forgetMember(node, key)
          if (collection.delete(key)) changed(node, [key], true)
          return had
        case 'clear': {
          const keys = [...collection.keys()]
          keepPast(node)
          collection.clear()
          node.members = undefined
          if (keys.length) changed(node, keys, true)
          return
        }
        case 'getOrInsert':
        case 'getOrInsertComputed':
          if (!had) observed.set(key, name === 'getOrInsert' ? args[1] : (args[1] as Method)(key))
          return observed.get(key)
        case 'forEach':
          track(node, CONTENTS)
          return shown.forEach((item, itemKey) => (args[0] as Method).call(args[1], item, itemKey, proxy))
        default:
          track(node, name === 'keys' ? KEYS : CONTENTS)
          return (value as Method).apply(shown, args)
      }
    }
  }
}
