import { UsageError } from '../base/errors'
import { nodes } from '../store/node'
import { Reading } from '../store/reading'
import { snapshotOf } from '../store/snapshot'
import { useInstance } from './use-instance'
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

/** Runs a selector again only when it, or something that it read, has changed. Equal parts keep their identity. */
function createSelection(): (store: object, selector?: Selector) => Reading<unknown> {
  let last: { store: object; selector?: Selector; reading: Reading<unknown> } | undefined
  return (store, selector) => {
    if (last?.store !== store || last.selector !== selector || last.reading.isOutdated()) {
      const select = (previous: unknown): unknown => snapshotOf(selector ? selector(store) : store, previous)
      last = { store, selector, reading: new Reading(select, true, last?.reading.result) }
    }
    return last.reading
  }
}

/**
 * An immutable snapshot of a store, or of what `selector` picks from it. It is the form to use with the React Compiler.
 * @example const params = useStore(todoStore, (store) => store.params)
 */
export function useStore<State extends object>(store: State): StoreSnapshot<State>
export function useStore<State extends object, Selected>(
  store: State,
  selector: (store: State) => Selected,
): StoreSnapshot<Selected>
export function useStore(store: object, selector?: Selector): unknown {
  if (!nodes.has(store)) throw new UsageError('useStore needs a store from createStore.')
  const select = useInstance(createSelection)
  return useReading(select(store, selector))
}
