import { keepsNothing } from '../cache/cache'
import type { Plugin } from '../client/client-types'
import { cacheOf } from '../client/owner'
import { isServer } from '../base/runtime'
import type { StoreOptions } from '../cache/stored'
import { UsageError } from '../base/errors'
import { Mirror } from './mirror'
import type { PersistStorage } from './slot'

/** The options of `persist`. */
export interface PersistOptions extends StoreOptions {
  /** Where to store the data, such as `localStorage`. On a server it may be `undefined`, and then nothing is stored. */
  storage: PersistStorage | undefined
  /**
   * The storage key.
   * @default 'fetchwell'
   */
  key?: string
  /** The version of your data. State that was stored under another is not restored. */
  version?: string | number
  /**
   * Data older than this many ms is not restored.
   * @default 86_400_000 (a day)
   */
  maxAge?: number
}

/**
 * Stores the cache's confirmed data, and restores it at the next start.
 * @example client.use(persist({ storage: localStorage, version: 1 }))
 */
export function persist(options: PersistOptions): Plugin {
  const storage = options?.storage
  const isUsable = (['getItem', 'setItem', 'removeItem'] as const).every(
    (name) => typeof storage?.[name] === 'function',
  )
  if (!isUsable && (storage || !isServer()))
    throw new UsageError('persist needs a storage with getItem, setItem and removeItem.')

  return (client) => {
    const cache = cacheOf(client)
    if (!storage || keepsNothing(cache)) return
    const { key = 'fetchwell', maxAge = 86_400_000 } = options
    const mirror = new Mirror(cache, { ...options, storage, key, maxAge })
    const onHide = ({ type }: Event): void => {
      if (type === 'pagehide' || document.visibilityState === 'hidden') mirror.flushPlanned()
    }
    mirror.start()
    globalThis.addEventListener?.('pagehide', onHide)
    globalThis.document?.addEventListener('visibilitychange', onHide)
    return () => {
      globalThis.removeEventListener?.('pagehide', onHide)
      globalThis.document?.removeEventListener('visibilitychange', onHide)
      mirror.stop()
    }
  }
}
