// The changes to one record that the server has not accepted yet.
//
//   the user   save(a)  save(b)  rests     save(c)               rests
//   unsent     a        a b      -         c          c          -
//   in flight  -        -        a b       a b        accepted   c
//
// A body has patches of its own from its first change until its answer, the newest on top. They outlast the patches of
// the update that sends it, so a rollback never reaches the screen.

import { uniqueId } from '../base/clock'
import { isHidden, listen } from '../base/page'
import { later, type Timer } from '../base/timer'
import type { Run } from '../core'
import {
  abortOutcome,
  type AnyUpdateOptions,
  batch,
  type Cache,
  type Call,
  type Checked,
  clientOf,
  type DefinedEndpoint,
  describeUpdate,
  emit,
  type Entry,
  type HeldPatches,
  holdPatches,
  invalidate,
  isQueued,
  type Job,
  type Linker,
  type Outcome,
  showOptimistic,
  tell,
} from '../extend'
import type { Timing } from './types'

/** Browsers refuse `keepalive` bodies past 64 KiB, counted over all the requests that a page has in flight. */
const MAX_KEEPALIVE = 65_536

/**
 * Another tab writes its new token, and then its reset. The app may hear of the first and unmount the form before the
 * second can be seen, so a flush that closely follows another tab's write waits this many ms.
 */
const RESET_WAIT = 250

interface Changes {
  body: Record<string, unknown>
  patches?: HeldPatches
  /** The request that would send them. */
  call?: Call
}

interface Send extends Changes {
  run: Run<unknown, Error, unknown>
  keepalive: boolean | undefined
}

/** An error stands for `'error'`. */
export type Status = 'idle' | 'waiting' | 'saving' | 'saved' | Error

export interface Draft {
  /** One for each mounted hook. Flush after removing one, so that the draft is released. */
  listeners: Set<() => void>
  status(): Status
  save(changes: object, options: AnyUpdateOptions & Timing): void
  flush(): Promise<Outcome>
  discard(): void
  /** Hears that an update has ended, before its callbacks and its reloads. */
  ended(job: Job, outcome: Outcome): void
  reset(): void
}

function fitsKeepalive({ jobs }: Cache, own: Call | undefined): boolean {
  const others = [...jobs].map(({ call }) => call).filter((call) => call.options.keepalive)
  return new Blob([own, ...others].map((call) => call?.request?.payload?.body as string)).size <= MAX_KEEPALIVE
}

/** The draft stays in `drafts` until it has neither changes nor listeners. */
export function createDraft(
  cache: Cache,
  endpoint: DefinedEndpoint,
  drafts: Map<string, Draft>,
  record: string,
): Draft {
  const client = clientOf(cache)
  const label = endpoint.definition.source as string
  const listeners = new Set<() => void>()
  /** Newest first. There are several only if an outbox has them, which sends one at a time. */
  let sends: Send[] = []
  /** An outbox keeps these as failed items. An abort discards one, once its changes have gone again or been given up. */
  let failed: Send['run'][] = []
  /** Those who wait for the next send, which is due if there are any. */
  const flushes: ((outcome: Outcome | Promise<Outcome>) => void)[] = []
  let unsent: Changes | undefined
  /** Why the unsent changes have not been accepted, if they have been tried. */
  let failure: Error | undefined
  /** The status when nothing is unsent or in flight. */
  let atRest: 'idle' | 'saved' = 'idle'
  /** Those of the hook that saved last. */
  let options: AnyUpdateOptions
  let restTimer: Timer | undefined
  let limitTimer: Timer | undefined
  /** When another tab last wrote to `localStorage`. */
  let storedAt = NaN

  const inFlight = (): Send | undefined => sends.find(({ run }) => !isQueued(cache, run.requestId))
  const page = { onPageEvent: (type: string) => (type === 'online' ? failure : isHidden()) && flush() }

  function changed(): void {
    const isBusy = !!(unsent || sends[0])
    listen('online', page, isBusy)
    listen('visibilitychange', page, isBusy)
    // Firefox drops a request that a closing tab makes in `pagehide`, and phones may send no `beforeunload`.
    for (const type of ['beforeunload', 'pagehide', 'storage'])
      globalThis[isBusy ? 'addEventListener' : 'removeEventListener']?.(type, onWindowEvent)
    if (!unsent) for (const run of failed.splice(0)) run.abort()
    if (!isBusy && !listeners.size) drafts.delete(record)
    listeners.forEach(tell)
  }

  /** Makes the reloads that some patches have held back, unless the end of their update makes them first. */
  function reload(due: Set<Entry> | undefined): void {
    void Promise.resolve().then(() => due?.forEach((entry) => entry.stale && !entry.load && invalidate(entry)))
  }

  /** Call it in a batch, so that nobody sees the old patches and the new ones together. */
  function setUnsent(body: Changes['body']): void {
    let patches = holdPatches(cache, { label, params: options.params, coversLater: true, admits: () => true })
    unsent = { ...unsent, body }
    try {
      const update = describeUpdate(cache, { client, source: endpoint, options, input: { body }, appliesInput: true })!
      showOptimistic(update, uniqueId(), patches)
      unsent.call = update.call
      ;[unsent.patches, patches] = [patches, unsent.patches!]
    } catch {
      // The send fails in the same way, and reports it. Until then the old patches stay.
    }
    reload(patches?.lift())
  }

  /** Takes the unsent changes away. `end` sends them or gives them up, and its outcome is that of their flushes. */
  function endWait(end: () => Outcome | Promise<Outcome>): void {
    const waiting = flushes.splice(0)
    clearTimeout(restTimer)
    clearTimeout(limitTimer)
    unsent = failure = limitTimer = undefined
    atRest = 'idle'
    const outcome = end()
    for (const resolve of waiting) resolve(outcome)
    changed()
  }

  function sendIfDue(isLeaving?: boolean): void {
    // Another tab may have changed the user. The reset that follows from this drops the changes.
    if (flushes[0]) emit(cache, 'sending')
    if (!flushes[0] || inFlight()) return changed()
    const { body, patches, call } = unsent!
    const keepalive =
      call?.options.keepalive ?? (((isLeaving || isHidden()) && fitsKeepalive(cache, call)) || undefined)
    // Only the newest value of a field may come back after a failure.
    for (const send of sends) for (const name in body) delete send.body[name]
    endWait(() => {
      const run = client.run(endpoint({ body }) as never, { ...options, keepalive } as never)
      sends = [{ body: { ...body }, patches, run, keepalive }, ...sends]
      // An update that cannot be sent has no job, and so no `ended` event.
      void run.then((outcome) => ended(run, outcome))
      return run
    })
  }

  function flush(isLeaving?: boolean): Promise<Outcome> {
    return new Promise((resolve) => {
      if (unsent) flushes.push(resolve)
      else resolve(sends[0]?.run ?? { aborted: false })
      // The app's own listener may come before this one, and unmount the form while the event is being dispatched.
      const followsWrite = globalThis.event?.type === 'storage' || Date.now() - storedAt < RESET_WAIT
      if (followsWrite && !isLeaving) later(sendIfDue, RESET_WAIT)
      else sendIfDue(isLeaving)
    })
  }

  function ended({ requestId, call, startedAt }: Partial<Job>, { error, aborted, received }: Checked): void {
    const send = sends.find(({ run }) => run.requestId === requestId)
    if (!send) return
    const { body, patches, run } = send
    sends = sends.filter(({ run }) => run.requestId !== requestId)
    batch(() => {
      if (!error) atRest = 'saved'
      // An abort gives the changes up, as when an outbox's item is discarded or its owner has changed.
      else if (!aborted) {
        failed.push(run)
        if (Object.keys(body)[0]) {
          setUnsent({ ...body, ...unsent?.body })
          failure = error
        }
      }
      reload(patches?.[error ? 'lift' : 'keep']())
      // The update's own patches lay over these, so they have only now been kept, and over the entities of its answer.
      if (received) (call!.options.normalize as Linker | undefined)?.absorb(cache, received, startedAt!)
    })
    // After the callbacks of this send, which may prepare the next.
    void Promise.resolve().then(() => sendIfDue())
  }

  function onWindowEvent({ type }: Event): void {
    if (type === 'storage') return void (storedAt = Date.now())
    // No answer will come, and only `keepalive` outlives the page. So one last request replaces the one in flight.
    const send = inFlight()
    if (send && (unsent || !send.keepalive)) {
      ended(send.run, { error: Error() })
      send.run.abort()
    }
    void flush(true)
  }

  function discard(): void {
    reload(unsent?.patches?.lift())
    for (const send of sends) send.body = {}
    endWait(() => abortOutcome(label))
  }

  const draft: Draft = {
    listeners,
    status: () => failure ?? (sends[0] ? 'saving' : unsent ? 'waiting' : atRest),
    save(changes, { wait = 500, maxWait = 5000, ...rest }) {
      options = rest
      failure = undefined
      clearTimeout(restTimer)
      restTimer = later(flush, wait)
      limitTimer ??= later(flush, maxWait)
      batch(() => setUnsent({ ...unsent?.body, ...changes }))
      changed()
    },
    flush,
    discard,
    ended,
    reset() {
      // The failed items of an outbox stay with their owner.
      failed = []
      sends = []
      discard()
    },
  }
  drafts.set(record, draft)
  return draft
}
