// The part of the seam for an inspector: a closer look at an entry, and the controls of a single one.

import { entryFor } from '../cache/cache'
import { dismissFailure } from '../cache/data'
import { abortJob } from '../cache/job'
import { type Layers, through } from '../cache/layers'
import { park } from '../cache/lifetime'
import { callOf, drop, load } from '../cache/load'
import type { Arrival, Cache, Call, Entry, Overlay } from '../cache/model'
import { batch, extend, notify, tell } from '../cache/notify'
import type { ClientConfig } from '../cache/options'
import { write } from '../cache/write'
import type { Watch } from '../reads/watch'

export { isCached } from '../cache/cache'
export { barrierOf } from '../cache/data'
export { isPaged } from '../cache/info'
export { isNeeded } from '../cache/lifetime'
export { abortEntry, callOf } from '../cache/load'
export { resolve } from '../calls/call'
export { remove } from '../client/reset'
export { stateOf } from '../reads/state'
export type { Overlay, Reason } from '../cache/model'

/** What one update, or one local write, does to an entry or an entity. */
export interface InspectedPatch {
  readonly requestId: string | undefined
  /** It has succeeded, and lies over one that has not. */
  readonly isConfirmed: boolean
  readonly replays: boolean
  /** The data beneath it, and over it. This runs the app's updaters. */
  effect(): [before: unknown, after: unknown]
}

/** From the bottom up. */
export function patchesOf(overlay: Overlay | undefined): InspectedPatch[] {
  const layers = overlay as Layers | undefined
  return (layers?.list ?? []).map((layer, position) => ({
    requestId: layer.changeset.requestId,
    isConfirmed: layer.changeset.isConfirmed,
    replays: layer.replays,
    effect() {
      const before = layers!.beneath(position)
      return [before, through(before, layer)]
    },
  }))
}

/** What a hook's own `schema` or `select` made of the entry's data. */
export function hookErrorOf({ holders }: Entry): Error | undefined {
  return Array.from(holders, (holder) => (holder as Partial<Watch>).view?.ownError).find(Boolean)
}

/** Requests an entry, even one that nothing uses. */
export function refetch(entry: Entry, call: Call): void {
  load(entry, call, { reason: 'refetch', isAsked: true, waiter: () => park(entry) })
}

/** Requests an entry as if it had never had data. Unlike `remove`, it asks no storage and no other tab to forget. */
export function loadAnew(entry: Entry, call: Call, reason: string): void {
  batch(() => {
    if (entry.hasData) {
      const holders = [...entry.holders]
      const end = drop(entry)
      for (const holder of holders) holder.dropped()
      end(reason)
      for (const holder of holders) tell(() => holder.restart?.(true, false))
    }
    refetch(entryFor(entry.cache, call), call)
  })
}

/** Ends the request or the failure of an entry, gives it any `saved` data, and reloads it if it is in use. */
export function resume(cache: Cache, last: Call, saved: Arrival | undefined): void {
  const entry = entryFor(cache, last)
  const call = callOf(entry)
  batch(() => {
    if (entry.error && (call || !saved)) dismissFailure(entry)
    if (call) load(entry, call, { reason: 'refetch' })
    else if (entry.load) abortJob(entry.load.job)
    if (saved) write(entry, saved)
    park(entry)
    notify(entry)
  })
}

export type Fetch = NonNullable<ClientConfig['fetch']>

/** Puts `before` ahead of a cache's `fetch`, even one that the app configures meanwhile. Returns the way to undo that. */
export function delayFetch(cache: Cache, before: (init: Parameters<Fetch>[1]) => Promise<void>): () => void {
  let own: Fetch | undefined
  const delayed: Fetch = (input, init) => before(init).then(() => (own ?? globalThis.fetch)(input, init))
  const configured = (): void => {
    if (cache.config.fetch !== delayed) own = cache.config.fetch
    cache.config = { ...cache.config, fetch: delayed }
  }
  const stop = extend(cache, { configured })
  configured()
  return () => {
    stop()
    cache.config = { ...cache.config, fetch: own }
  }
}
