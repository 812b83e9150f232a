// The end of an item that the server has applied, in the tab that sent it and in the others.

import { tick } from '../base/clock'
import { safely } from '../base/errors'
import { abortOutcome } from '../cache/job'
import type { Entry, Outcome } from '../cache/model'
import type { ResponseMeta } from '../http/options'
import type { Fate } from './head'
import { DISCARDED, type Item, type Row } from './item'
import { type Findings, pack, unpack } from './packing'
import type { Queue } from './queue'
import type { Ending, QueuedUpdate } from './queued-update'

/** A 2xx, on its way to another tab. */
export interface Answer {
  data: unknown
  status: number
  headers: [string, string][]
}

/** How many ticks a run waits for an answer that another tab has had. */
const ANSWER_TICKS = 3
const MAX_REMEMBERED = 1000

export class Deliveries {
  /** Those whose change is not yet in the cache's stored copy. They cover what is restored meanwhile. */
  private readonly unsaved = new Map<Item, QueuedUpdate | undefined>()
  private readonly answers = new Map<string, Answer>()
  /** Items that have gone from storage before their answer has come over the channel, with the ticks that are left. */
  readonly awaited = new Map<Item, number>()
  private readonly concluded = new Set<string>()

  constructor(private readonly queue: Queue) {}

  get hasUnsaved(): boolean {
    return this.unsaved.size > 0
  }

  isSaving(owner: string): boolean {
    for (const { row, slot } of this.unsaved.keys()) if (row.owner === owner && slot !== undefined) return true
    return false
  }

  /**
   * In the sender's transaction. The callbacks come first and the cache's stored copy next, so that a crash before the
   * item is deleted only repeats something.
   */
  deliver(item: Item, ending: Ending, { data, meta }: Outcome): void {
    const { queue } = this
    const { ledger, users, tabs } = queue
    const { row } = item
    const { realId } = ending
    const { status, headers } = meta as ResponseMeta
    const answer: Answer = { data, status, headers: [...headers] }
    const followers = [...users.family(item)].slice(1).filter((user) => user.uses!.has(row.id))
    item.isGone = true
    ledger.touch(item)
    const remove = (): void => {
      const fate: Fate = [row.id, pack(realId ?? null)]
      const found: Findings = {}
      const packed = ledger.head.hasListener && safely(() => pack(answer, found))
      if (packed && !found.isInexact && !found.hasBytes) fate.push(packed)
      tabs.post({ delivered: item.isVolatile ? { ...row, request: undefined } : row, answer })
      ledger.remove(item, queue.calls.idOf(item) || fate[2] ? fate : undefined)
      for (const user of followers) if (!user.isGone && !users.failIfOrphan(user)) ledger.put(user, {})
    }
    this.end(item, { ...ending, isSender: true }, (isLate) => (isLate ? void ledger.transact(remove) : remove()))
  }

  private end(item: Item, ending: Ending, then?: (isLate: boolean) => void): void {
    const { cache, users } = this.queue
    this.unsaved.set(item, item.update)
    item.update?.finish(ending)
    if (ending.realId !== undefined) users.translate(item.row.id, ending.realId)
    const saves = [...cache.extensions].map((extension) => extension.save?.()).filter(Boolean)
    const done = (): void => {
      this.unsaved.delete(item)
      then?.(saves.length > 0)
    }
    if (saves.length) void Promise.all(saves).then(done)
    else done()
  }

  /** An item has left storage. */
  conclude(item: Item): void {
    const { queue, answers, awaited, concluded } = this
    const { id } = item.row
    const { update } = item
    const [, fate, stored] = queue.ledger.fates.get(id) ?? []
    const answer = answers.get(id) ?? (unpack(stored) as Answer | undefined)
    concluded.add(id)
    if (concluded.size > MAX_REMEMBERED) concluded.delete(concluded.values().next().value!)
    answers.delete(id)
    const realId = queue.users.realId(id)
    const isCaller = !!item.caller?.onEnd
    const isShown = update && !update.job.ended
    if (isShown && fate !== false && !answer && isCaller && queue.tabs.isOpen) {
      if (!awaited.has(item)) awaited.set(item, ANSWER_TICKS)
      if (awaited.get(item)) return
    }
    awaited.delete(item)
    if (!isShown) return void (realId === undefined || this.unsaved.has(item) || queue.users.translate(id, realId))
    if (fate === false) return update.finish(abortOutcome(update.job.call.label, DISCARDED))
    if (!answer) return this.end(item, { data: null, isDelivered: true, realId })
    const outcome = { data: answer.data, meta: { status: answer.status, headers: new Headers(answer.headers) } }
    queue.calls.check(item, outcome, (ending) => this.end(item, { ...ending, realId }), !isCaller)
  }

  /** Another tab is about to delete a row. Storage must confirm that, before anything is made of it. */
  hear(row: Row, answer: Answer, from: string): void {
    const { queue } = this
    const { ledger } = queue
    const waiting = [...this.awaited.keys()].find((item) => item.row.id === row.id)
    if (waiting || !this.concluded.has(row.id)) this.answers.set(row.id, answer)
    void ledger.transact(() => {
      if (from !== ledger.head.id) return void this.answers.delete(row.id)
      if (waiting) return ledger.touch(waiting)
      if (this.concluded.has(row.id) || ledger.items.has(row.id)) return
      if ([...ledger.touched].some((item) => item.row.id === row.id)) return
      // It came and went between two looks at the storage.
      const order = (queue.next(row.owner)?.order ?? tick()) - 0.5
      ledger.touch({ row, order, isGone: true, isNews: true })
    })
  }

  tick(): void {
    for (const [item, ticks] of this.awaited) {
      this.awaited.set(item, ticks - 1)
      this.queue.ledger.touch(item)
    }
  }

  restored(entry: Entry): void {
    for (const update of this.unsaved.values()) if (update?.isDelivered) update.restored(entry)
  }
}
