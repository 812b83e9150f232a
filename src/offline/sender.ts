// Sends one owner's items, one at a time, while this tab is their leader.

import { abortError, type FetchError } from '../base/errors'
import { inBackground, type Timer } from '../base/timer'
import { backoff, type Cancel, type Outcome, setBack } from '../extend'
import type { Calls, Delivery } from './calls'
import type { Display } from './display'
import { afterFailure } from './failures'
import type { Row } from './format'
import type { Leadership } from './leader'
import { hasEnded, isWaiting, type Item, type Ledger } from './ledger'
import { pack } from './packing'

type Sending = { name: 'sending'; item?: Item; hasGoneOut?: boolean; cancel?(): void }

export interface SenderHost {
  ledger: Ledger
  calls: Calls
  display: Pick<Display, 'owner' | 'shown' | 'deliveries'>
  maxAttempts: number
  transact(change?: () => void): Promise<void>
  refresh(): void
  /** Asked just before `fetch`. */
  maySend(owner: string): boolean
  onDelivered(item: Item): void
}

export class Sender {
  private phase: Sending | { name: 'resting'; item: Item; timer: Timer } | undefined
  /** How many 401s have come in a row. */
  private refusals = 0
  /** The app has said that its credentials are new since the last attempt began. */
  wasResumed = false

  constructor(
    private readonly host: SenderHost,
    readonly leadership: Leadership,
  ) {}

  /** Does what the state of the queue calls for. */
  follow(life: 'awake' | 'asleep' | 'stopped'): void {
    const { leadership, phase } = this
    const next = this.sendable()
    // A write that is out when its owner leaves is seen to its end, so that it need not be sent again.
    if (life === 'awake' && (next || phase?.name === 'sending')) leadership.stand()
    else leadership.resign(life === 'asleep')
    const { isLeader } = leadership
    if (phase?.name === 'sending' && (!isLeader || (phase.item && hasEnded(phase.item)))) phase.cancel?.()
    if (!isLeader || phase?.item !== next) this.wake()
    if (this.phase || !next || !isLeader) return
    const [since, ms] = next.row.wait ?? [0, 0]
    // A time that lies ahead shows that the clock was set back.
    if (Date.now() >= since && Date.now() < since + ms) this.rest(next, since + ms - Date.now())
    else void this.send((this.phase = { name: 'sending' }))
  }

  /** Ends the backoff. A wait that the server asked for is in the row, and so goes on. */
  wake(): void {
    if (this.phase?.name === 'resting') this.phase = void clearTimeout(this.phase.timer)
  }

  /** The next item, if this tab could send it now. */
  private sendable(): Item | undefined {
    const { display, ledger, calls } = this.host
    const item = this.leadership.owner === display.owner ? ledger.next(display.owner) : undefined
    if (item && item.state !== 'new' && item.state !== 'missing' && !item.row.isPaused && calls.knows(item)) return item
  }

  private rest(item: Item, ms: number): void {
    this.phase = { name: 'resting', item, timer: inBackground(() => (this.wake(), this.host.refresh()), ms) }
  }

  private async send(phase: Sending): Promise<void> {
    const { host, leadership } = this
    const { ledger, transact } = host
    let before: Partial<Row>
    let mustRest = false
    await transact(() => {
      const item = leadership.confirm() ? this.sendable() : undefined
      if (!item || ledger.failIfOrphan(item)) return
      const { attempts, sentAt, status } = (phase.item = item).row
      // If it is marked as sending, the tab that marked it never heard back.
      const isUnanswered = item.row.isUnanswered || status === 'sending'
      before = { attempts, sentAt, status }
      ledger.change(item, { status: 'sending', attempts: attempts + 1, sentAt: sentAt ?? Date.now(), isUnanswered })
    })
    const item = phase.item!
    const result = item && (await this.attempt(item, phase))
    if (result?.error) {
      await transact(() => {
        if (!isWaiting(item) || !leadership.confirm()) return
        if (result.aborted) ledger.change(item, phase.hasGoneOut ? { status: 'queued', isUnanswered: true } : before)
        else mustRest = this.fail(item, result.error as FetchError)
      })
    } else if (result) await this.deliver(item, result)
    // Only now, since the transaction can outlast a short wait.
    this.phase = undefined
    if (mustRest) this.rest(item, backoff(item.row.attempts, 300, 0.75, 1))
    host.refresh()
  }

  private attempt(item: Item, phase: Sending): Promise<Outcome> {
    const { host, leadership } = this
    this.wasResumed = false
    return new Promise((resolve) => {
      const update = host.calls.describe(item, true)
      if (update instanceof Error) return resolve({ error: update })
      const shown = host.display.shown.get(item)?.job
      const error = abortError(update.call.label)
      const cancel = (phase.cancel = () => (stop?.(error), resolve({ error, aborted: true })))
      const confirm = (): void => {
        if (host.maySend(leadership.owner) && leadership.isLeader && !shown!.ended)
          return void (phase.hasGoneOut = true)
        cancel()
        throw error
      }
      let stop: Cancel | undefined = undefined
      // A job of its own: a reset ends the one that is shown, but a request that is out then still gets its answer.
      if (shown) stop = update.call.start({ ...shown, confirm, announced: true }, resolve)
      else cancel()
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
    void host.transact()
  }

  /** Returns whether to back off. */
  private fail(item: Item, error: FetchError): boolean {
    const { ledger, display, maxAttempts } = this.host
    const fields = afterFailure(error, item.row, maxAttempts)
    const job = display.shown.get(item)?.job
    this.refusals = fields.isPaused ? this.refusals + 1 : 0
    // Only once, since a handler that resets on every 401 must not make a loop.
    if (this.wasResumed && this.refusals === 1) fields.isPaused = false
    ledger.fail(item, error, fields)
    if (job && isWaiting(item)) setBack(job, error)
    // After a 401 the app says when to go on, unless that has failed twice already.
    return isWaiting(item) && (!this.refusals || this.refusals > 2)
  }
}
