import { useMemo, useRef } from 'react'
import { useSyncExternalStore } from 'use-sync-external-store/shim'
import { addTo, removeFrom } from '../base/groups'
import { share } from '../base/share'
import type { Cache } from '../extend'
import { useCache, useCommitEffect } from '../extend/react'
import { doubt } from './collect'
import { layoutOf } from './entity'
import { findStored, tableOf } from './graph'
import { isId } from './layout'
import { listingOf } from './listing'
import type { EntityLayout, Tables } from './model'
import { applyPatches } from './publish'
import { serverTablesOf } from './server-tables'
import { tablesOf } from './tables'
import type { Entity, EntityId, EntityList } from './types'
import { viewOf } from './views'

type Subscribe = (listener: () => void) => () => void

/** Follows one id, or the whole table if `key` is undefined. What a hook reads is not collected. */
function useSubscribe(cache: Cache, layout: EntityLayout, key: string | undefined): Subscribe {
  return useMemo(
    () => (listener) => {
      const tables = tablesOf(cache)
      const { readers, members } = tableOf(tables, layout)
      addTo(readers, key, listener)
      // A hidden <Activity> may have missed a change.
      listener()
      return () => {
        removeFrom(readers, key, listener)
        if (!readers.has(key))
          doubt(tables, key === undefined ? [...members.values()] : [members.get(key) ?? []].flat())
      }
    },
    [cache, layout, key],
  )
}

/** Reads the tables. While hydrating it reads the server's, and an equal result then needs no second render. */
function useTables<Value>(cache: Cache, subscribe: Subscribe, read: (tables: Tables) => Value): Value {
  const readLive = (): Value => read(tablesOf(cache))
  let rendered: { value: Value } | undefined
  const readRendered = (): Value => {
    if (!rendered) {
      const [value, live] = [read(serverTablesOf(cache)), readLive()]
      rendered = { value: share(live, value) === live ? live : value }
    }
    return rendered.value
  }
  return useSyncExternalStore(subscribe, readLive, readRendered)
}

/**
 * Gives one stored entity, or `undefined`. It requests nothing, and renders again only when that entity changes.
 * @example
 * const title = useEntity(article, id)?.title
 */
export function useEntity<Value>(type: Entity<Value>, id: EntityId | bigint | null | undefined): Value | undefined {
  const cache = useCache()
  const layout = layoutOf(type)
  // No entity has the empty id.
  const key = isId(id) ? String(id) : ''
  return useTables(cache, useSubscribe(cache, layout, key), (tables) => {
    const entity = findStored(applyPatches(tables), layout, key)
    return entity && (viewOf(entity) as Value)
  })
}

/**
 * Gives every stored entity of one kind in `sort` order, or what `selector` makes of them. An equal result causes no
 * render.
 * @example
 * const count = useEntities(article, (all) => all.length)
 */
export function useEntities<Value>(type: Entity<Value>): EntityList<Value>
export function useEntities<Value, Selected>(
  type: Entity<Value>,
  selector: (list: EntityList<Value>) => Selected,
): Selected
export function useEntities(type: Entity<unknown>, selector?: (list: never) => unknown): unknown {
  const cache = useCache()
  const layout = layoutOf(type)
  const shown = useRef<unknown>(undefined)
  const select = useMemo(() => {
    let input: unknown
    let output = shown.current
    return (tables: Tables) => {
      const { list } = listingOf(tables, layout)
      if (list !== input) output = selector ? share(output, selector(list as never)) : list
      input = list
      return output
    }
  }, [layout, selector])
  const value = useTables(cache, useSubscribe(cache, layout, undefined), select)
  useCommitEffect(() => {
    shown.current = value
  })
  return value
}
