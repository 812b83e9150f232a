// Loads that a server has begun and not awaited. They travel to the page as promises.

import { safely } from '../base/errors'
import { callOf, invalidate, join, load } from '../cache/load'
import { markRendered } from '../cache/data'
import { infoOf } from '../cache/info'
import { abortJob } from '../cache/job'
import { parseKey } from '../cache/key'
import { park } from '../cache/lifetime'
import type { Cache, Call, Entry } from '../cache/model'
import {
  contentsOf,
  entryForStored,
  isStoredEntry,
  type StoredEntry,
  type StoreOptions,
  toStored,
} from '../cache/stored'

/** A load in flight. Its promise gives `null` if it fails, so that no error of a server's reaches the page. */
export interface PendingEntry extends Pick<StoredEntry, 'key' | 'at' | 'endpoints' | 'normalize'> {
  promise: PromiseLike<StoredEntry | null>
}

export function toPending(entry: Entry, options: StoreOptions): PendingEntry | undefined {
  if (!entry.load || entry.volatile || (options.filter && !options.filter(infoOf(entry)))) return
  const promise = new Promise<StoredEntry | null>((resolve) =>
    join(entry, { waiter: ({ error }) => resolve((!error && safely(() => toStored(entry, options))) || null) }),
  )
  const pending = { key: entry.key, at: Date.now(), endpoints: entry.patterns, normalize: entry.link?.id, promise }
  expect(entry, pending)
  return pending
}

/** The answer may come before or after any part of the page is rendered, so all of it renders as if it had not. */
function expect(entry: Entry, { at }: PendingEntry): void {
  if (!entry.hasData) markRendered(entry, { data: undefined, hasData: false, at })
}

/** When the server handed over each load that has been adopted, by the server's clock. */
const handedOverAt = /*#__PURE__*/ new WeakMap<Call, number>()

/** Makes a server's load the entry's request in flight, which hooks then wait for as for any other. */
export function adopt(cache: Cache, pending: PendingEntry, isStale: boolean | undefined): void {
  const { key, at, promise } = pending
  const entry = entryForStored(cache, pending)
  // An earlier page's load gives way, since its answer may predate a change. The client's own load does not.
  const isBusy = entry.load && (handedOverAt.get(entry.load.job.call) ?? Infinity) >= at
  if (isBusy || (entry.server && entry.server.at > at)) return park(entry)
  const { method, path } = parseKey(key)
  const label = method ? `${method} ${path}` : path

  // It is never announced, as it is no request of this client's.
  const start: Call['start'] = (job, done) => {
    const giveUp = (): void => {
      const call = callOf(entry)
      if (job.ended) return
      if (call) load(entry, call, { reason: 'mount' })
      else abortJob(job)
    }
    Promise.resolve(promise)
      .then((stored) => {
        if (!isStoredEntry(stored)) return giveUp()
        // Data that never becomes whole is always stale, so the page loads it for itself.
        isStale ||= stored.stale
        done(contentsOf(stored))
      })
      .catch(giveUp)
    return undefined
  }
  const adopted: Call = { key, volatile: false, label, type: label, options: {}, start }
  handedOverAt.set(adopted, at)
  expect(entry, pending)
  load(entry, adopted, {
    reason: 'server',
    waiter({ error }) {
      if (isStale && !error) invalidate(entry, 'server')
      park(entry)
    },
  })
}
