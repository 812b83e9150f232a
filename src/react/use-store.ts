import { UsageError } from '../base/errors'
import { nodes } from '../store/node'
import { Reading } from '../store/reading'
import { snapshotOf } from '../store/snapshot'
import { useReading } from './use-reads'

/** What a snapshot holds as it is. Strings and numbers are listed because a branded one also counts as an object. */
type Unchanged = string | number | ((...args: never[]) => unknown) | Date | RegExp | Error | Blob | Promise<unknown>

/** A store's value that cannot be changed. */
export type StoreSnapshot<Value> = Value extends Unchanged
  ? Value
  : Value extends ReadonlyMap<infer Key, infer Item>
    ? ReadonlyMap<Key, StoreSnapshot<Item>>
    : Value extends ReadonlySet<infer Item>
      ? ReadonlySet<StoreSnapshot<Item>>
      : Value extends object
        ? { readonly [Key in keyof Value]: StoreSnapshot<Value[Key]> }
        : Value

type Selector = (store: object) => unknown

/** A run of a selector. Equal parts keep their identity from the last. */
class Selection extends Reading<unknown> {
  constructor(
    readonly store: object,
    readonly selector: Selector | undefined,
    isHydrating: boolean,
    last: Selection | undefined,
  ) {
    super((previous) => snapshotOf(selector ? selector(store) : store, previous), true, isHydrating, last?.result)
  }
}

/**
 * Gives an immutable snapshot of a store, or of what `selector` picks from it. It is the form to use with the React
 * Compiler.
 * @example const params = useStore(todoStore, (store) => store.params)
 */
export function useStore<State extends object>(store: State): StoreSnapshot<State>
export function useStore<State extends object, Selected>(
  store: State,
  selector: (store: State) => Selected,
): StoreSnapshot<Selected>
export function useStore(store: object, selector?: Selector): unknown {
  if (!nodes.has(store)) throw new UsageError('useStore needs a store from createStore.')
  return useReading((isHydrating, reading) => {
    const last = reading as Selection | undefined
    // A selector runs again only when it, or something that it read, has changed.
    const isCurrent = last?.store === store && last.selector === selector && !last.isOutdated()
    return isCurrent ? last : new Selection(store, selector, isHydrating, last)
  })
}
