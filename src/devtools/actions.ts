// What the panel's buttons do to an entry.

import { callOf, load } from '../cache/load'
import { park } from '../cache/lifetime'
import type { Call, Entry } from '../cache/model'
import { resolve } from '../calls/call'
import type { History } from './history'

/** How to load an entry: as a hook on it would, as it was last loaded, or by a key that is a whole request. */
export function callFor(entry: Entry, history: History): Call | undefined {
  const { cache, key } = entry
  const known = callOf(entry) ?? history.list().find((request) => request.call && request.key === key)?.call
  if (known || !/^GET \S+$/.test(key)) return known
  try {
    const call = resolve(cache, key, {})
    return call?.key === key ? call : undefined
  } catch {
    // Its path reads as a pattern.
    return undefined
  }
}

export function refetch(entry: Entry, call: Call): void {
  load(entry, call, { reason: 'refetch', isAsked: true, waiter: () => park(entry) })
}
