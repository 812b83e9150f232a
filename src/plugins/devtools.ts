import type { Plugin } from '../core/client-types'
import type { Cache, Tap } from '../cache/model'
import { cacheOf } from '../core/owner'
import { share } from '../base/share'
import { safely } from '../base/errors'

/** The part of the Redux DevTools extension's API that we use. */
interface Extension {
  connect(options: object): {
    init(state: object): void
    send(action: { type: string }, state: object): void
    unsubscribe?(): void
  }
}

/** A key holds a body or a header only as a digest, and `meta` is left out, so no secret of a request shows. */
function stateOf(cache: Cache): object {
  return Object.fromEntries(
    Array.from(cache.entries.values(), ({ key, data, error, load, stale, holders, layers }) => [
      key,
      {
        data,
        error: error && { name: error.name, message: error.message },
        fetching: !!load,
        stale,
        optimistic: !!layers,
        holders: holders.size,
      },
    ]),
  )
}

/** Shows the actions and the cache in the Redux DevTools extension. Without the extension it does nothing. */
export function devtools(): Plugin {
  return (client) => {
    const extension = (globalThis as { __REDUX_DEVTOOLS_EXTENSION__?: Extension }).__REDUX_DEVTOOLS_EXTENSION__
    if (!extension) return
    const cache = cacheOf(client)
    // Only these features: a cache follows a server, so there is no time to travel to.
    const connection = extension.connect({ name: 'fetchwell', features: { pause: true, export: true } })
    let sent = stateOf(cache)
    connection.init(sent)

    const send = (action: { type: string }): void => connection.send(action, (sent = stateOf(cache)))
    // Writes, patches and collection have no action of their own.
    let isPlanned = false
    const plan = (): void => {
      if (isPlanned) return
      isPlanned = true
      void Promise.resolve().then(() => {
        if (isPlanned && share(sent, stateOf(cache)) !== sent) safely(() => send({ type: 'cache/changed' }))
        isPlanned = false
      })
    }
    const tap: Tap = { changed: plan, removed: plan }
    cache.taps.add(tap)
    const unsubscribe = client.subscribe(send)
    return () => {
      isPlanned = false
      cache.taps.delete(tap)
      unsubscribe()
      connection.unsubscribe?.()
    }
  }
}
