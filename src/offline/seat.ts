// Which tab sends one owner's items. The token in storage decides. A Web Lock only tells the next tab at once when the
// sender has closed, and a sender that stays silent, as a frozen tab does, is replaced without it.

import { uniqueId } from '../base/clock'
import type { Ledger } from './ledger'

export const TICK = 1000

/** How many ticks without a sign of life a sender is allowed. Ticks, since a hidden tab's timers are slowed. */
export const PATIENCE = 4

export interface SeatHost {
  ledger: Ledger
  locks: LockManager | undefined
  key: string
  /** Without locks, how many ticks to wait for a sender that was there before this tab, and may be long gone. */
  firstPatience: number
}

export class Seat {
  private token: string | undefined
  /** The token that this tab took the seat from. It is still in storage if that cannot be written. */
  private replaced: string | undefined
  /** This tab's wish for the seat. Aborting it gives up the lock, or the wait for it. */
  private wish: AbortController | undefined
  private isClaiming = false
  private watched: { token: string | undefined; patience: number }

  constructor(
    private readonly host: SeatHost,
    private readonly owner: string,
    inherited: string[],
  ) {
    const isInherited = inherited.includes(this.holder!)
    this.watched = { token: this.holder, patience: isInherited && !host.locks ? host.firstPatience : PATIENCE }
  }

  get holder(): string | undefined {
    return this.host.ledger.head.senders.find(([owner]) => owner === this.owner)?.[1]
  }

  /** As far as the last transaction knew. */
  get isHeld(): boolean {
    const { token, holder } = this
    return !!token && (!holder || holder === token || holder === this.replaced)
  }

  get isWanted(): boolean {
    return !!this.wish
  }

  /** For use in a transaction, before anything that only the sender may do. */
  confirm(): boolean {
    if (this.isHeld && this.holder !== this.token) this.store(this.token)
    return this.isHeld
  }

  want(isWanted: boolean): void {
    if (!isWanted || (this.token && !this.isHeld)) this.leave()
    if (!isWanted || this.token) return
    if (this.watched.token !== this.holder) this.hear()
    if (!this.wish) this.queueUp(false)
    const { token, patience } = this.watched
    if (patience <= 0 || (!token && !this.host.locks)) this.claim(() => this.holder === token, true)
  }

  /** The sender is alive. */
  hear(): void {
    this.watched = { token: this.holder, patience: PATIENCE }
  }

  tick(): void {
    this.watched.patience--
  }

  leave(): void {
    const { token, wish } = this
    if (!wish) return
    this.token = this.wish = undefined
    this.hear()
    if (!token) return wish.abort()
    void this.host.ledger.transact(() => this.holder === token && this.store(undefined)).then(() => wish.abort())
  }

  private store(token: string | undefined): void {
    const { ledger } = this.host
    const senders = ledger.head.senders.filter(([owner]) => owner !== this.owner)
    ledger.setHead({ senders: token ? [...senders, [this.owner, token]] : senders })
  }

  private queueUp(steal: boolean): void {
    const { locks, key } = this.host
    this.wish?.abort()
    const wish = (this.wish = new AbortController())
    const { signal } = wish
    const hold = (): Promise<unknown> | undefined => {
      if (signal.aborted) return
      if (!steal) this.claim(() => true, false)
      return new Promise((resolve) => signal.addEventListener('abort', resolve))
    }
    // If the lock is stolen, the thief has written its token first, and the next transaction finds that.
    locks?.request(`${key} sender ${this.owner}`, steal ? { steal } : { signal }, hold).catch(() => {
      if (this.wish === wish) void this.host.ledger.transact()
    })
  }

  private claim(mayTake: () => boolean, steal: boolean): void {
    const { wish } = this
    const { ledger } = this.host
    if (steal && this.isClaiming) return
    this.isClaiming = true
    void ledger.transact(() => {
      this.isClaiming = false
      if (this.wish !== wish || this.token || !mayTake()) return
      this.replaced = this.holder
      if (this.replaced) ledger.distrust()
      this.store((this.token = uniqueId()))
      if (steal) this.queueUp(true)
    })
  }
}
