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
import type { Client, Run } from '../core'
import {
  abortOutcome,
  type AnyUpdateOptions,
  batch,
  type Cache,
  cacheOf,
  type Checked,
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

interface Changes {
  body: Record<string, unknown>
  patches?: HeldPatches
  /** The body as it would be sent. */
  encoded?: unknown
}

interface Send extends Changes {
  run: Run<unknown, Error, unknown>
  keepalive: true | undefined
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

function fitsKeepalive({ jobs }: Cache, body: unknown): boolean {
  const others = [...jobs].map(({ call }) => (call.options.keepalive && call.request?.payload?.body) || '')
  return new Blob([body, ...others] as string[]).size <= MAX_KEEPALIVE
}

/** `release` is called when the draft has neither changes nor listeners. */
export function createDraft(client: Client, endpoint: DefinedEndpoint, release: () => void): Draft {
  const cache = cacheOf(client)
  const label = endpoint.definition.source as string
  const listeners = new Set<() => void>()
  /** Oldest first. There are several only if an outbox has them, which sends one at a time. */
  const sends: Send[] = []
  /** An outbox keeps these as failed items. An abort discards one, once its changes have gone again or been given up. */
  const failed: Send['run'][] = []
  /** Those who wait for the next send, which is due if there are any. */
  const flushes: ((outcome: Outcome | Promise<Outcome>) => void)[] = []
  let unsent: Changes | undefined
  /** The status apart from what is unsent or in flight. */
  let last: 'idle' | 'saved' | Error = 'idle'
  /** Those of the hook that saved last. */
  let options: AnyUpdateOptions
  let restTimer: Timer | undefined
  let limitTimer: Timer | undefined

  const hasFailed = (): boolean => typeof last !== 'string'
  const inFlight = (): Send | undefined => sends.find(({ run }) => !isQueued(cache, run.requestId))
  const page = { onPageEvent: (type: string) => (type === 'online' ? hasFailed() : isHidden()) && flush() }

  function changed(): void {
    const isBusy = !!(unsent || sends[0])
    listen('online', page, isBusy)
    listen('visibilitychange', page, isBusy)
    globalThis[isBusy ? 'addEventListener' : 'removeEventListener']?.('pagehide', leave)
    if (!unsent) for (const run of failed.splice(0)) run.abort()
    if (!isBusy && !listeners.size) release()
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
      unsent.encoded = update.call.request!.payload!.body
      ;[unsent.patches, patches] = [patches, unsent.patches!]
    } catch {
      // The send fails in the same way, and reports it. Until then the old patches stay.
    }
    reload(patches?.lift())
  }

  /** The unsent changes have gone out, or have been given up. */
  function endWait(outcome: Outcome | Promise<Outcome>): void {
    clearTimeout(restTimer)
    clearTimeout(limitTimer)
    limitTimer = undefined
    for (const resolve of flushes.splice(0)) resolve(outcome)
    changed()
  }

  function sendIfDue(isLeaving?: boolean): void {
    // Another tab may have changed the user. The reset that follows from this drops the changes.
    if (flushes[0]) emit(cache, 'sending')
    if (!flushes[0] || inFlight()) return changed()
    const { body, patches, encoded } = unsent!
    const keepalive = ((isLeaving || isHidden()) && fitsKeepalive(cache, encoded)) || undefined
    // Only the newest value of a field may come back after a failure.
    for (const send of sends) for (const name in body) delete send.body[name]
    unsent = undefined
    last = 'idle'
    const run = client.run(endpoint({ body, keepalive }) as never, options as never)
    sends.push({ body: { ...body }, patches, run, keepalive })
    // An update that cannot be sent has no job, and so no `ended` event.
    void run.then((outcome) => ended(run, outcome))
    endWait(run)
  }

  function flush(isLeaving?: boolean): Promise<Outcome> {
    return new Promise((resolve) => {
      if (unsent) flushes.push(resolve)
      else resolve(sends[sends.length - 1]?.run ?? { aborted: false })
      sendIfDue(isLeaving)
    })
  }

  function ended({ requestId, call, startedAt }: Partial<Job>, { error, aborted, received }: Checked): void {
    const position = sends.findIndex(({ run }) => run.requestId === requestId)
    if (position < 0) return
    const [{ body, patches, run }] = sends.splice(position, 1)
    batch(() => {
      if (!error) last = hasFailed() ? last : 'saved'
      // An abort gives the changes up, as when an outbox's item is discarded or its owner has changed.
      else if (!aborted) {
        failed.push(run)
        if (Object.keys(body)[0]) {
          setUnsent({ ...body, ...unsent?.body })
          last = error
        }
      }
      reload(patches?.[error ? 'lift' : 'keep']())
      // The update's own patches lay over these, so they have only now been kept, and over the entities of its answer.
      if (received) (call!.options.normalize as Linker | undefined)?.absorb(cache, received, startedAt!)
    })
    // After the callbacks of this send, which may prepare the next.
    void Promise.resolve().then(() => sendIfDue())
  }

  /** No answer will come, and only `keepalive` outlives the page. So one last request replaces the one in flight. */
  function leave(): void {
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
    unsent = undefined
    last = 'idle'
    endWait(abortOutcome(label))
  }

  return {
    listeners,
    status: () => (hasFailed() ? last : sends[0] ? 'saving' : unsent ? 'waiting' : last),
    save(changes, { wait = 500, maxWait = 5000, ...rest }) {
      options = rest
      last = 'idle'
      clearTimeout(restTimer)
      restTimer = later(() => flush(), wait)
      limitTimer ??= later(() => flush(), maxWait)
      batch(() => setUnsent({ ...unsent?.body, ...changes }))
      changed()
    },
    flush,
    discard,
    ended,
    reset() {
      // The failed items of an outbox stay with their owner.
      failed.length = sends.length = 0
      discard()
    },
  }
}
