// Transactions on a storage of text, such as `localStorage`.
//
// A lock keeps tabs from writing at once, but each tab has its own copy of `localStorage`, which lags:
//
//   A: lock ── writes revision 8 ── unlock
//   B:                                lock ── still reads 7 ── would write another 8, over A's item
//
// So a tab also takes a lock named after the revision that it reads, and keeps that for a while if it writes. B then
// finds "7" taken, and waits until it can see what came after.

import { inBackground } from '../base/timer'
import { afterLongWait, on, watchPage } from '../tabs'
import type { Head } from './format'
import type { ItemStorage, Place, Work } from './storage'
import type { OutboxStorage } from './types'

/** A step that takes longer than this, in ms, may have been slept through. */
const PAUSE = 300
/** How long a revision that has been replaced stays locked, in ms. */
const MAX_LAG = 10_000

/** Ends a try that has to be made again. */
const AGAIN = {}

/** Without locks, the last transaction on each storage. An outbox that is removed may still be writing as the next starts. */
const lastOn = /*#__PURE__*/ new WeakMap<OutboxStorage, Promise<unknown>>()

export function textStorage(name: string, storage: OutboxStorage, locks: LockManager | undefined): ItemStorage {
  const keyOf = (place: Place): string => (place === 'head' ? name : `${name}:${place}`)
  /** Gives up the wait for a lock, which a sleeping page would be granted and never release. */
  let stopAsking: (() => void) | undefined
  let wake: (() => void) | undefined
  /** Lets go of the lock on a revision that this tab has replaced, by its name. */
  const replaced = new Map<string, () => void>()
  const page = watchPage((isAwake) => {
    if (isAwake) return wake?.()
    stopAsking?.()
    // A page that holds a lock is kept out of the back/forward cache.
    replaced.forEach((release) => release())
  })

  async function read(place: Place): Promise<unknown> {
    const text = await storage.getItem(keyOf(place))
    try {
      return typeof text === 'string' ? JSON.parse(text) : undefined
    } catch {
      return null
    }
  }

  async function readRevision(): Promise<string> {
    const head = (await read('head')) as Head | undefined
    return `${name} revision ${head?.id} ${head?.revision}`
  }

  /** `confirm` throws if the transaction must not go on. Returns whether anything was written. */
  async function run(work: Work, confirm?: () => Promise<void>): Promise<boolean> {
    const writes = await work((place) => read(place).finally(confirm))
    for (const [place, value] of writes) {
      await confirm?.()
      await (value ? storage.setItem(keyOf(place), JSON.stringify(value)) : storage.removeItem(keyOf(place)))
    }
    return writes.some(([place]) => place === 'head')
  }

  /** Resolves with the way to release the lock. After a long wait it is taken from its holder, who may have stopped. */
  function acquire(lock: string, onStolen?: () => void): Promise<() => void> {
    return new Promise((resolve, reject) => {
      const asking = new AbortController()
      const end = (reason: unknown): void => {
        stopWaiting()
        asking.abort()
        reject(reason)
      }
      const ask = (options: LockOptions): void => {
        const hold = (): unknown =>
          options.signal?.aborted ||
          new Promise<void>((release) => {
            stopWaiting()
            stopAsking = undefined
            // A holder that is only slow gets a moment to hear of it.
            if (options.steal) inBackground(() => resolve(release), PAUSE)
            else resolve(release)
          })
        locks!.request(lock, options, hold).catch((error: Error) => {
          if (error.name !== 'AbortError') end(error)
          else if (!options.signal?.aborted) onStolen?.()
        })
      }
      const stopWaiting = afterLongWait(() => {
        asking.abort()
        stopAsking = undefined
        ask({ steal: true })
      })
      stopAsking = () => end(AGAIN)
      if (page.isAwake) ask({ signal: asking.signal })
      else end(AGAIN)
    })
  }

  /** Waits until the head that this tab reads is the latest, and holds its lock. */
  async function acquireLatest(): Promise<[revision: string, release: () => void]> {
    const revision = await readRevision()
    // A storage that was wiped or rolled back shows a revision once more.
    replaced.get(revision)?.()
    const granted = acquire(revision)
    const giveUp = stopAsking
    const look = (): void => void readRevision().then((now) => now !== revision && giveUp?.(), giveUp)
    const timer = setInterval(look, 20)
    // A hidden tab's timers are slowed.
    const stopListening = on(globalThis, 'storage', look)
    try {
      return [revision, await granted]
    } finally {
      clearInterval(timer)
      stopListening()
    }
  }

  async function runLocked(work: Work): Promise<void> {
    let isStolen = false
    const unlock = await acquire(`${name} storage`, () => (isStolen = true))
    let steppedAt = Date.now()
    let latest: Awaited<ReturnType<typeof acquireLatest>> | undefined
    try {
      while (!latest) {
        latest = await acquireLatest().catch((error) => {
          if (error !== AGAIN || !page.isAwake || isStolen) throw error
          return undefined
        })
      }
      const [revision, release] = latest
      const confirm = async (): Promise<void> => {
        const mayHaveSlept = Date.now() - steppedAt > PAUSE
        // A tab that has just woken has yet to hear of a theft, and of the thief's writes.
        if (mayHaveSlept) await new Promise<void>((resolve) => inBackground(resolve, PAUSE / 10))
        if ((mayHaveSlept && (await readRevision()) !== revision) || isStolen) throw AGAIN
        steppedAt = Date.now()
      }
      if (await run(work, confirm)) {
        const forget = (): void => void (replaced.delete(revision), release())
        latest = undefined
        replaced.set(revision, forget)
        inBackground(forget, MAX_LAG)
      }
    } finally {
      latest?.[1]()
      unlock()
    }
  }

  return {
    isShared: !!locks,
    close: page.stop,
    async transact(work) {
      if (!locks) {
        const own = Promise.resolve(lastOn.get(storage)).then(() => run(work))
        lastOn.set(
          storage,
          own.catch(() => {}),
        )
        return void (await own)
      }
      for (;;) {
        if (!page.isAwake) await new Promise<void>((resolve) => (wake = resolve))
        try {
          return await runLocked(work)
        } catch (error) {
          if (error !== AGAIN) throw error
        }
      }
    },
  }
}
