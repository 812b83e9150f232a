import { useMemo, useRef } from 'react'
import { useSyncExternalStore } from 'use-sync-external-store/shim'
import { addTo, removeFrom } from '../base/groups'
import type { Cache } from '../core/model'
import { share } from '../core/share'
import { useCache, useCommitEffect } from '../react/context'
import { layoutOf } from './entity'
import { type EntityLayout, isId } from './layout'
import { type EntityList, listingOf } from './table'
import { tablesOf } from './tables'
import type { Entity, EntityId } from './types'
import { viewOf } from './views'

/** Follows one id, or the whole table if `key` is undefined. What a hook reads is not collected. */
function useSubscribe(
  cache: Cache,
  layout: EntityLayout,
  key: string | undefined,
): (listener: () => void) => () => void {
  return useMemo(
    () => (listener) => {
      const tables = tablesOf(cache)
      const { readers, rows } = tables.named(layout.name)
      addTo(readers, key, listener)
      // A hidden <Activity> may have missed a change.
      listener()
      return () => {
        removeFrom(readers, key, listener)
        if (readers.has(key)) return
        const read = key === undefined ? [...rows.values()] : [rows.get(key) ?? []].flat()
        tables.collector.doubt(read)
      }
    },
    [cache, layout, key],
  )
}

/** One stored entity, or `undefined`. It requests nothing, and renders again only when that entity changes. */
export function useEntity<Item>(type: Entity<Item>, id: EntityId | null | undefined): Item | undefined {
  const cache = useCache()
  const layout = layoutOf(type)
  // No entity has the empty id.
  const key = isId(id) ? String(id) : ''
  const read = (): Item | undefined => {
    const row = tablesOf(cache).live(layout, key)
    return row && (viewOf(row) as Item)
  }
  return useSyncExternalStore(useSubscribe(cache, layout, key), read, read)
}

function selecting(read: () => unknown, selector: (list: never) => unknown, initial: unknown): () => unknown {
  let input: unknown
  let output = initial
  return () => {
    const list = read()
    if (list !== input) output = share(output, selector(list as never))
    input = list
    return output
  }
}

/** Every stored entity of one kind in `sort` order, or what `selector` makes of them. An equal result causes no render. */
export function useEntities<Item>(type: Entity<Item>): EntityList<Item>
export function useEntities<Item, Selected>(
  type: Entity<Item>,
  selector: (list: EntityList<Item>) => Selected,
): Selected
export function useEntities(type: Entity<unknown>, selector?: (list: never) => unknown): unknown {
  const cache = useCache()
  const layout = layoutOf(type)
  const shown = useRef<unknown>(undefined)
  const getSnapshot = useMemo(() => {
    const read = (): unknown => listingOf(cache, layout).list
    return selector ? selecting(read, selector, shown.current) : read
  }, [cache, layout, selector])
  const value = useSyncExternalStore(useSubscribe(cache, layout, undefined), getSnapshot, getSnapshot)
  useCommitEffect(() => {
    shown.current = value
  })
  return value
}
