import { UsageError } from '../base/errors'
import { isServer } from '../base/runtime'
import type { Plugin } from '../core'
import { cacheOf, keepsNothing, type StoreOptions } from '../extend'
import type { OpenRecords, RecordsHost, RecordStorage } from '../tabs'
import { startPersister } from './persister'
import { type PersistStorage, textRecords } from './text-records'

/** The options of `persist`. */
export interface PersistOptions extends StoreOptions {
  /** Where to store the data, such as `localStorage` or `indexedDbStorage()`. On a server it may be `undefined`, and then nothing is stored. */
  storage: PersistStorage | RecordStorage | undefined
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
  const storage = options?.storage as (PersistStorage & { '~records'?: OpenRecords }) | undefined
  const isText = (['getItem', 'setItem', 'removeItem'] as const).every((name) => typeof storage?.[name] === 'function')
  const open = isText ? (host: RecordsHost) => textRecords(storage!, host) : storage?.['~records']
  if (!open && (storage || !isServer()))
    throw new UsageError('persist needs a storage with getItem, setItem and removeItem.')

  return (client) => {
    const cache = cacheOf(client)
    const { key = 'fetchwell', maxAge = 86_400_000 } = options
    if (open && !keepsNothing(cache)) return startPersister(client, cache, open, { ...options, key, maxAge })
  }
}
