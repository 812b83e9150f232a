// Sends one owner's items, one at a time, while this tab is their leader.

import { abortError, type FetchError } from '../base/errors'
import { inBackground, type Timer } from '../base/timer'
import { backoff, type Outcome, setBack } from '../extend'
import type { Calls, Delivery } from './calls'
import type { Display } from './display'
import { afterFailure } from './failures'
import type { Row } from './format'
import type { Leadership } from './leader'
import { hasEnded, isWaiting, type Item, type Ledger } from './ledger'
import { pack } from './packing'

type Phase =
  { name: 'idle' } | { name: 'sending'; item?: Item; cancel?(): void } | { name: 'resting'; item: Item; timer: Timer }

/** `isUnsent` says that the attempt was called off before anything went out. */
type Result = Outcome & { isUnsent?: boolean }

export interface SenderHost {
  ledger: Ledger
  calls: Calls
  display: Pick<Display, 'owner' | 'shown' | 'deliveries'>
  maxAttempts: number
  /** A transaction. */
  write(change?: () => void): Promise<void>
  refresh(): void
  /** Asked just before `fetch`. */
  maySend(owner: string): boolean
  onDelivered(item: Item): void
}

export class Sender {
  private phase: Phase = { name: 'idle' }
  /** How many 401s have come in a row. */
  private refusals = 0
  /** The app has said that its credentials are new since the last attempt began. */
  wasResumed = false

  constructor(
    private readonly host: SenderHost,
    readonly leadership: Leadership,
    private readonly owner: string,
  ) {}

  /** Does what the state of the queue calls for. */
  follow(life: 'awake' | 'asleep' | 'stopped'): void {
    const { leadership, phase } = this
    const next = this.sendable()
    // A write that is out when its owner leaves is seen to its end, so that it need not be sent again.
    if (life === 'awake' && (next || phase.name === 'sending')) leadership.stand()
    else leadership.resign(life === 'asleep')
    const { isLeader } = leadership
    if (phase.name === 'sending' && (!isLeader || (phase.item && hasEnded(phase.item)))) phase.cancel?.()
    if (phase.name === 'resting' && (!isLeader || phase.item !== next)) this.wake()
    if (this.phase.name !== 'idle' || !next || !isLeader) return
    const [since, ms] = next.row.wait ?? [0, 0]
    // A clock that was set back must not make the wait longer.
    const left = Math.min(since + ms - Date.now(), ms)
    if (left > 0) this.rest(next, left)
    else void this.send()
  }

  /** Ends the backoff. A wait that the server asked for is in the row, and so goes on. */
  wake(): void {
    if (this.phase.name !== 'resting') return
    clearTimeout(this.phase.timer)
    this.phase = { name: 'idle' }
  }

  /** The next item, if this tab could send it now. */
  private sendable(): Item | undefined {
    const { display, ledger, calls } = this.host
    const item = this.owner === display.owner ? ledger.next(this.owner) : undefined
    if (item && item.state !== 'new' && item.state !== 'missing' && !item.row.isPaused && calls.knows(item)) return item
  }

  private rest(item: Item, ms: number): void {
    const end = (): void => {
      const { wait } = item.row
      if (wait && wait[1] <= ms) this.host.ledger.change(item, { wait: undefined })
      this.wake()
      this.host.refresh()
    }
    this.phase = { name: 'resting', item, timer: inBackground(end, ms) }
  }

  private async send(): Promise<void> {
    const { host, leadership } = this
    const { ledger, write } = host
    const phase: Phase = (this.phase = { name: 'sending' })
    let before: Row
    let mustRest = false
    await write(() => {
      const item = leadership.confirm() ? this.sendable() : undefined
      if (!item || ledger.failIfOrphan(item)) return
      const { attempts, sentAt = Date.now(), isUnanswered, status } = (before = item.row)
      phase.item = item
      ledger.change(item, {
        status: 'sending',
        attempts: attempts + 1,
        sentAt,
        // If it is marked as sending, the tab that marked it never heard back.
        isUnanswered: isUnanswered || status === 'sending',
        wait: undefined,
      })
    })
    const { item } = phase
    if (item) {
      this.wasResumed = false
      const result = await this.attempt(item, phase)
      if (result.error) {
        await write(() => {
          if (!isWaiting(item) || !leadership.confirm()) return
          const { attempts, sentAt, status } = before
          if (result.isUnsent) ledger.change(item, { attempts, sentAt, status })
          else if (result.aborted) ledger.change(item, { status: 'queued', isUnanswered: true })
          else mustRest = this.fail(item, result.error as FetchError)
        })
      } else await this.deliver(item, result)
    }
    // Only now, since the transaction can outlast a short wait.
    this.phase = { name: 'idle' }
    if (mustRest) this.rest(item!, backoff(item!.row.attempts, 300, 0.75, 1))
    host.refresh()
  }

  private attempt(item: Item, phase: Phase & { name: 'sending' }): Promise<Result> {
    const { host, leadership } = this
    return new Promise((resolve) => {
      const update = host.calls.describe(item, true)
      if (update instanceof Error) return resolve({ error: update })
      const shown = host.display.shown.get(item)?.job
      const error = abortError(update.call.label)
      let isUnsent = true
      let stop: ((reason: Error) => void) | undefined = undefined
      const cancel = (phase.cancel = () => {
        stop?.(error)
        resolve({ error, aborted: true, isUnsent })
      })
      const confirm = (): void => {
        if (host.maySend(this.owner) && leadership.isLeader && !shown!.ended) return void (isUnsent = false)
        cancel()
        throw error
      }
      if (!shown) return cancel()
      // A job of its own: a reset ends the one that is shown, but a request that is out then still gets its answer.
      stop = update.call.start({ ...shown, confirm, announced: true }, resolve)
    })
  }

  /** A 2xx is a fact, whoever leads by now. */
  private async deliver(item: Item, result: Outcome): Promise<void> {
    const { host } = this
    const { status, headers } = result.meta as Response
    const delivery = await new Promise<Delivery>((done) => host.calls.check(item, result, done))
    this.refusals = 0
    if (hasEnded(item)) return
    host.display.deliveries.set(item, delivery)
    host.ledger.deliver(item, { data: result.data, status, headers: [...headers] }, pack(delivery.realId ?? null))
    host.onDelivered(item)
    void host.write()
  }

  /** Returns whether to back off. */
  private fail(item: Item, error: FetchError): boolean {
    const { host } = this
    const fields = afterFailure(error, item.row, host.maxAttempts)
    const job = host.display.shown.get(item)?.job
    this.refusals = fields.isPaused ? this.refusals + 1 : 0
    // Only once, since a handler that resets on every 401 must not make a loop.
    if (this.wasResumed && this.refusals === 1) fields.isPaused = false
    host.ledger.fail(item, error, fields)
    if (!isWaiting(item)) return false
    if (job) setBack(job, error)
    // After a 401 the app says when to go on, unless that has failed twice already.
    return !this.refusals || this.refusals > 2
  }
}
