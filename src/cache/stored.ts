// The stored format, which `dehydrate` and `persist` share. Every later version must open what this one writes.

import { hasToJSON, isPlain } from '../base/kind'
import type { ResponseMeta } from '../http/options'
import { type EntryInfo, infoOf, isPaged } from './info'
import { parseKey } from './key'
import { entryFor } from './cache'
import { prolong } from './lifetime'
import type { Cache, Contents, Entry, Linker } from './model'
import { DEFAULT_GC_TIME } from './options'

export const FORMAT = 1

/** One entry as JSON. */
export interface StoredEntry {
  /** The key that the entry is cached under. */
  key: string
  /** The data, as it was received. */
  data: unknown
  /** When the data arrived, on the clock of the machine that stored it. */
  at: number
  /** For a URL, `{ status, headers }` with the headers as pairs. For a task, its own meta. For pages, a list of these. */
  meta?: unknown
  /** Present if the entry had been invalidated, so that it is loaded again. */
  stale?: true
  /** Names the `normalize` that the data was loaded with. */
  normalize?: string
  /** The URL patterns of the endpoints that it was loaded through. */
  endpoints?: readonly string[]
  /** Present if a hook asked for a longer `gcTime` than the client's. */
  gcTime?: number
  /** The last items of an outbox whose patches the data includes. */
  includes?: readonly string[]
}

/** What to store. */
export interface StoreOptions {
  /**
   * Picks the entries to store.
   * @default all that have data
   */
  filter?: (entry: EntryInfo) => boolean
  /**
   * The response headers to keep in `meta`.
   * @default []
   */
  headers?: readonly string[]
}

/** `entity` fills this in, so that stored data can be linked before any hook has asked for it. */
export const linkers: { find?(id: string): Linker | undefined } = {}

/** Entries that were restored before their entities were defined, each with the name of its normalizer. */
export const unlinked = /*#__PURE__*/ new WeakMap<Entry, string>()

const MAX_DEPTH = 1000

/** Whether a value comes back from JSON as it went in. `-0`, and a property that is `undefined`, read the same. */
export function survivesJson(value: unknown, depth = 0): boolean {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return true
  if (typeof value === 'number') return Number.isFinite(value)
  const isArray = Array.isArray(value)
  if (depth > MAX_DEPTH || !(isArray || isPlain(value)) || hasToJSON(value)) return false
  if (Object.getOwnPropertySymbols(value).length) return false
  const items = Object.values(value)
  // An array may have holes, and further properties.
  if (isArray && (items.length !== value.length || value.includes(undefined))) return false
  return items.every((item) => item === undefined || survivesJson(item, depth + 1))
}

function storeMeta(key: string, meta: unknown, names: readonly string[], keeps: (value: unknown) => boolean): unknown {
  if (meta === undefined) return null
  if (!parseKey(key).method) return keeps(meta) ? meta : null
  const { status, headers } = meta as ResponseMeta
  return { status, headers: names.filter((name) => headers.has(name)).map((name) => [name, headers.get(name)]) }
}

function restoreMeta(key: string, meta: unknown): unknown {
  if (!meta || !parseKey(key).method) return meta ?? undefined
  const { status, headers } = meta as { status: number; headers: [string, string][] }
  return { status, headers: new Headers(headers) }
}

/** An entry as it is to be stored: confirmed data only, and nothing that the storage, by default JSON, would change. */
export function toStored(
  entry: Entry,
  { filter, headers = [] }: StoreOptions,
  keeps: (value: unknown) => boolean = survivesJson,
  onRefused?: (data: unknown) => void,
): StoredEntry | undefined {
  // Data that is never whole is stored as stale. Half an answer is not stored at all.
  if (!entry.hasData || entry.volatile || entry.completeness === 'partial') return
  const { key, link, layers } = entry
  const base = link ? link.confirmed() : entry.base
  const data = layers ? layers.confirmed(base) : base
  if (filter && !filter(infoOf({ key, data, arg: entry.arg }))) return
  if (!keeps(data)) return void onRefused?.(data)

  const store = (meta: unknown): unknown => storeMeta(key, meta, headers, keeps)
  const meta = isPaged(entry) ? entry.pages?.metas.map(store) : store(entry.meta)
  const stored: StoredEntry = { key, data, at: entry.updatedAt }
  if (meta !== undefined && meta !== null) stored.meta = meta
  if (entry.stale || entry.isPartial) stored.stale = true
  const normalize = link?.id ?? unlinked.get(entry)
  if (normalize) stored.normalize = normalize
  if (entry.patterns) stored.endpoints = entry.patterns
  const { gcTime = 0 } = entry
  // JSON has no word for `Infinity`.
  if (gcTime > (entry.cache.config.gcTime ?? DEFAULT_GC_TIME)) stored.gcTime = Math.min(gcTime, Number.MAX_SAFE_INTEGER)
  return stored
}

/** What a stored entry was made from. Cursors are never stored, as they may hold a body or a header. */
export function contentsOf({ key, data, meta }: StoredEntry): Contents {
  if (!isPaged({ key })) return { data, hasData: true, meta: restoreMeta(key, meta) }
  const metas = ((meta ?? []) as unknown[]).map((one) => restoreMeta(key, one))
  return { data, hasData: true, meta: metas[metas.length - 1], pages: { metas, cursors: [], before: 0 } }
}

/** The entry that stored data is for, told how that data was loaded. It must then be held or parked. */
export function entryForStored(
  cache: Cache,
  { key, endpoints, gcTime, normalize }: Partial<StoredEntry> & { key: string },
): Entry {
  const entry = entryFor(cache, { key, volatile: false })
  if (Array.isArray(endpoints)) for (const pattern of endpoints) entryFor(cache, { key, volatile: false, pattern })
  if (typeof gcTime === 'number') prolong(entry, Math.max(gcTime, cache.config.gcTime ?? 0))
  if (normalize) linkers.find?.(normalize)?.attach(entry)
  if (normalize && !entry.link) unlinked.set(entry, normalize)
  return entry
}

export function isStoredEntry(value: unknown): value is StoredEntry {
  if (!isPlain(value) || typeof value.key !== 'string' || typeof value.at !== 'number') return false
  return isPaged({ key: value.key }) ? Array.isArray(value.data) : value.data !== undefined
}
