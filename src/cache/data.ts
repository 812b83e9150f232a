// Whether data may land in an entry, and what it then does there.

import { tick } from '../base/clock'
import { safely } from '../base/errors'
import { share } from '../base/share'
import { INVALID, VALID } from './entry'
import type {
  Arrival,
  Edit,
  Entry,
  Link,
  Load,
  LoadState,
  Origin,
  Overlay,
  Replay,
  Updater,
  WritableEntry,
} from './model'
import { batch, emit, notify } from './notify'

/** What an updater makes of some data. `undefined` is no change. */
export function apply(update: Updater, data: unknown, page?: number): unknown {
  const next = update(data, page)
  return next === undefined ? data : next
}

/** The same for an updater that runs again. What it was written for may be gone, so a throw is no change either. */
export function reapply(update: Updater, data: unknown, page?: number): unknown {
  safely(() => void (data = apply(update, data, page)))
  return data
}

/** Replaces the data beneath the patches. Throws, and changes nothing, if an entity has no id. */
export function setBase(entry: WritableEntry, data: unknown, since: number, edit?: Edit): void {
  const { link, layers } = entry
  if (link) link.store(data, since, edit)
  else entry.given = share(layers ? layers.shown : entry.given, data)
  if (!entry.hasData) entry.completeness = 'whole'
  entry.since = since
  entry.version++
}

function replayed(data: unknown, replays: Replay[] | undefined, page?: number): unknown {
  return replays ? replays.reduce((next, { update }) => reapply(update, next, page), data) : data
}

/** Sets data that the server sent, with the writes that it may predate. */
function setAnswer(entry: WritableEntry, data: unknown, since: number, replays?: Replay[], page?: number): void {
  if (!entry.link || !replays) return setBase(entry, replayed(data, replays, page), since)
  // An entity keeps the time of each field, so there each write is stored with its own.
  batch(() => {
    setBase(entry, data, since)
    for (const { update, at } of replays) {
      const from = entry.base
      const next = reapply(update, from, page)
      if (next !== from) safely(() => setBase(entry, next, at, { from, origin: 'again' }))
    }
    entry.since = since
  })
}

/** The patches that data from there cannot get beneath. */
export function barrierOf({ layers }: Entry, origin: Origin = 'answer'): Overlay | undefined {
  return layers?.admits(origin) ? undefined : layers
}

/** Marks an entry stale, and leaves the reload for later. */
export function markStale(entry: WritableEntry): void {
  entry.freshness = INVALID
}

/** Notes that the answer of the request in flight may predate a write. */
export function overlap({ load }: Entry, state: LoadState): void {
  if (load && load.state !== 'superseded' && load.state !== 'growing') (load as Load).state = state
}

/** Has a write run again over the answer of the request in flight. */
export function replayLater({ load }: Entry, update: Updater): void {
  if (load && load.state !== 'growing') ((load as Load).replays ??= []).push({ update, at: tick() })
}

/** A local write to data that is there, or `setData`, which may be the first. */
function edit(entry: WritableEntry, arrival: Arrival & { origin: 'set' | 'patch' | 'replay' }): boolean {
  const { layers } = entry
  const { origin, update, from = entry.base } = arrival
  let hasChanged = false
  if (layers) hasChanged = layers.write(update, origin)
  else if (entry.hasData || origin === 'set') {
    const data = update(from)
    hasChanged = data !== undefined && (origin === 'set' || !Object.is(share(from, data), from))
    if (hasChanged) setBase(entry, data, tick(), { from, origin })
  }

  if (origin === 'replay') replayLater(entry, update)
  else if (hasChanged) overlap(entry, origin === 'set' ? 'replaced' : 'patched')
  if (hasChanged && origin === 'set') {
    entry.updatedAt = Date.now()
    entry.unguessed = undefined
  }
  return hasChanged
}

function place(entry: WritableEntry, arrival: Arrival, load: Entry['load']): boolean {
  const barrier = barrierOf(entry, arrival.origin)
  const replays = load?.replays
  // A read that overlapped a pending update may or may not include it. It is made again when the patches are gone.
  if (barrier && (arrival.origin === 'answer' || arrival.origin === 'page')) markStale(entry)

  if ('data' in arrival) {
    const { origin } = arrival
    if (barrier || entry.load?.state === 'growing') return false
    if (origin === 'storage' ? entry.since : origin === 'initial' && entry.hasData) return false
    // First, since a replay may ask whether more pages follow.
    entry.pages = arrival.pages
    setAnswer(entry, arrival.data, arrival.since, replays)
    entry.updatedAt = arrival.at
    entry.completeness = 'whole'
    entry.unguessed = undefined
    if (origin !== 'initial') entry.answeredAt = arrival.at
    // Only an answer is known to be newer than an invalidation whose reload is still to come.
    if (origin === 'answer' || (origin === 'server' && !entry.load)) entry.freshness = VALID
    if (arrival.isStale) markStale(entry)
    if (origin === 'server') overlap(entry, 'superseded')
  } else if (arrival.origin === 'page') {
    const { update, page } = arrival
    entry.pages = arrival.pages
    if (barrier) barrier.write((data) => replayed(update(data), replays, page), 'page')
    else setAnswer(entry, update(entry.base), arrival.since, replays, page)
    if (entry.unguessed) entry.unguessed = { ...entry.unguessed, data: update(entry.unguessed.data) }
  } else if (arrival.origin === 'part') {
    if (entry.layers) entry.layers.write(arrival.update, 'part')
    else setBase(entry, arrival.update(entry.base), arrival.since)
  } else return edit(entry, arrival)

  entry.meta = arrival.meta
  return true
}

/** Lets the data in, if it may land. `load` is the request whose replays apply. No holder is told yet. */
export function accept(entry: WritableEntry, arrival: Arrival, load = entry.load): boolean {
  const { hasData, pages } = entry
  try {
    if (!place(entry, arrival, load)) return false
  } catch (error) {
    entry.pages = pages
    throw error
  }
  emit(entry.cache, 'arrived', entry, !hasData, (entry.origin = arrival.origin))
  return true
}

/** The entry's data without what optimistic patches have guessed, if they have, and the name of their update. */
export function withoutGuesses(entry: Entry): { data: unknown; label: string } | undefined {
  const data = entry.link ? entry.link.confirmed() : entry.base
  if (entry.unguessed || (!entry.layers && data === entry.base)) return entry.unguessed
  return { data, label: entry.layers?.label ?? 'an update' }
}

/** Ties an entry, with any data that it has already, to the entity tables. */
export function linkEntry(entry: WritableEntry, link: Link): void {
  entry.link = link
  if (!entry.hasData) return
  try {
    setBase(entry, entry.base, entry.since)
  } catch (error) {
    entry.error = error as Error
  }
  notify(entry)
}

/** Notes what a server rendered from. */
export function markRendered(entry: WritableEntry, server: Entry['server']): void {
  entry.server = server
}
