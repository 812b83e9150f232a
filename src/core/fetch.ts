import { onAbort } from '../http/signal'
import { entryFor, isFresh } from '../cache/cache'
import { resolve } from './call'
import { hold, release } from '../cache/hold'
import { abortOutcome } from '../cache/job'
import { load, waitFor } from '../cache/load'
import type { Cache, Outcome } from '../cache/model'
import type { CallOptions } from '../cache/options'
import { type AnyRun, createRun, notRun } from './run'
import { validate } from '../cache/schema'

/** Loads through the cache. The run holds the entry until it settles. */
export function fetchThrough(cache: Cache, source: unknown, options: CallOptions = {}): AnyRun {
  const { schema, signal } = options
  return createRun((settle) => {
    const call = resolve(cache, source, options)
    if (!call) return settle(notRun('its source skips.'))
    if (signal?.aborted) return settle(abortOutcome(call.label, signal.reason))
    const entry = entryFor(cache, call)
    const holder = { call }

    const finish = (outcome: Outcome): void => {
      stopListening()
      release(entry, holder, outcome.reason)
      if (outcome.error || !schema) return settle(outcome)
      validate(schema, outcome.data, call.label).then(
        (data) => settle({ ...outcome, data }),
        (error: Error) => settle({ error }),
      )
    }
    const abort = (reason?: string): void => finish(abortOutcome(call.label, reason))
    const stopListening = onAbort(signal, abort)

    hold(entry, holder, options)
    if (isFresh(entry, options)) {
      finish({ data: entry.data, meta: entry.meta })
      return { abort }
    }
    waitFor(entry, finish)
    return { abort, requestId: (entry.job ?? load(entry, call)).requestId }
  })
}
