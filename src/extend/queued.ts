// How one add-on learns that another has taken an update over.

import type { Cache, Extension } from '../cache/model'

/** An extension that stores updates, and sends them one at a time in the order of their calls. */
export interface QueueExtension extends Extension {
  isQueued?(requestId: string): boolean
}

export function isQueued(cache: Cache, requestId: string): boolean {
  return [...cache.extensions].some((extension: QueueExtension) => extension.isQueued?.(requestId))
}
