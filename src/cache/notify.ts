import type { Cache, Entry, Extension, WritableEntry } from './model'

/** Adds an extension to a cache. Returns the way to take it off. */
export function extend(cache: Cache, extension: Extension): () => void {
  cache.extensions.add(extension)
  return () => void cache.extensions.delete(extension)
}

/** Tells a cache's extensions of an event. */
export function emit<Name extends keyof Extension>(
  cache: Cache,
  name: Name,
  ...args: Parameters<Required<Extension>[Name]>
): void {
  for (const extension of cache.extensions)
    (extension[name] as ((...given: typeof args) => void) | undefined)?.(...args)
}

/** What is waiting to be told: entries, and callbacks of hooks that read something else. */
let batched: Set<Entry | (() => void)> | undefined

/** Tells the holders, and the features that follow the cache, that an entry has changed. */
export function notify(entry: WritableEntry, isAnswer?: boolean): void {
  entry.version++
  if (batched?.add(entry)) return
  for (const holder of entry.holders) holder.changed?.(isAnswer)
  // Work that was under way can still change an entry that has been removed.
  if (entry.cache.entries.get(entry.key) === entry) emit(entry.cache, 'changed', entry)
}

/** Calls a listener now, or once at the end of the batch. */
export function tell(listener: () => void): void {
  if (!batched?.add(listener)) listener()
}

/** Does `work` and tells nobody. Returns the way to tell them, which can be called more than once. */
export function withoutNotifying(work: () => void): () => void {
  const outer = batched
  const waiting = (batched = new Set<Entry | (() => void)>())
  const flush = (): void => {
    for (const item of waiting) {
      waiting.delete(item)
      if (typeof item === 'function') tell(item)
      else notify(item)
    }
  }
  try {
    work()
  } catch (error) {
    batched = outer
    flush()
    throw error
  }
  batched = outer
  return flush
}

/** Tells everybody once `work` is done, so that nobody sees a change half made. */
export function batch(work: () => void): void {
  withoutNotifying(work)()
}
