import { share } from '../base/share'
import { safely } from '../base/errors'
import { inBackground, type Timer } from '../base/timer'
import type { Plugin } from '../core'
import { cacheOf, type Entry, extend, type Job } from '../extend'

/**
 * The part of the Redux DevTools extension's API that we use.
 * @external
 */
interface ReduxExtension {
  connect(options: object): {
    init(state: object): void
    send(action: { type: string }, state: object): void
    unsubscribe?(): void
  }
}

/** A key holds a body or a header only as a digest, and `meta` is left out, so no secret of a request shows. */
function viewOf({ data, error, load, stale, holders, layers }: Entry): object {
  return {
    data,
    error: error && { name: error.name, message: error.message },
    fetching: !!load,
    stale,
    optimistic: !!layers,
    holders: holders.size,
  }
}

/**
 * The extension serialises every state that it is sent, so the whole cache with each action would cost its size squared.
 * Each message earns the right to send this many entries. Until the cache is paid for, only what changed is sent.
 */
const ENTRIES_PER_MESSAGE = 50

/** How long after a message with a part of the cache the whole of it follows, in ms, unless there is another. */
const QUIET_TIME = 50

const CHANGED = { type: 'cache/changed' }

/**
 * Shows the actions and the cache in the Redux DevTools extension. Without the extension it does nothing.
 * @example
 * client.use(devtools())
 */
export function devtools(): Plugin {
  return (client) => {
    const extension = (globalThis as { __REDUX_DEVTOOLS_EXTENSION__?: ReduxExtension }).__REDUX_DEVTOOLS_EXTENSION__
    if (!extension) return
    const cache = cacheOf(client)
    // Only these features: a cache follows a server, so there is no time to travel to.
    const connection = extension.connect({ name: 'fetchwell', features: { pause: true, export: true } })
    const shown = new Map<string, object>()
    const showAll = (): object => {
      shown.clear()
      for (const [key, entry] of cache.entries) shown.set(key, viewOf(entry))
      return Object.fromEntries(shown)
    }
    connection.init(showAll())

    const touched = new Set<string>()
    let credit = 0
    let catchUp: Timer | undefined

    /** Brings `shown` up to date, and returns the entries that differ. */
    const takeChanges = (): [string, object | undefined][] => {
      const changes: [string, object | undefined][] = []
      for (const key of touched) {
        const entry = cache.entries.get(key)
        const view = entry && share(shown.get(key), viewOf(entry))
        if (view !== shown.get(key)) changes.push([key, view])
        if (view) shown.set(key, view)
        else shown.delete(key)
      }
      touched.clear()
      return changes
    }
    const sendWhole = (action: { type: string }): void => {
      credit = 0
      connection.send(action, showAll())
    }
    const send = (action: { type: string }, changes = takeChanges()): void => {
      clearTimeout(catchUp)
      credit += ENTRIES_PER_MESSAGE
      if (credit + changes.length >= cache.entries.size) return sendWhole(action)
      catchUp = inBackground(() => safely(() => sendWhole(CHANGED)), QUIET_TIME)
      connection.send(action, Object.fromEntries(changes))
    }

    // Writes, patches and collection have no action of their own.
    let isPlanned = false
    const plan = ({ key }: Entry): void => {
      touched.add(key)
      if (isPlanned) return
      isPlanned = true
      void Promise.resolve().then(() => {
        const changes = isPlanned ? takeChanges() : []
        isPlanned = false
        if (changes.length) safely(() => send(CHANGED, changes))
      })
    }
    const touch = ({ entry, call }: Job): void => void touched.add((entry ?? call).key)
    const stopFollowing = extend(cache, { changed: plan, removed: plan, started: touch, ended: touch })
    const unsubscribe = client.subscribe((action) => send(action))
    return () => {
      isPlanned = false
      clearTimeout(catchUp)
      stopFollowing()
      unsubscribe()
      connection.unsubscribe?.()
    }
  }
}
