// Sends one owner's items, one at a time, while this tab has the seat.

import { abortError, type FetchError } from '../base/errors'
import { inBackground, type Timer } from '../base/timer'
import type { Job, Outcome } from '../cache/model'
import { setBack } from '../cache/job'
import { retryAfter } from '../http/retry'
import type { Item } from './item'
import type { Queue } from './queue'
import type { Ending } from './queued-update'
import { PATIENCE, Seat, TICK } from './seat'
import { backoff, judge } from './verdict'

type Phase =
  | { name: 'idle' }
  | { name: 'sending'; item?: Item; cancel?(): void }
  | { name: 'resting'; item: Item; timer: Timer; isAsked: boolean }

/** `isUnsent` says that the attempt was called off before anything went out. */
type Result = Outcome & { isUnsent?: boolean }

export class Sender {
  readonly seat: Seat
  private phase: Phase = { name: 'idle' }
  /** How many 401s have come in a row. */
  private refusals = 0

  constructor(
    private readonly queue: Queue,
    private readonly owner: string,
    inherited: string[],
  ) {
    this.seat = new Seat(queue, owner, inherited)
  }

  /** Does what the state of the queue calls for. */
  follow(): void {
    const { queue, seat, phase } = this
    const next = queue.sendable(this.owner)
    // A write that is out when its owner leaves is seen to its end, so that it need not be sent again.
    seat.want(queue.isActive && (!!next || phase.name === 'sending' || queue.deliveries.isSaving(this.owner)))
    if (phase.name === 'sending' && (phase.item?.isGone || !seat.isHeld)) phase.cancel?.()
    if (phase.name === 'resting' && (phase.item !== next || !seat.isHeld)) this.wake(true)
    if (this.phase.name === 'idle' && next && seat.isHeld) void this.send()
  }

  /** Ends the wait for a retry. One that the server asked for is ended only by force. */
  wake(isForced: boolean): void {
    const { phase } = this
    if (phase.name !== 'resting' || (phase.isAsked && !isForced)) return
    clearTimeout(phase.timer)
    this.phase = { name: 'idle' }
  }

  private async send(): Promise<void> {
    const { queue, seat } = this
    const { ledger } = queue
    const phase: Phase = (this.phase = { name: 'sending' })
    let before: Item['row']
    await ledger.transact(() => {
      const item = seat.confirm() ? queue.sendable(this.owner) : undefined
      if (!item || queue.users.failIfOrphan(item)) return
      const { attempts, sentAt = Date.now(), isUnanswered, status } = (before = item.row)
      phase.item = item
      // If it is marked as sending, the tab that marked it never heard back.
      ledger.put(item, {
        status: 'sending',
        attempts: attempts + 1,
        sentAt,
        isUnanswered: isUnanswered || status === 'sending',
      })
    })
    const { item } = phase
    let setback: Error | undefined
    if (item) {
      const { resumes } = queue
      const result = await this.attempt(item, phase)
      const answer = result.error
        ? undefined
        : await new Promise<Ending>((done) => queue.calls.check(item, result, done))
      await ledger.transact(() => {
        if (item.isGone || !seat.confirm()) return
        if (answer) {
          this.refusals = 0
          queue.deliveries.deliver(item, answer, result)
        } else if (result.isUnsent)
          ledger.put(item, { status: 'queued', attempts: before.attempts, sentAt: before.sentAt })
        else if (result.aborted) ledger.put(item, { status: 'queued', isUnanswered: true })
        else if (this.fail(item, result.error as FetchError, resumes !== queue.resumes)) setback = result.error
      })
    }
    // Only now, since the transaction can outlast a short wait.
    this.phase = setback ? this.rest(item!, setback) : { name: 'idle' }
    queue.refresh()
  }

  private attempt(item: Item, phase: Phase & { name: 'sending' }): Promise<Result> {
    const { queue, seat } = this
    return new Promise((resolve) => {
      const described = queue.calls.describe(item, true)
      if (described instanceof Error) return resolve({ error: described })
      const { call } = described
      const shown = item.update?.job
      const error = abortError(call.label)
      let isUnsent = true
      let stop: ((reason: Error) => void) | undefined = undefined
      const cancel = (phase.cancel = () => {
        stop?.(error)
        resolve({ error, aborted: true, isUnsent })
      })
      const confirm = (): void => {
        // A tab that was frozen since it last read storage may have been replaced.
        const isSure = Math.abs(Date.now() - queue.readAt) < PATIENCE * TICK
        if (isSure && seat.isHeld && !shown!.ended && queue.isOwner(this.owner)) return void (isUnsent = false)
        cancel()
        throw error
      }
      if (!shown || shown.ended) return cancel()
      // A reset ends the item's job, but a request that is out then still gets its answer.
      const job: Job = { ...shown, confirm, ended: false, announced: true }
      stop = call.start(job, resolve)
    })
  }

  /** `wasResumed` says that the credentials have been renewed since the attempt began. Returns whether to wait. */
  private fail(item: Item, error: FetchError, wasResumed: boolean): boolean {
    const { queue } = this
    const fields = judge(error, item.row, queue.maxAttempts)
    this.refusals = fields.isPaused ? this.refusals + 1 : 0
    // Only once, since a handler that resets on every 401 must not make a loop.
    if (wasResumed && this.refusals === 1) fields.isPaused = false
    queue.users.setBack(item, error, fields)
    if (fields.status === 'failed') return false
    if (item.update) setBack(item.update.job, error)
    // After a 401 the app says when to go on, unless that has failed twice already.
    return !this.refusals || this.refusals > 2
  }

  private rest(item: Item, error: Error): Phase {
    const asked = retryAfter(error)
    const timer = inBackground(
      () => {
        this.wake(true)
        this.queue.refresh()
      },
      Math.max(asked, backoff(item.row.attempts)),
    )
    return { name: 'resting', item, timer, isAsked: asked > 0 }
  }
}
