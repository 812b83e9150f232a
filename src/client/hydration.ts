import { tick, uniqueId } from '../base/clock'
import { safely, UsageError } from '../base/errors'
import { isServer } from '../base/runtime'
import { share } from '../base/share'
import { perObject } from '../base/weak'
import { requireOwnClient } from '../cache/cache'
import { invalidate } from '../cache/load'
import { markRendered, markStale } from '../cache/data'
import { write } from '../cache/write'
import type { Cache, Contents, Entry } from '../cache/model'
import { tell, withoutNotifying } from '../cache/notify'
import {
  contentsOf,
  entryForStored,
  FORMAT,
  isStoredEntry,
  type StoredEntry,
  type StoreOptions,
  toStored,
} from '../cache/stored'
import type { Client } from './client-types'
import { cacheOf } from './owner'
import { adopt, type PendingEntry, toPending } from './pending'

/** A client's data as JSON, to hand from a server to a page. Treat it as opaque. */
export interface DehydratedState {
  /** The number of the stored format. */
  format: number
  /** Tells this state from every other, so that it is applied once however often it is parsed or rendered. */
  id: string
  /** The entries that had data. */
  entries: StoredEntry[]
  /**
   * The loads in flight, as promises. It is there only with the `pending` option, and the state is then no longer JSON.
   */
  pending?: PendingEntry[]
}

/** What `dehydrate` takes. */
export interface DehydrateOptions extends StoreOptions {
  /**
   * Also carries the loads in flight, as promises, for a server component that does not await them.
   * @default false
   */
  pending?: boolean
}

/** What `hydrate` and `<Hydrate>` take besides the state. */
export interface HydrateOptions {
  /**
   * Shows the data but reloads it, as a statically built page needs.
   * @default false
   */
  stale?: boolean
}

/**
 * Gives a client's successful entries as JSON-safe data, to hand from a server to a page. An entry that JSON would
 * change is left out.
 * @example
 * await client.fetch('/todos')
 * const state = dehydrate(client)
 */
export function dehydrate(client: Client, options: DehydrateOptions = {}): DehydratedState {
  const cache = cacheOf(client)
  requireOwnClient(cache, 'dehydrate')
  const entries: StoredEntry[] = []
  for (const entry of cache.entries.values()) {
    const stored = entry.error ? undefined : toStored(entry, options)
    if (!stored) continue
    entries.push(stored)
    markRendered(entry, { ...contentsOf(stored), at: isServer() ? stored.at : (entry.server?.at ?? 0) })
  }
  const state: DehydratedState = { format: FORMAT, id: uniqueId(), entries }
  if (options.pending) state.pending = [...cache.entries.values()].flatMap((entry) => toPending(entry, options) ?? [])
  return state
}

/** What is left to do for a state, once the render that brings it is committed. */
interface Hydration {
  /** Gives the data that an entry will take then. It is unset if no entry has to wait. */
  incoming?: (entry: Entry) => Contents | undefined
  finish: () => void
}

const FINISHED: Hydration = { finish() {} }

/** What is left to do for each state that a cache has seen. It outlives `reset`, so that an old page cannot bring a user back. */
const statesSeenBy = /*#__PURE__*/ perObject((_: Cache) => new Map<string, Hydration>())

/**
 * Applies as much of a state as is safe during a render: it changes no data that is on screen, and tells nobody.
 */
export function beginHydration(
  cache: Cache,
  state: DehydratedState | null | undefined,
  options: HydrateOptions,
): Hydration {
  requireOwnClient(cache, 'hydrate')
  if (!state) return FINISHED
  const seen = statesSeenBy(cache)
  if (!seen.has(state.id)) {
    if (state.format !== FORMAT || !Array.isArray(state.entries) || !state.entries.every(isStoredEntry)) {
      throw new UsageError(`hydrate needs a state from dehydrate, in format ${FORMAT}.`)
    }
    seen.set(state.id, apply(cache, state, options))
  }
  return seen.get(state.id)!
}

function apply(cache: Cache, state: DehydratedState, { stale }: HydrateOptions): Hydration {
  const { epoch } = cache
  const atCommit: (() => void)[] = []
  const waiting = new Map<Entry, Contents>()
  const announce = withoutNotifying(() => {
    for (const stored of state.entries) {
      const old = cache.entries.get(stored.key)?.server
      // Both times are from the server's clock. The browser's is never compared with it.
      if (old && old.at > stored.at) continue
      const entry = entryForStored(cache, stored)
      const server = { ...contentsOf(stored), at: stored.at }
      // A screen that shows this data keeps it until the render that brings the new is committed.
      const waits = entry.holders.size && entry.since && !entry.error
      if (waits) server.data = share(entry.data, server.data)
      const isStale = stale || stored.stale
      const replace = (): void => {
        // Data that is still growing is newer than any copy of it.
        if (cache.epoch !== epoch || entry.server !== server || entry.load?.state === 'growing') return
        safely(() => write(entry, { origin: 'server', ...server, since: tick(), at: Date.now(), isStale }))
        if (isStale && entry.holders.size) tell(() => invalidate(entry, 'server'))
        else if (isStale) markStale(entry)
      }
      markRendered(entry, server)
      if (waits) waiting.set(entry, server)
      if (waits) atCommit.push(replace)
      else replace()
    }
    for (const pending of state.pending ?? []) adopt(cache, pending, stale)
  })
  // Other hooks may be waiting for these entries, or show their entities. They hear even if nothing is committed.
  void Promise.resolve().then(announce)
  const incoming: Hydration['incoming'] = (entry) =>
    waiting.get(entry) === entry.server && !entry.layers && entry.load?.state !== 'growing' ? entry.server : undefined
  return {
    incoming: waiting.size ? incoming : undefined,
    finish() {
      waiting.clear()
      announce()
      for (const replace of atCommit.splice(0)) replace()
    },
  }
}

/**
 * Puts a dehydrated state into a client. A state applies once, and its age counts from then.
 * @example
 * hydrate(client, JSON.parse(document.getElementById('state')!.textContent!))
 */
export function hydrate(client: Client, state: DehydratedState | null | undefined, options: HydrateOptions = {}): void {
  beginHydration(cacheOf(client), state, options).finish()
}
