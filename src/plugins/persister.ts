// When a cache's storage is read, written and emptied. One of these happens at a time, so that a slow write cannot land
// after a logout.

import { messageOf } from '../base/errors'
import { isServer } from '../base/runtime'
import { inBackground, type Timer } from '../base/timer'
import { type Cache, extend, type StoreOptions } from '../extend'
import {
  catchUp,
  type Channel,
  lastReset,
  on,
  openChannel,
  type OpenRecords,
  sessions,
  type Steps,
  watchPage,
} from '../tabs'
import { trackCopies } from './copies'
import { runSteps } from './steps'

interface PersisterOptions extends StoreOptions {
  key: string
  version?: string | number
  maxAge: number
}

/** Exchanges with the storage that are under way. */
interface Work {
  /** Whether another exchange must follow. */
  isDue: boolean
  ended?: Promise<void>
  /** Set when it has waited for the page to wake. */
  wake?(): void
}

/** @external */
interface Message {
  collected: string[]
}

const WRITE_DELAY = 200

/** Returns the way to stop, or nothing if the storage does not exist here. */
export function startPersister(
  client: object,
  cache: Cache,
  open: OpenRecords,
  options: PersisterOptions,
): (() => void) | undefined {
  const { key: name, version } = options
  let hasWarned = false
  function warn(problem: unknown): void {
    if (!hasWarned) console.warn(`fetchwell: persist could not use "${name}": ${messageOf(problem)}`)
    hasWarned = true
  }
  const records = open({
    key: name,
    version,
    warn,
    isFormer: (stored) => stored !== undefined && stored !== lastReset().id,
    usedAt(key) {
      const entry = cache.entries.get(key)
      return entry?.holders.size ? Date.now() + 1 : (entry?.unusedSince ?? 0)
    },
  })!
  if (!records) return

  const copies = trackCopies(cache, options, { keeps: records.keeps, warn, plan })
  const firstEpoch = cache.epoch
  /** With `syncTabs`, the last reset. It is stored with the data, which the next reset makes void wherever it is. */
  let session: number | undefined
  // What is owed besides the changes.
  let wipe: { kept: number | undefined } | undefined
  let restoring: 'first' | 'again' | undefined = 'first'
  let planned: { timer: Timer; stopListening(): void } | undefined
  let running: Work | undefined
  let isAsync = !records.isWhole
  let isStopped = false

  function* read(isWanted: () => boolean): Steps {
    const found = yield* records.read(copies.isOwn)
    // Stopped before the storage had answered: what it holds is neither restored nor overwritten.
    if (isStopped && restoring === 'first') {
      restoring = undefined
      return copies.clear()
    }
    if (!isWanted()) return
    // Only `syncTabs` can tell whether what another tab has stored since a reset is the present user's.
    const restores = !!restoring && !isStopped && (cache.epoch === firstEpoch || sessions.has(client))
    restoring = undefined
    copies.receive(found, restores)
  }

  function* write(isWanted: () => boolean): Steps {
    if (!isWanted() || !copies.hasChanges()) return
    const [changes, collected] = copies.takeChanges()
    yield* records.write(changes, session, isWanted)
    if (collected.length) channel?.post({ collected })
  }

  function* exchange(): Steps {
    const wait = wipe ? undefined : catchUp(client)
    const { epoch } = cache
    const isWanted = (): boolean => !catchUp(client) && cache.epoch === epoch
    if (wipe) {
      const { kept } = wipe
      wipe = undefined
      if (copies.hasChanges() || copies.hasOrders()) running!.isDue = true
      return yield* records.clear(kept)
    }
    if (wait) return void wait.then(flush)
    if (sessions.has(client)) session = lastReset().id
    const hasChanges = copies.hasChanges()
    if (restoring || (records.isWhole && (hasChanges || copies.hasOrders()))) yield* read(isWanted)
    yield* write(isWanted)
    // This read comes second, since a page that is being left has time for one step.
    if (records.isWhole || !copies.hasOrders()) return
    yield* read(isWanted)
    yield* write(isWanted)
  }

  function* work(own: Work): Steps {
    while (own.isDue) {
      // A synchronous storage is done with before the page can stop.
      if (isAsync && !page.isAwake) yield new Promise<void>((resolve) => (own.wake = resolve))
      own.isDue = false
      try {
        yield* exchange()
      } catch (error) {
        warn(error)
        restoring = undefined
        copies.receive([], false)
      }
    }
    running = undefined
    if (!isStopped) return
    page.stop()
    channel?.close()
    records.close?.()
  }

  function flush(): Promise<void> | undefined {
    clearTimeout(planned?.timer)
    planned = void planned?.stopListening()
    if (running) {
      running.isDue = true
      return running.ended
    }
    const own: Work = (running = { isDue: true })
    own.ended = runSteps(work(own))
    isAsync ||= !!own.ended
    return own.ended
  }

  function plan(): void {
    if (planned || isStopped) return
    const flushNow = (): void => void flush()
    // By `pagehide` it is too late for an async storage. A listener that stayed would keep Firefox from caching the page.
    planned = { timer: inBackground(flushNow, WRITE_DELAY), stopListening: on(globalThis, 'beforeunload', flushNow) }
  }

  /** An entry stays stored for as long as any tab has it, so a tab says which it has collected. */
  function listen(): Channel<Message> | undefined {
    if (isServer()) return
    return openChannel(
      `fetchwell persist ${name}`,
      ({ collected }) => Array.isArray(collected) && copies.writeAgain(collected),
    )
  }

  let channel = listen()
  const page = watchPage((isAwake) => {
    if (isAwake) running?.wake?.()
    else if (planned) void flush()
    // A message would throw the page out of the back/forward cache.
    channel = isAwake ? listen() : void channel?.close()
  })
  const stops = [
    on(globalThis.document, 'visibilitychange', () => planned && document.visibilityState === 'hidden' && flush()),
    on(globalThis, 'storage', (event) => {
      const { key, newValue } = event as StorageEvent
      if (key === name) copies.overwritten(!newValue)
    }),
    extend(cache, {
      ...copies.events,
      reset() {
        copies.clear()
        restoring = session = undefined
        // A tab that follows late must leave what the others have stored for the next user.
        wipe = { kept: sessions.get(client)?.repeating?.id }
        void flush()
      },
      // Another tab may have stored entries that this one lacks, and that the caller must change too.
      save() {
        restoring ??= 'again'
        return flush()
      },
    }),
  ]
  void flush()
  return () => {
    for (const stop of stops) stop()
    isStopped = true
    void flush()
  }
}
