import { validate } from '../base/schema'
import type { Timer } from '../base/timer'
import { entryFor } from '../cache/cache'
import { withoutGuesses } from '../cache/data'
import { join } from '../cache/load'
import { abortOutcome } from '../cache/job'
import { hold, release } from '../cache/lifetime'
import type { Cache, Call, Entry, Holder, Outcome } from '../cache/model'
import { emit } from '../cache/notify'
import type { CallOptions } from '../cache/options'
import { onAbort } from '../base/signal'
import { resolve } from '../calls/call'
import { type AnyRun, createRun, notRun } from '../calls/run'
import { delayOf, NEVER, requestForMount } from './mount'
import { warnOfGuess } from './projection'

/** One `client.fetch`. It holds its entry until the load has ended, which with `allowStale` is after its run has. */
class Fetching implements Holder {
  readonly role = 'run'
  private readonly entry: Entry
  private readonly stopListening: () => void
  /** Set while its request is delayed. */
  private delay: Timer | undefined

  constructor(
    cache: Cache,
    readonly call: Call,
    /** Unset once it has been called. */
    private settle: ((outcome: Outcome, entry: Entry) => void) | undefined,
  ) {
    this.entry = entryFor(cache, call)
    this.stopListening = onAbort(call.options.signal, this.abort)
    hold(this.entry, this, call.options)
  }

  /** Returns the id of the request that it waits for. */
  begin(): string | undefined {
    const { entry, call, landed: waiter } = this
    this.changed()
    const delay = delayOf(entry, call, 'fetch')
    if (delay === NEVER)
      return void waiter(entry.error ? { error: entry.error } : { data: entry.data, meta: entry.meta })
    this.delay = requestForMount(entry, call, { reason: 'fetch', waiter: delay ? undefined : waiter }, delay)
    return entry.load?.job.requestId
  }

  changed(): void {
    if (this.delay && this.entry.load) {
      this.endDelay()
      join(this.entry, { waiter: this.landed })
    }
    const { data, meta, hasData, completeness } = this.entry
    if (hasData && completeness !== 'partial' && this.call.options.allowStale) this.give({ data, meta })
  }

  aborted(): void {
    if (this.delay) this.abort()
  }

  // The end of a request in flight settles the run.
  dropped(): void {
    this.aborted()
  }

  private endDelay(): void {
    clearTimeout(this.delay)
    this.delay = undefined
  }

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
    settle?.(outcome, this.entry)
  }

  private finish(outcome: Outcome): void {
    this.endDelay()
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

    const checkOne = (data: unknown): Promise<unknown> => validate(schema!, data, label)
    const check = (data: unknown): Promise<unknown> =>
      call.paged ? Promise.all((data as unknown[]).map(checkOne)) : checkOne(data)
    const fetching = new Fetching(cache, call, (outcome, entry) => {
      if (outcome.error || !schema) return settle(outcome)
      const confirmed = withoutGuesses(entry)
      const checkConfirmed = async (refusal: Error): Promise<unknown> => {
        const data = await check(confirmed!.data)
        if (process.env.NODE_ENV !== 'production') warnOfGuess(entry, confirmed!.label, refusal)
        return data
      }
      check(outcome.data)
        .catch(confirmed && checkConfirmed)
        .then((data) => settle({ ...outcome, data }), fail)
    })
    return { abort: fetching.abort, requestId: fetching.begin() }
  })
}
