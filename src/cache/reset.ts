import { inBackground } from '../base/timer'
import { removeEntry } from './cache'
import { batch, notify } from './notify'
import { abortJob, abortOutcome } from './job'
import { abortEntry, invalidateEntry, waitFor } from './load'
import type { Cache, Entry } from './model'
import { emit } from './taps'

const REASON = 'The client was reset.'

/** For each cache whose last reset is still reloading, a token of that reset. */
const reloading = /*#__PURE__*/ new WeakMap<Cache, object>()

/** Empties an entry in place, since its holders keep hold of it. Returns the way to end what was running. */
function forget(entry: Entry): () => void {
  const { job, waiters } = entry
  Object.assign(entry, {
    base: undefined,
    data: undefined,
    hasData: false,
    meta: undefined,
    error: undefined,
    loading: false,
    stale: false,
    updatedAt: 0,
    job: undefined,
    waiters: undefined,
    layers: undefined,
    link: undefined,
    pages: undefined,
    server: undefined,
  } satisfies Partial<Entry>)
  notify(entry)
  return () => {
    if (!job) return
    abortJob(job, REASON)
    waiters?.forEach((settle) => settle(abortOutcome(job.call.label, REASON)))
  }
}

async function reloadAll(cache: Cache, entries: Entry[]): Promise<void> {
  const token = cache.epoch
  const finish = (): void => void (reloading.get(cache) === token && reloading.delete(cache))
  reloading.set(cache, token)
  const reloads = entries.map((entry) => new Promise<void>((resolve) => invalidateEntry(entry, resolve)))
  await Promise.all(reloads)
  if (entries.every((entry) => entry.hasData)) return finish()

  // A hook that left while its parent reloaded comes back, and its request is one of the reloads too.
  const finishAtRest = (): void => {
    const busy = cache.epoch === token && [...cache.entries.values()].find((entry) => entry.job && !entry.hasData)
    if (busy) waitFor(busy, lookSoon)
    else finish()
  }
  // A handler that resets on a failure may sit in an effect, and so run a moment after the failure.
  const lookSoon = (): void => void inBackground(finishAtRest, 0)
  lookSoon()
}

/** Forgets everything. Mounted hooks then reload, unless that could loop. */
export function reset(cache: Cache, options: { refetch?: boolean } = {}): void {
  const refetch = options.refetch !== false && !reloading.has(cache)
  const epoch = (cache.epoch = {})
  batch(() => {
    const entries = [...cache.entries.values()]
    const endings = entries.map(forget)
    emit(cache, 'reset', { refetch })
    for (const end of endings) end()
    for (const holder of entries.flatMap((entry) => [...entry.holders])) holder.reset?.(refetch)
    // A listener has reset again, and has done the rest.
    if (cache.epoch !== epoch) return

    const held: Entry[] = []
    for (const entry of [...cache.entries.values()]) {
      if (entry.holders.size) held.push(entry)
      else if (!entry.hasData) removeEntry(entry)
    }
    if (!refetch) for (const entry of held) abortEntry(entry, REASON)
    else if (held.length) void reloadAll(cache, held)
  })
}
