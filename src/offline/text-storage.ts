// Transactions on a storage of text, such as `localStorage`.
//
// A lock keeps tabs from writing at once, but each tab has its own copy of `localStorage`, which lags:
//
//   A: lock -- writes revision 8 -- unlock
//   B:                                lock -- still reads 7 -- would write another 8, over A's item
//
// So a tab also takes a lock named after the revision that it reads, and keeps that for a while if it writes. B then
// finds "7" taken, and waits until it can see what came after.

import { inBackground } from '../base/timer'
import { afterLongWait, on } from '../tabs'
import type { Head } from './format'
import type { ItemStorage, Place, Work } from './storage'
import type { OutboxStorage } from './types'

/** A step that takes longer than this, in ms, may have been slept through. */
const PAUSE = 300
/** How long a revision that has been replaced stays locked, in ms. */
const MAX_LAG = 10_000
/** Ends a try that has to be made again. */
const AGAIN = {}

const pause = (ms: number): Promise<void> => new Promise((resolve) => inBackground(resolve, ms))

/** Without locks, the last transaction on each storage. An outbox that was removed may still be writing. */
const lastOn = /*#__PURE__*/ new WeakMap<OutboxStorage, Promise<unknown>>()

export function textStorage(name: string, storage: OutboxStorage, untilAwake: () => unknown): ItemStorage {
  const locks = globalThis.navigator?.locks as LockManager | undefined
  const keyOf = (place: Place): string => (place === 'head' ? name : `${name}:${place}`)
  /** Releases the lock on each revision that this tab has replaced. */
  const replaced = new Map<string, () => void>()
  let asking: AbortController | undefined

  async function read(place: Place): Promise<unknown> {
    const text = await storage.getItem(keyOf(place))
    try {
      return typeof text === 'string' ? JSON.parse(text) : undefined
    } catch {
      return null
    }
  }

  const readRevision = (): Promise<string> =>
    read('head').then((head) => `${name} revision ${(head as Head)?.id} ${(head as Head)?.revision}`)

  /** `confirm` throws if the transaction must not go on. Returns whether there is a new revision. */
  async function run(work: Work, confirm = (): unknown => 0): Promise<boolean> {
    const writes = await work((place) => read(place).finally(confirm))
    for (const [place, value] of writes) {
      await confirm()
      await (value ? storage.setItem(keyOf(place), JSON.stringify(value)) : storage.removeItem(keyOf(place)))
    }
    return writes.some(([place]) => place === 'head')
  }

  /** Gives the way to release the lock. After a long wait it is taken from its holder, who may have stopped. */
  async function acquire(lock: string, onStolen?: () => void, steal?: boolean): Promise<() => void> {
    if (untilAwake()) throw AGAIN
    const own = (asking = new AbortController())
    const { signal } = own
    let isLate = false
    const stopWaiting = afterLongWait(() => (isLate = !steal) && own.abort())
    const release = await new Promise<(() => void) | void>((resolve, reject) => {
      const hold = (): unknown => signal.aborted || new Promise<void>((end) => (stopWaiting(), resolve(end)))
      const fail = (error: Error): unknown =>
        error.name === 'AbortError' ? signal.aborted || onStolen?.() : reject(error)
      signal.addEventListener('abort', () => resolve())
      locks!.request(lock, steal ? { steal } : { signal }, hold).catch(fail)
    }).finally(() => (asking = void stopWaiting()))
    if (!release) return isLate ? acquire(lock, onStolen, true) : Promise.reject(AGAIN)
    // A holder that is only slow gets a moment to hear of the theft.
    if (steal) await pause(PAUSE)
    return release
  }

  /** Waits until the head that this tab reads is the latest, and holds its lock. */
  async function acquireLatest(): Promise<[revision: string, release: () => void]> {
    const revision = await readRevision()
    // A storage that was wiped or rolled back shows a revision once more.
    replaced.get(revision)?.()
    let isWaiting = true
    const look = async (): Promise<unknown> =>
      (await readRevision().catch(String)) !== revision && isWaiting && asking?.abort()
    const timer = setInterval(look, 20)
    // A hidden tab's timers are slowed.
    const stopListening = on(globalThis, 'storage', look)
    const stop = (): void => ((isWaiting = false), clearInterval(timer), stopListening())
    try {
      return [revision, await acquire(revision).finally(stop)]
    } catch (error) {
      if (error !== AGAIN || untilAwake()) throw error
      return acquireLatest()
    }
  }

  async function runLocked(work: Work): Promise<void> {
    let isStolen = false
    const unlock = await acquire(`${name} storage`, () => (isStolen = true))
    let steppedAt = Date.now()
    let latest: [revision: string, release: () => void] | undefined
    try {
      const [revision, release] = (latest = await acquireLatest())
      const confirm = async (): Promise<void> => {
        const mayHaveSlept = Date.now() - steppedAt > PAUSE
        // A tab that has just woken has yet to hear of a theft, and of the thief's writes.
        if (mayHaveSlept) await pause(PAUSE / 10)
        if ((mayHaveSlept && (await readRevision()) !== revision) || isStolen) throw AGAIN
        steppedAt = Date.now()
      }
      if (!(await run(work, confirm))) return
      latest = undefined
      replaced.set(revision, () => (replaced.delete(revision), release()))
      inBackground(replaced.get(revision)!, MAX_LAG)
    } finally {
      latest?.[1]()
      unlock()
    }
  }

  async function transact(work: Work): Promise<unknown> {
    await untilAwake()
    if (locks) return runLocked(work).catch((error) => (error === AGAIN ? transact(work) : Promise.reject(error)))
    const own = (): Promise<boolean> => run(work)
    return lastOn.set(storage, Promise.resolve(lastOn.get(storage)).then(own, own)).get(storage)
  }

  /** A sleeping page would be granted a lock and never release it. One that holds a lock is not cached for going back. */
  const sleep = (): void => (asking?.abort(), replaced.forEach((release) => release()))
  return { isShared: !!locks, transact, sleep }
}
