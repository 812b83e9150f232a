import type { Call, Entry } from '../extend'
import { callOf, resolve } from '../extend/devtools'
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
