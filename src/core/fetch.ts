import { validate } from '../base/schema'
import { entryFor, isFresh } from '../cache/cache'
import { admit, join, load } from '../cache/entry'
import { abortOutcome } from '../cache/job'
import { hold, release } from '../cache/lifetime'
import type { Cache, Call, Holder, Outcome } from '../cache/model'
import { emit } from '../cache/notify'
import type { CallOptions } from '../cache/options'
import { onAbort } from '../http/signal'
import { resolve } from './call'
import { type AnyRun, createRun, notRun } from './run'

/** Loads through the cache. The run holds the entry until it settles. */
export function fetchThrough(cache: Cache, source: unknown, options: CallOptions = {}): AnyRun {
  return createRun((settle) => {
    let call: Call | undefined
    const fail = (error: Error): void => {
      emit(cache, 'failed', { error, kind: 'read', source, options, call, isRepeated: !!call })
      settle({ error })
    }
    try {
      call = resolve(cache, source, options)
    } catch (error) {
      return fail(error as Error)
    }
    if (!call) return settle(notRun('its source skips.'))
    const {
      label,
      options: { schema, signal },
    } = call
    if (signal?.aborted) return settle(abortOutcome(label, signal.reason))
    const entry = entryFor(cache, call)
    // The end of the request settles the run.
    const holder: Holder = { role: 'run', call, dropped: () => {} }

    const finish = (outcome: Outcome): void => {
      stopListening()
      release(entry, holder, outcome.reason)
      if (outcome.error || !schema) return settle(outcome)
      validate(schema, outcome.data, label).then((data) => settle({ ...outcome, data }), fail)
    }
    const abort = (reason?: string): void => finish(abortOutcome(label, reason))
    const stopListening = onAbort(signal, abort)

    hold(entry, holder, call.options)
    if (isFresh(entry, call.options)) {
      finish({ data: entry.data, meta: entry.meta })
      return { abort }
    }
    if (entry.load) join(entry, { waiter: finish })
    // Only a hook that is waiting to try again can be kept waiting. A run has the failure to give.
    else if (entry.error && admit(entry)) finish({ error: entry.error })
    else return { abort, requestId: load(entry, call, { reason: 'fetch', waiter: finish }).requestId }
    return { abort, requestId: entry.load?.job.requestId }
  })
}
