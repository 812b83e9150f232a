// The stored format, which `dehydrate` and `persist` share. Every later version must open what this one writes.

import { isPlain } from '../base/kind'
import type { ResponseMeta } from '../http/options'
import { type EntryInfo, infoOf, isPaged } from './info'
import { parseKey } from './key'
import type { Linker } from './cache'
import type { Entry } from './model'
import { setBase } from './write'

export const FORMAT = 1

/** One entry as JSON. */
export interface StoredEntry {
  key: string
  data: unknown
  /** When the data arrived, on the clock of the machine that stored it. */
  at: number
  /** For a URL, `{ status, headers }` with the headers as pairs. For a task, its own meta. For pages, a list of these. */
  meta?: unknown
  stale?: true
  /** Names the `normalize` that the data was loaded with. */
  normalize?: string
}

/** What to store. */
export interface StoreOptions {
  /** Picks the entries to store. By default, all that have data. */
  filter?: (entry: EntryInfo) => boolean
  /**
   * The response headers to keep in `meta`.
   * @default []
   */
  headers?: readonly string[]
}

/** `entity` fills this in, so that stored data can be linked before any hook has asked for it. */
export const linkers: { find?(id: string): Linker | undefined } = {}

const MAX_DEPTH = 1000

/** Whether a value comes back from JSON as it went in. A property that is `undefined` reads the same either way. */
export function survivesJson(value: unknown, depth = 0): boolean {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return true
  if (typeof value === 'number') return Number.isFinite(value)
  if (depth > MAX_DEPTH) return false
  // `Array.from` makes the holes of a sparse array count as `undefined`.
  if (Array.isArray(value)) return Array.from(value).every((item) => survivesJson(item, depth + 1))
  return isPlain(value) && Object.values(value).every((item) => item === undefined || survivesJson(item, depth + 1))
}

function storeMeta(key: string, meta: unknown, names: readonly string[]): unknown {
  if (meta === undefined) return null
  if (!parseKey(key).method) return survivesJson(meta) ? meta : null
  const { status, headers } = meta as ResponseMeta
  return { status, headers: names.filter((name) => headers.has(name)).map((name) => [name, headers.get(name)]) }
}

function restoreMeta(key: string, meta: unknown): unknown {
  if (!meta || !parseKey(key).method) return meta ?? undefined
  const { status, headers } = meta as { status: number; headers: [string, string][] }
  return { status, headers: new Headers(headers) }
}

/** An entry as it is to be stored: confirmed data only, and nothing that JSON would change. */
export function toStored(entry: Entry, { filter, headers = [] }: StoreOptions): StoredEntry | undefined {
  if (!entry.hasData || entry.volatile) return
  const { key, link, layers } = entry
  const base = link ? link.confirmed() : entry.base
  const data = layers ? layers.confirmed(base) : base
  if ((filter && !filter(infoOf({ key, data, arg: entry.arg }))) || !survivesJson(data)) return

  const store = (meta: unknown): unknown => storeMeta(key, meta, headers)
  const meta = isPaged(entry) ? entry.pages?.metas.map(store) : store(entry.meta)
  const stored: StoredEntry = { key, data, at: entry.updatedAt }
  if (meta !== undefined && meta !== null) stored.meta = meta
  if (entry.stale) stored.stale = true
  if (link) stored.normalize = link.id
  return stored
}

/** What a stored entry's `meta` was made from. Cursors are never stored, as they may hold a body or a header. */
export function metaOf({ key, meta }: StoredEntry): Pick<Entry, 'meta' | 'pages'> {
  if (!isPaged({ key })) return { meta: restoreMeta(key, meta), pages: undefined }
  const metas = ((meta ?? []) as unknown[]).map((one) => restoreMeta(key, one))
  return { meta: metas[metas.length - 1], pages: { metas, cursors: [] } }
}

/** Makes stored data an entry's own. `since` says how new it is, and `updatedAt` when its age begins. */
export function restore(entry: Entry, stored: StoredEntry, since: number, updatedAt: number): void {
  const metas = metaOf(stored)
  if (stored.normalize) linkers.find?.(stored.normalize)?.attach(entry)
  setBase(entry, stored.data, since)
  Object.assign(entry, metas, { updatedAt, answeredAt: updatedAt })
}

export function isStoredEntry(value: unknown): value is StoredEntry {
  return isPlain(value) && typeof value.key === 'string' && typeof value.at === 'number' && value.data !== undefined
}
