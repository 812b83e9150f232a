// Gathers the events of one job, and folds them into its data once a frame.

import { copy } from '../base/copy'
import { blame } from '../base/errors'
import { type Schema, validate } from '../base/schema'
import { grow, isCurrent, isNeeded, keepsData, noteSetbacks } from '../extend'
import type { CallOptions, Entry, Job, Outcome } from '../extend'
import { nextFrame } from './frame'
import type { EventInfo, Sink } from './sink'

/** A stream's options, with the types of the data left behind. */
export interface AnyStreamOptions extends CallOptions {
  initial?: unknown
  reduce?(data: unknown, event: unknown, info: EventInfo): unknown
  live?: boolean
  pauseWhenHidden?: boolean
}

export class Feed implements Sink {
  lastId: string | undefined
  retry: number | undefined
  hasEvents = false
  /** When the other side last answered, on the wall clock. */
  openedAt = Infinity
  private data: unknown
  private hasData = false
  private meta: unknown
  private events: unknown[] = []
  private infos: EventInfo[] = []
  private cancelFrame: (() => void) | undefined
  private failure: Error | undefined
  /** Unset for an update. */
  private readonly entry: Entry | undefined
  private readonly keepsData: () => boolean

  constructor(
    private readonly job: Job,
    private readonly options: AnyStreamOptions,
    private readonly schema: Schema | undefined,
    /** Ends the stream, because its events cannot be taken. */
    private readonly fail: (error: Error) => void,
  ) {
    const entry = (this.entry = job.entry)
    this.keepsData = entry ? keepsData(entry) : () => false
  }

  opened(meta: unknown): void {
    this.meta = meta
    this.openedAt = Date.now()
    if (this.job.setbacks) noteSetbacks(this.job, undefined)
  }

  push(event: unknown, type = 'message'): Promise<void> | undefined {
    const { schema, job, lastId: id } = this
    const isFirst = !this.hasEvents
    const add = (checked: unknown): void => {
      if (job.ended) return
      this.events.push(checked)
      if (this.options.reduce) this.infos.push({ type, id })
      // The first is what everybody is waiting for.
      if (isFirst) this.show()
      else this.cancelFrame ??= nextFrame(this.show)
    }
    this.hasEvents = true
    return schema ? validate(schema, event, job.call.label).then(add) : void add(event)
  }

  private readonly show = (): void => {
    const error = this.flush()
    if (error) this.fail(error)
  }

  /** The data after some events. One that `reduce` throws for ends it. */
  private fold(data: unknown, events: unknown[], infos: EventInfo[]): unknown {
    const { reduce } = this.options
    try {
      if (!reduce) return events.length ? [...(data as unknown[]), ...events] : data
      events.forEach((event, index) => {
        const next = reduce(data, event, infos[index])
        if (next !== undefined) data = next
      })
    } catch (cause) {
      this.failure ??= blame(`The reduce of ${this.job.call.label} threw`, cause)
    }
    return data
  }

  /** Whether the job may still write: no other has replaced it. */
  private get isWanted(): boolean {
    return !this.entry || this.entry.load?.job === this.job
  }

  /**
   * Applies the events that are waiting, and returns the reason if they could not be. `ending` writes even if there are
   * none, so that there is data afterwards.
   */
  flush(ending?: 'whole' | 'stopped'): Error | undefined {
    const { job, entry, events, infos, meta } = this
    const { initial = [], live } = this.options
    this.cancelFrame?.()
    this.cancelFrame = undefined
    this.events = []
    this.infos = []
    if (this.failure || !this.isWanted || !(events.length || ending)) return this.failure
    const continues = this.hasData || this.keepsData()
    // A copy, since a `reduce` that changes its data would otherwise pass that on to the next call.
    const update = (data: unknown): unknown => this.fold(continues ? data : copy(initial), events, infos)
    this.hasData = true
    try {
      if (entry) grow(entry, update, meta, ending === 'whole' ? ending : live ? 'ongoing' : 'partial')
      else this.data = update(this.data)
    } catch (error) {
      this.failure ??= error as Error
    }
    if (!entry && !ending && !job.ended) job.onData?.(this.data)
    return this.failure
  }

  /** The job was aborted. Hooks that stay must be left with data, as they are given no error. */
  stop(): void {
    const { entry } = this
    this.flush(entry && !entry.hasData && !entry.error && isNeeded(entry) ? 'stopped' : undefined)
  }

  /** The data so far. A read that a `reset` has ended has none, since that was the last user's. */
  soFar(): Outcome {
    const { entry, job, meta } = this
    this.flush()
    return this.hasData && (!entry || isCurrent(job)) ? { data: (entry ?? { data: this.data }).data, meta } : {}
  }
}
