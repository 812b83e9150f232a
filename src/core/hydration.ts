import { perObject } from '../base/weak'
import { safely, UsageError } from '../base/errors'
import { entryFor, requireOwnClient } from '../cache/cache'
import { notify, withoutNotifying } from '../cache/notify'
import type { Client } from './client-types'
import { tick, uniqueId } from '../base/clock'
import { park } from '../cache/collect'
import { invalidateEntry } from '../cache/load'
import type { Cache, Entry } from '../cache/model'
import { cacheOf } from './owner'
import { isServer } from '../base/runtime'
import { FORMAT, isStoredEntry, metaOf, restore, type StoredEntry, type StoreOptions, toStored } from '../cache/stored'

/** A client's data as JSON, to hand from a server to a page. Treat it as opaque. */
export interface DehydratedState {
  format: number
  /** Tells this state from every other, so that it is applied once however often it is parsed or rendered. */
  id: string
  entries: StoredEntry[]
}

export interface HydrateOptions {
  /**
   * Shows the data but reloads it, as a statically built page needs.
   * @default false
   */
  stale?: boolean
}

/**
 * A client's successful entries as JSON-safe data. An entry that JSON would change is left out.
 * @example <Hydrate state={dehydrate(client)}>{children}</Hydrate>
 */
export function dehydrate(client: Client, options: StoreOptions = {}): DehydratedState {
  const cache = cacheOf(client)
  requireOwnClient(cache, 'dehydrate')
  const entries: StoredEntry[] = []
  for (const entry of cache.entries.values()) {
    const stored = entry.error ? undefined : toStored(entry, options)
    if (!stored) continue
    entries.push(stored)
    entry.server = { ...metaOf(stored), data: stored.data, at: isServer() ? stored.at : (entry.server?.at ?? 0) }
  }
  return { format: FORMAT, id: uniqueId(), entries }
}

/** What is left to do for each state that a cache has seen. It outlives `reset`, so that an old page cannot bring a user back. */
const statesSeenBy = /*#__PURE__*/ perObject((_: Cache) => new Map<string, (() => void)[]>())

function replace(entry: Entry, stored: StoredEntry, { stale }: HydrateOptions): void {
  if (!entry.layers) {
    safely(() => restore(entry, stored, tick(), Date.now()))
    entry.error = undefined
    // The state may be older than an invalidation whose reload is still out.
    entry.stale &&= !!entry.job
    if (entry.job) entry.job.outdated = true
    notify(entry)
  }
  if (stale || stored.stale) invalidateEntry(entry)
}

/**
 * Applies as much of a state as is safe during a render: it changes no entry that a hook holds, and tells nobody.
 * Returns the way to do the rest.
 */
export function beginHydration(
  cache: Cache,
  state: DehydratedState | null | undefined,
  options: HydrateOptions,
): () => void {
  requireOwnClient(cache, 'hydrate')
  if (!state) return () => {}
  const seen = statesSeenBy(cache)
  if (!seen.has(state.id)) {
    if (state.format !== FORMAT || !Array.isArray(state.entries) || !state.entries.every(isStoredEntry)) {
      throw new UsageError(`hydrate needs a state from dehydrate, in format ${FORMAT}.`)
    }
    seen.set(state.id, apply(cache, state, options))
  }
  const rest = seen.get(state.id)!
  return () => rest.splice(0).forEach((step) => step())
}

function apply(cache: Cache, state: DehydratedState, options: HydrateOptions): (() => void)[] {
  const { epoch } = cache
  const rest: (() => void)[] = []
  const tell = withoutNotifying(() => {
    for (const stored of state.entries) {
      const entry = entryFor(cache, { key: stored.key, volatile: false })
      // Both times are from the server's clock. The browser's is never compared with it.
      if (entry.server && entry.server.at > stored.at) continue
      const server = (entry.server = { ...metaOf(stored), data: stored.data, at: stored.at })
      if (!entry.holders.size) replace(entry, stored, options)
      else rest.push(() => cache.epoch === epoch && entry.server === server && replace(entry, stored, options))
      park(entry)
    }
  })
  // Other entries may show the same entities. They hear of it even if this render is never committed.
  void Promise.resolve().then(tell)
  return [tell, ...rest]
}

/** Puts a dehydrated state into a client. A state applies once, and its age counts from then. */
export function hydrate(client: Client, state: DehydratedState | null | undefined, options: HydrateOptions = {}): void {
  beginHydration(cacheOf(client), state, options)()
}
