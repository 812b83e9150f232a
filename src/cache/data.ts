// Whether data may land in an entry, and what it then does there.

import { share } from '../base/share'
import { INVALID, VALID } from './entry'
import type { Arrival, Edit, Entry, Link, Load, LoadState, Origin, Overlay, WritableEntry } from './model'
import { emit, notify } from './notify'

/** Replaces the data beneath the patches. Throws, and changes nothing, if an entity has no id. */
export function setBase(entry: WritableEntry, data: unknown, since: number, edit?: Edit): void {
  const { link, layers } = entry
  if (link) link.store(data, since, edit)
  else entry.given = share(layers ? layers.shown : entry.given, data)
  if (!entry.hasData) entry.completeness = 'whole'
  entry.since = since
  entry.version++
}

/** The patches that data from there cannot get beneath. */
export function barrierOf({ layers }: Entry, origin: Origin = 'answer'): Overlay | undefined {
  return layers?.admits(origin) ? undefined : layers
}

/** Marks an entry stale, and leaves the reload for later. */
export function markStale(entry: WritableEntry): void {
  entry.freshness = INVALID
}

/** Takes a failure away, from an entry that is about to be requested. */
export function dismissFailure(entry: WritableEntry): void {
  entry.error = undefined
  markStale(entry)
}

/** Notes that the answer of the request in flight may predate a write. */
export function overlap({ load }: Entry, state: LoadState): void {
  if (load && load.state !== 'superseded' && load.state !== 'growing') (load as Load).state = state
}

/** Ends a landing: the entry has got data from there, and `hadData` says if it had any before. No holder is told yet. */
export function arrive(entry: WritableEntry, hadData: boolean, origin: Origin): true {
  emit(entry.cache, 'arrived', entry, !hadData, (entry.origin = origin))
  return true
}

/** Sets data that the server sent, with the writes that it may predate. `page` is the only one that is new. */
export function setAnswer(
  entry: WritableEntry,
  data: unknown,
  { since, meta, pages }: Pick<Arrival, 'since' | 'meta' | 'pages'>,
  load: Entry['load'],
  page?: number,
): void {
  if (load?.replays) load.replays.land(data, since, pages, page)
  else setBase(entry, data, since)
  entry.meta = meta
  entry.pages = pages
}

/** Lets a whole value in, if it may land. `load` is the request whose replays apply. */
export function accept(entry: WritableEntry, arrival: Arrival, load = entry.load): boolean {
  const { hasData } = entry
  const { origin } = arrival
  if (barrierOf(entry, origin) || entry.load?.state === 'growing') return false
  setAnswer(entry, arrival.data, arrival, load)
  entry.updatedAt = arrival.at
  entry.completeness = 'whole'
  entry.unguessed = undefined
  if (origin !== 'initial') entry.answeredAt = arrival.at
  // Only an answer is known to be newer than an invalidation whose reload is still to come.
  if (origin === 'answer' || (origin === 'server' && !entry.load)) entry.freshness = VALID
  if (arrival.isStale) markStale(entry)
  return arrive(entry, hasData, origin)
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
