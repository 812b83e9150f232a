import { entryFor } from '../cache/cache'
import { park } from '../cache/collect'
import { hold, release } from '../cache/hold'
import { load, waitFor } from '../cache/load'
import type { Cache, Call, Entry } from '../cache/model'
import { ERROR_TIME, guardOf } from './suspend-guard'

const KEEP_TIME = 300_000
/** How long a failure waits for the render that asked for it. */
const UNCLAIMED_TIME = 10_000

/** The last load of an entry that a render waited for. */
interface Suspension {
  waiting?: Promise<void>
  /** The guard's count of answers when it began. */
  answers: number
  wasRead?: boolean
  thrownAt?: number
}

const suspensions = /*#__PURE__*/ new WeakMap<Entry, Suspension>()

/** Notes that a render has got an entry's outcome. */
export function markRead(entry: Entry): void {
  const suspension = suspensions.get(entry)
  if (!suspension || suspension.wasRead) return
  suspension.wasRead = true
  guardOf(entry.cache).clear()
}

function isRecentFailure(entry: Entry): boolean {
  const now = Date.now()
  const suspension = suspensions.get(entry)
  // Data that a schema refuses stays through an invalidation, which a failed load's error does not.
  if (entry.stale && !entry.error && !entry.layers) return false
  if (!suspension) return now - entry.answeredAt < ERROR_TIME
  if (now - entry.answeredAt < UNCLAIMED_TIME) suspension.thrownAt ??= now
  return now - (suspension.thrownAt ?? -Infinity) < ERROR_TIME
}

/**
 * What a render with nothing to show must throw: a failure, or a promise that settles when a load has.
 * `refusal` is what its schema or `select` said of the entry's data. `held` is the entry that its hook holds.
 */
export function suspend(cache: Cache, call: Call, refusal?: Error, held?: Entry): Promise<void> | Error {
  const entry = entryFor(cache, call)
  const guard = guardOf(cache)
  const last = suspensions.get(entry)
  if (last?.waiting) {
    if (last.answers !== guard.answers) guard.clear()
    return last.waiting
  }
  const failure = entry.error ?? refusal
  if (failure && !entry.job && (entry === held || isRecentFailure(entry))) {
    markRead(entry)
    return failure
  }
  const loop = guard.refuse(call.label)
  if (loop) {
    park(entry)
    return loop
  }

  // A suspended render has no effect with which to hold the entry, so the load holds it and runs to its end.
  const holder = { call }
  hold(entry, holder, call.options)
  const suspension: Suspension = { answers: guard.answers }
  suspensions.set(entry, suspension)
  return (suspension.waiting = loadToEnd(entry, call).then(() => {
    guard.answers++
    suspension.waiting = undefined
    entry.keepUntil = Date.now() + KEEP_TIME
    release(entry, holder)
  }))
}

async function loadToEnd(entry: Entry, call: Call): Promise<void> {
  const { hasData, data, cache } = entry
  const { epoch } = cache
  const hasNewData = (): boolean => entry.hasData && (!hasData || entry.data !== data)
  // Not during the render: a load tells other hooks and listeners, which would then set state.
  await undefined
  if (!entry.job && !hasNewData() && cache.epoch === epoch) load(entry, call)
  // A reset ends the wait, and then reloads the entry or fails it, as it does for a mounted hook.
  while (entry.job && !hasNewData()) await new Promise((resolve) => waitFor(entry, resolve))
}
