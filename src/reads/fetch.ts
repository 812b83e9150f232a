import { validate } from '../base/schema'
import { entryFor, isFresh } from '../cache/cache'
import { admit } from '../cache/failures'
import { join, load } from '../cache/load'
import { abortOutcome } from '../cache/job'
import { hold, release } from '../cache/lifetime'
import type { Cache, Call, Entry, Holder, Outcome } from '../cache/model'
import { emit } from '../cache/notify'
import type { CallOptions } from '../cache/options'
import { onAbort } from '../base/signal'
import { resolve } from '../sources/call'
import { type AnyRun, createRun, notRun } from '../sources/run'

/** One `client.fetch`. It holds its entry until the load has ended, which with `allowStale` is after its run has. */
class Fetching implements Holder {
  readonly role = 'run'
  private readonly entry: Entry
  private readonly stopListening: () => void

  constructor(
    cache: Cache,
    readonly call: Call,
    /** Unset once it has been called. */
    private settle: ((outcome: Outcome) => void) | undefined,
  ) {
    this.entry = entryFor(cache, call)
    this.stopListening = onAbort(call.options.signal, this.abort)
    hold(this.entry, this, call.options)
  }

  /** Returns the id of the request that it waits for. */
  begin(): string | undefined {
    const { entry, call, landed: waiter } = this
    const requestId = entry.load?.job.requestId
    this.changed()
    if (isFresh(entry, call.options)) return void waiter({ data: entry.data, meta: entry.meta })
    if (entry.load) join(entry, { waiter })
    // After too many echoes of a failure, that failure is the answer.
    else if (entry.error && admit(entry)) waiter({ error: entry.error })
    else return load(entry, call, { reason: 'fetch', waiter }).requestId
    return requestId
  }

  changed(): void {
    const { data, meta, hasData, completeness } = this.entry
    if (hasData && completeness !== 'partial' && this.call.options.allowStale) this.give({ data, meta })
  }

  // The end of the request settles the run.
  dropped(): void {}

  readonly abort = (reason?: string): void =>
    this.finish({ ...this.entry.load?.job.soFar?.(), ...abortOutcome(this.call.label, reason) })

  private readonly landed = (outcome: Outcome): void => {
    try {
      const more = !outcome.error && this.entry.holders.has(this) && this.call.topUp?.(this.entry)
      if (more) void more.then(this.landed)
      else this.finish(outcome)
    } catch (thrown) {
      this.finish({ error: thrown as Error })
    }
  }

  private give(outcome: Outcome): void {
    const { settle } = this
    this.settle = undefined
    this.stopListening()
    settle?.(outcome)
  }

  private finish(outcome: Outcome): void {
    release(this.entry, this, outcome.reason)
    this.give(outcome)
  }
}

/** Loads through the cache. */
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
    const { label } = call
    const { schema, signal } = call.options
    if (signal?.aborted) return settle(abortOutcome(label, signal.reason))

    const check = (data: unknown): Promise<unknown> => validate(schema!, data, label)
    const fetching = new Fetching(cache, call, (outcome) => {
      if (outcome.error || !schema) return settle(outcome)
      const checked = call.paged ? Promise.all((outcome.data as unknown[]).map(check)) : check(outcome.data)
      checked.then((data) => settle({ ...outcome, data }), fail)
    })
    return { abort: fetching.abort, requestId: fetching.begin() }
  })
}
