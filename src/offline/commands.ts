// What the app can do to items. Each change shows at once, and is then stored.

import { uniqueId } from '../base/clock'
import { abortOutcome } from '../cache/job'
import { batch } from '../cache/notify'
import { isWaiting, type Item } from './item'
import type { Queue } from './queue'

/** Makes a change now, and again on the latest state, of which this tab may not know all yet. */
function change({ ledger }: Queue, work: () => void): void {
  work()
  void ledger.transact(work)
}

function find(queue: Queue, id: string): Item | undefined {
  const item = queue.ledger.items.get(id)
  return item && !item.isGone && queue.isOwner(item.row.owner) ? item : undefined
}

export function discard(queue: Queue, id: string, reason: string | undefined): void {
  const first = find(queue, id)
  if (!first) return
  change(queue, () => {
    const family = [...queue.users.family(first)].filter(({ isGone }) => !isGone)
    for (const item of family) queue.ledger.remove(item, [item.row.id, false])
    batch(() => family.reverse().forEach(({ update }) => update?.finish(abortOutcome(update.job.call.label, reason))))
  })
  queue.refresh()
}

export function retry(queue: Queue, id: string): void {
  const first = find(queue, id)
  if (!first || isWaiting(first) || !queue.calls.knows(first)) return
  for (const item of queue.users.family(first)) {
    if (isWaiting(item)) continue
    // A server that remembers its refusal under the old key would only repeat it.
    const anew = item.row.isRefused && { key: uniqueId(), sentAt: undefined, isUnanswered: false, isRefused: false }
    queue.ledger.put(item, { status: 'queued', attempts: 0, strikes: 0, error: undefined, ...anew })
  }
  void queue.ledger.transact()
  queue.refresh()
}

/** Ends the pause after a 401, for the owners that `picks`. */
export function unpause(queue: Queue, picks: (owner: string) => boolean): void {
  const { ledger, calls } = queue
  queue.resumes++
  change(queue, () => {
    for (const item of ledger.attempted)
      if (item.row.isPaused && calls.knows(item) && picks(item.row.owner)) ledger.put(item, { isPaused: false })
  })
}

export function resume(queue: Queue): void {
  unpause(queue, (owner) => queue.isOwner(owner))
  queue.onPageEvent()
  queue.refresh()
}
