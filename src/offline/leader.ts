// Which tab sends one owner's items. The token in storage decides. A Web Lock only tells the next tab at once when the
// leader has closed or gone to sleep, and a leader that stays silent is replaced without it.

import { uniqueId } from '../base/clock'
import type { Sync } from './sync'

export const TICK = 1000
/** How many ticks without a sign of life a leader is allowed. Ticks, since a hidden tab's timers are slowed. */
export const PATIENCE = 4

/** Aborting `lock` gives up the lock, or the wait for it. `replaced` is still in storage if that cannot be written. */
type Role =
  | { name: 'candidate'; lock: AbortController }
  | { name: 'leader'; lock: AbortController; token: string; replaced: string | undefined }

export class Leadership {
  /** Unset while this tab has nothing to send. */
  role: Role | undefined
  private watched: { token: string | undefined; beat: number | undefined; patience: number }

  /** `patience` is for the leader that storage names now. */
  constructor(
    private readonly sync: Pick<Sync, 'head' | 'hasRead' | 'mustReadAll' | 'transact' | 'setHead'>,
    private readonly locks: LockManager | undefined,
    private readonly key: string,
    readonly owner: string,
    patience: number,
  ) {
    this.watched = { token: this.stored, beat: sync.head.beat, patience }
  }

  /** The leader's token. */
  get stored(): string | undefined {
    return this.sync.head.senders.find(([owner]) => owner === this.owner)?.[1]
  }

  /** As far as the last transaction knew. */
  get isLeader(): boolean {
    const { role, stored } = this
    return role?.name === 'leader' && (!stored || stored === role.token || stored === role.replaced)
  }

  /** For use in a transaction, before anything that only the leader may do. */
  confirm(): boolean {
    const { role, isLeader } = this
    if (isLeader && role?.name === 'leader' && this.stored !== role.token) this.store(role.token)
    return isLeader
  }

  stand(): void {
    if (this.isLeader) return
    if (this.role?.name === 'leader') this.resign()
    if (this.watched.token !== this.stored) this.hear()
    this.role ??= { name: 'candidate', lock: this.requestLock(false) }
    const { token, patience } = this.watched
    // A tab that has never read storage knows nothing of the leader's items, and would overtake them.
    if (this.locks ? patience <= 0 && this.sync.hasRead : patience <= 0 || !token) this.claim(true)
  }

  /** A page that falls asleep cannot wait for a transaction, and lets go of the lock at once. */
  resign(isAsleep?: boolean): void {
    const { role } = this
    if (!role) return
    const unlock = (): void => role.lock.abort()
    this.role = undefined
    this.hear()
    if (role.name === 'leader') void this.sync.transact(() => this.stored === role.token && this.store()).then(unlock)
    if (role.name !== 'leader' || isAsleep) unlock()
  }

  /** The leader is alive. */
  hear(): void {
    this.watched = { token: this.stored, beat: this.sync.head.beat, patience: PATIENCE }
  }

  /** For use in a transaction. A leader without a channel `beats` in storage. Returns whether it has been silent. */
  tick(beats: boolean): boolean | void {
    const { beat } = this.sync.head
    if (this.confirm()) return beats && this.sync.setHead({ beat: (beat ?? 0) + 1 })
    if (beat !== this.watched.beat) return this.hear()
    this.watched.patience--
    return true
  }

  private store(token?: string): void {
    const senders = this.sync.head.senders.filter(([owner]) => owner !== this.owner)
    this.sync.setHead({ senders: token ? [...senders, [this.owner, token]] : senders })
  }

  private requestLock(steal: boolean): AbortController {
    const lock = new AbortController()
    const { signal } = lock
    const hold = (): Promise<unknown> | undefined => {
      if (signal.aborted) return
      if (!steal) this.claim(false)
      return new Promise((resolve) => signal.addEventListener('abort', resolve))
    }
    // If the lock is stolen, the thief has written its token first, and the next transaction finds that.
    this.locks
      ?.request(`${this.key} sender ${this.owner}`, steal ? { steal } : { signal }, hold)
      .catch(() => void (signal.aborted || this.sync.transact()))
    return lock
  }

  private claim(steal: boolean): void {
    const { role, sync, stored } = this
    void sync.transact(() => {
      const [token, replaced] = [uniqueId(), this.stored]
      if (this.role !== role || role?.name !== 'candidate' || (steal && replaced !== stored)) return
      if (replaced) sync.mustReadAll = true
      if (steal) role.lock.abort()
      this.store(token)
      this.role = { name: 'leader', lock: steal ? this.requestLock(true) : role.lock, token, replaced }
    })
  }
}
