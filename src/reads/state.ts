// An entry as the app may see it, without loading it.

import { isFresh } from '../cache/cache'
import { callOf } from '../cache/load'
import type { Entry } from '../cache/model'
import { type LifetimeOptions, NO_OPTIONS } from '../cache/options'
import { isWatched } from './mount'

/** What is known about one entry. */
export interface EntryState<Data = unknown, Failure = Error> {
  /** The data as received, with pending patches. No `schema` or `select` has run on it. */
  data: Data | undefined
  /** The last failure. */
  error: Failure | undefined
  /** A request is in flight. */
  fetching: boolean
  /** The request is waiting for a network. See `waitForNetwork`. */
  paused: boolean
  /** When the data arrived, in ms since 1970. */
  updatedAt: number | undefined
  /** A hook that mounted now would request it. */
  isStale: boolean
  /** How many attempts of the request in flight have failed. */
  failures: number
  /** The error of the last of those. */
  lastFailure: Failure | undefined
}

/** Whose `staleTime` counts: the one that was given, or else that of a hook on the entry. */
export function lifetimeOf(entry: Entry, given: LifetimeOptions = NO_OPTIONS): LifetimeOptions {
  return given.staleTime === undefined ? (callOf(entry)?.options ?? given) : given
}

export function stateOf(entry: Entry | undefined, options?: LifetimeOptions): EntryState {
  const load = entry?.load
  const setbacks = load?.job.setbacks
  return {
    data: entry?.data,
    error: load?.isAsked || (load?.job.reason === 'mount' && !isWatched(entry!)) ? undefined : entry?.error,
    fetching: !!load,
    paused: !!setbacks?.isPaused,
    updatedAt: entry?.updatedAt || undefined,
    isStale: !entry || !isFresh(entry, lifetimeOf(entry, options)),
    failures: setbacks?.count ?? 0,
    lastFailure: setbacks?.last,
  }
}
