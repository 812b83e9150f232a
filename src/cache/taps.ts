import type { Cache, Tap } from './model'

/** Tells the features that follow a cache of an event. */
export function emit<Name extends keyof Tap>(cache: Cache, name: Name, ...args: Parameters<Required<Tap>[Name]>): void {
  for (const tap of cache.taps) (tap[name] as ((...given: typeof args) => void) | undefined)?.(...args)
}
