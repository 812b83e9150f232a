// Loads for a render that cannot go on without data, and so has no effect with which to hold an entry.

import { UsageError } from '../base/errors'
import { inBackground, type Timer } from '../base/timer'
import { perObject } from '../base/weak'
import { entryFor } from '../cache/cache'
import { abortEntry } from '../cache/load'
import { RESET_REASON } from '../cache/job'
import { hold, park, release, reserve } from '../cache/lifetime'
import type { Cache, Call, Entry, Holder } from '../cache/model'
import { delayOf, isRecent, isWatched, REMOUNT_TIME, requestForMount } from './mount'

const KEEP_TIME = 300_000
/** How long partial data waits for the render that asked for it. */
const UNCLAIMED_TIME = 10_000
const MAX_MISSES = 25
/** From this many misses on, a render is woken early, to see whether its key is still the same. */
const DOUBTFUL_MISSES = 15
const PROBE_TIME = 5

/**
 * A component that has never committed has no state in which to count its own loops, so they are counted for its
 * cache. The mark of a loop is that a render which is woken never comes back to the key that it was waiting for.
 */
class KeyGuard {
  /** How often a suspended render has been woken. Loads that begin between two, as siblings do, count as one miss. */
  wakes = 0
  misses = 0
  private countedAt = 0
  private stoppedAt: number | undefined

  /** A render has come back to a key that it had asked for. */
  clear(): void {
    this.misses = 0
    this.stoppedAt = undefined
  }

  /** Counts a new load. Returns the reason if it must not be made. */
  refuse(label: string): UsageError | undefined {
    if (this.misses >= MAX_MISSES) {
      if (isRecent((this.stoppedAt ??= Date.now()))) {
        return new UsageError(`${label} was stopped: its key changed on ${MAX_MISSES} suspended renders in a row.`)
      }
      this.clear()
    }
    if (this.countedAt !== this.wakes) this.misses++
    this.countedAt = this.wakes
  }
}

const guardOf = /*#__PURE__*/ perObject((_: Cache) => new KeyGuard())

/** The last load of each entry that a render waited for. */
const suspensions = /*#__PURE__*/ new WeakMap<Entry, Suspension>()

/** Holds an entry on a render's behalf, until its load has run to its end. */
class Suspension implements Holder {
  readonly role = 'hook'
  call: Call | undefined
  /** Gives the failure, if there is one. It is unset once the render has been woken. */
  waiting: Promise<Error | undefined> | undefined
  /** The guard's count of wakes when it began. */
  readonly wakes: number
  wasRead = false
  /** When its failure was first thrown. */
  private thrownAt: number | undefined
  /** How long its failure waits for the render. It doubles while none comes, so that a slow render makes no loop. */
  private readonly patience: number
  private wake!: (error: Error | undefined) => void
  private readonly old: unknown
  private hasBegun = false
  private timer: Timer | undefined

  constructor(
    private entry: Entry,
    private readonly wanted: Call,
  ) {
    const { error } = entry
    const last = suspensions.get(entry)
    this.patience = last && !last.wasRead ? Math.min(last.patience * 2, UNCLAIMED_TIME) : REMOUNT_TIME
    this.call = wanted
    this.wakes = guardOf(entry.cache).wakes
    this.old = entry.hasData ? entry.data : this
    this.waiting = new Promise((resolve) => (this.wake = resolve))
    this.hold(entry)
    if (wanted.grows) this.linger()
    // Not during the render: a load tells other hooks and listeners, which would then set state.
    void Promise.resolve().then(() => {
      if (!this.call || !this.waiting) return
      this.hasBegun = true
      if (!entry.load && !this.hasNewData() && (entry.error ?? error) === error)
        requestForMount(entry, wanted, { reason: 'mount' })
      this.changed()
    })
  }

  private hold(entry: Entry): void {
    suspensions.set((this.entry = entry), this)
    hold(entry, this, this.wanted.options)
  }

  /**
   * A load that grows may never end, and its component may never come. A render that still waits is woken, so that it asks again
   * if it is still there. One that was woken has this long to commit.
   */
  private linger(): void {
    clearTimeout(this.timer)
    this.timer = inBackground(() => (this.waiting ? this.rouse() : this.letGo()), UNCLAIMED_TIME)
  }

  private rouse(error?: Error): void {
    this.waiting = undefined
    this.wake(error)
    if (this.wanted.grows) this.linger()
  }

  /** Whether a render that meets the entry's failure now is the one that waited for it, and so is no new mount. */
  isAwaited(): boolean {
    const { answeredAt, stale, error, layers } = this.entry
    if (stale && !error && !layers) return false
    if (isRecent(answeredAt, this.patience)) this.thrownAt ??= Date.now()
    return isRecent(this.thrownAt ?? 0)
  }

  letGo(): void {
    clearTimeout(this.timer)
    release(this.entry, this)
  }

  private hasNewData(): boolean {
    return this.entry.hasData && this.entry.data !== this.old
  }

  changed(): void {
    const { entry } = this
    if (!this.hasBegun || (entry.load && !this.hasNewData())) return
    if (this.waiting) {
      guardOf(entry.cache).wakes++
      this.rouse(entry.error)
    }
    reserve(entry, Date.now() + KEEP_TIME)
    // Data can come by another way first. The load still runs to its end, and partial data waits for its hook.
    if (!entry.load && !(entry.isPartial && this.wanted.grows)) this.letGo()
  }

  dropped(): void {
    release(this.entry, this)
    this.call = undefined
    this.hasBegun = false
    this.hold(entryFor(this.entry.cache, this.wanted))
  }

  /** The render asks again by itself, if it still wants to. */
  restart(reloads: boolean): void {
    this.hasBegun = true
    if (!reloads) {
      this.call = this.wanted
      if (!this.entry.load) abortEntry(this.entry, RESET_REASON)
    }
    this.changed()
  }
}

/** A hook has committed, and holds the entry by itself. From here on `gcTime` decides, and hooks keep a load alive. */
export function takeOver(entry: Entry): void {
  const suspension = suspensions.get(entry)
  reserve(entry, 0)
  if (suspension && entry.isPartial && !suspension.waiting) suspension.letGo()
}

/** Notes that a render has got an entry's outcome. */
export function markRead(entry: Entry): void {
  const suspension = suspensions.get(entry)
  if (!suspension || suspension.wasRead) return
  suspension.wasRead = true
  guardOf(entry.cache).clear()
}

/**
 * What a render with nothing to show must throw: a failure, or a promise that settles when a load has.
 * `refusal` is what its schema or `select` said of the entry's data. `held` is the entry that its hook holds.
 */
export function suspend(cache: Cache, call: Call, refusal?: Error, held?: Entry): Promise<unknown> | Error {
  const entry = entryFor(cache, call)
  const guard = guardOf(cache)
  const last = suspensions.get(entry)
  if (last?.waiting) {
    if (last.wakes !== guard.wakes) guard.clear()
    return last.waiting
  }
  const failure = entry.error ?? refusal
  const reason = entry.load?.job.reason
  // A request that the app asked for is waited for. That of a mount, such as a prefetch in this very render, is not.
  const waits = reason && !((reason === 'mount' || reason === 'fetch') && entry.error && (last || isWatched(entry)))
  if (failure && !waits && ((entry === held && !reason) || last?.isAwaited() || delayOf(entry, call, 'render'))) {
    markRead(entry)
    return failure
  }
  const loop = guard.refuse(call.label)
  if (loop) {
    park(entry)
    return loop
  }
  const waiting = new Suspension(entry, call).waiting!
  if (call.grows) last?.letGo()
  if (guard.misses < DOUBTFUL_MISSES) return waiting
  // Somebody who types faster than the answers come never waits for one either, but their key holds between letters.
  return Promise.race([waiting, new Promise((resolve) => inBackground(() => resolve(guard.wakes++), PROBE_TIME))])
}
