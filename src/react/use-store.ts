import { useMemo, useRef } from 'react'
import { useSyncExternalStore } from 'use-sync-external-store/shim'
import { UsageError } from '../http/errors'
import { nodes, type Read, record, refreshReads, watch } from '../store/node'
import { snapshotOf } from '../store/snapshot'
import { useCommitEffect } from './context'
import { oncePerTick } from './use-reads'

/** A store's value that cannot be changed. */
export type StoreSnapshot<Value> = Value extends
  ((...args: never[]) => unknown) | Date | RegExp | Error | Blob | Promise<unknown>
  ? Value
  : Value extends ReadonlyMap<infer Key, infer Item>
    ? ReadonlyMap<Key, StoreSnapshot<Item>>
    : Value extends ReadonlySet<infer Item>
      ? ReadonlySet<StoreSnapshot<Item>>
      : { readonly [Key in keyof Value]: StoreSnapshot<Value[Key]> }

/** A selector's result, worked out again only when something that it read has changed. */
class Selection {
  private reads: Read[] | undefined
  private listener: (() => void) | undefined
  private unwatch: (() => void) | undefined

  constructor(
    private readonly select: () => unknown,
    private value: unknown,
  ) {}

  readonly getSnapshot = (): unknown => {
    if (this.reads && !refreshReads(this.reads)) return this.value
    const reads: Read[] = []
    // Unset until it succeeds, so that a selector that throws also does so in the render that follows.
    this.reads = undefined
    this.value = record(reads, () => snapshotOf(this.select(), this.value))
    this.reads = reads
    this.rewatch()
    return this.value
  }

  // What a selector reads can change while its result does not, and so without a render.
  private rewatch(): void {
    this.unwatch?.()
    this.unwatch = this.listener && watch(this.reads ?? [], this.listener)
  }

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listener = oncePerTick(listener)
    this.rewatch()
    return () => {
      this.listener = undefined
      this.rewatch()
    }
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
export function useStore(store: object, selector?: (store: object) => unknown): unknown {
  if (!nodes.has(store)) throw new UsageError('useStore needs a store from createStore.')
  const shown = useRef<unknown>(undefined)
  const selection = useMemo(
    () => new Selection(() => (selector ? selector(store) : store), shown.current),
    [store, selector],
  )
  const value = useSyncExternalStore(selection.subscribe, selection.getSnapshot, selection.getSnapshot)
  useCommitEffect(() => {
    shown.current = value
  })
  return value
}
