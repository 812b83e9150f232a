import { UsageError } from '../http/errors'
import { entryFor } from './cache'
import { hold, release } from './hold'
import { load, waitFor } from './load'
import type { Cache, Call, Entry } from './model'

const KEEP_TIME = 300_000
/** React renders a failed tree again before it gives up, and must meet the same error then, not a new request. */
const ERROR_TIME = 1000
/** How long a failure waits for the render that asked for it. */
const UNCLAIMED_TIME = 10_000
const MAX_MISSES = 25

interface Suspension {
  waiting?: Promise<void>
  thrownAt?: number
}

const suspensions = /*#__PURE__*/ new WeakMap<Entry, Suspension>()

/**
 * A component that has never committed has no state in which to count its own loops.
 * Its mark is that it asks for a new key each time, and never reads the one that it waited for.
 */
const loops = /*#__PURE__*/ new WeakMap<Cache, { last: Entry; misses: number; stoppedAt?: number }>()

export function markRead(cache: Cache, call: Call): void {
  if (loops.get(cache)?.last.key === call.key) loops.delete(cache)
}

function guardLoop(entry: Entry, call: Call): void {
  const loop = loops.get(entry.cache) ?? { last: entry, misses: 0 }
  loops.set(entry.cache, loop)
  if (loop.misses >= MAX_MISSES) {
    if (Date.now() - (loop.stoppedAt ??= Date.now()) < ERROR_TIME) {
      throw new UsageError(`${call.label} was stopped: its key changed on ${MAX_MISSES} suspended renders in a row.`)
    }
    loop.misses = 0
    loop.stoppedAt = undefined
  }
  if (loop.last !== entry && !loop.last.job) loop.misses++
  loop.last = entry
}

function isRecentFailure(entry: Entry): boolean {
  const now = Date.now()
  const suspension = suspensions.get(entry)
  if (entry.job || !entry.error) return false
  if (!suspension) return now - entry.answeredAt < ERROR_TIME || entry.holders.size > 0
  if (now - entry.answeredAt < UNCLAIMED_TIME) suspension.thrownAt ??= now
  return now - (suspension.thrownAt ?? -Infinity) < ERROR_TIME
}

/** What a render must throw for an entry without data: its failure, or a promise that settles when its load has. */
export function suspend(cache: Cache, call: Call): Promise<void> | Error {
  const entry = entryFor(cache, call)
  const waiting = suspensions.get(entry)?.waiting
  if (waiting) return waiting
  if (isRecentFailure(entry)) {
    markRead(cache, call)
    return entry.error!
  }
  // A suspended render has no effect with which to hold the entry, so the load holds it and runs to its end.
  const holder = { call }
  hold(entry, holder, call.options)
  try {
    guardLoop(entry, call)
  } catch (error) {
    release(entry, holder)
    return error as Error
  }
  const suspension: Suspension = {}
  suspensions.set(entry, suspension)
  return (suspension.waiting = loadToEnd(entry, call).then(() => {
    suspension.waiting = undefined
    entry.keepUntil = Date.now() + KEEP_TIME
    release(entry, holder)
  }))
}

async function loadToEnd(entry: Entry, call: Call): Promise<void> {
  const { epoch } = entry.cache
  // Not during the render: a load tells other hooks and listeners, which would then set state.
  await undefined
  if (!entry.job && !entry.hasData && entry.cache.epoch === epoch) load(entry, call)
  // A reset ends the wait, and then reloads the entry or fails it, as it does for a mounted hook.
  while (entry.job && !entry.hasData) await new Promise((resolve) => waitFor(entry, resolve))
}
