import type { Plugin } from '../client/client-types'
import { invalidate } from '../cache/load'
import type { Cache, Selector, Extension } from '../cache/model'
import { cacheOf } from '../client/owner'
import { isServer } from '../base/runtime'
import { emit } from '../cache/notify'
import { match } from '../cache/target'
import { safely } from '../base/errors'

type Message = { invalidate?: Selector[]; reset?: { refetch?: boolean } }

/** A function cannot be sent, so a predicate travels as the keys that it picks here. */
function portable(cache: Cache, selectors: Selector[]): Selector[] {
  return selectors.flatMap<Selector>((selector) =>
    'find' in selector || 'test' in selector ? Array.from(match(cache, [selector]), ({ key }) => ({ key })) : selector,
  )
}

/**
 * Passes invalidations and `reset` on to the app's other tabs. On a server, or without `BroadcastChannel`, it does
 * nothing.
 * @example
 * client.use(syncTabs())
 */
export function syncTabs(): Plugin {
  return (client) => {
    // A server has one too, and there it would join the clients of different visitors.
    if (typeof BroadcastChannel === 'undefined' || isServer()) return
    const cache = cacheOf(client)
    const channel = new BroadcastChannel('fetchwell')
    let isEcho = false

    const post = (describe: () => Message): void => void (isEcho || safely(() => channel.postMessage(describe())))
    const extension: Extension = {
      invalidated: (selectors) => selectors.length && post(() => ({ invalidate: portable(cache, selectors) })),
      reset: (options) => post(() => ({ reset: options })),
    }
    channel.onmessage = ({ data }: MessageEvent<Message | null>) => {
      isEcho = true
      safely(() => {
        if (data?.reset) client.reset(data.reset)
        if (!data?.invalidate) return
        emit(cache, 'invalidated', data.invalidate)
        for (const entry of match(cache, data.invalidate)) invalidate(entry)
      })
      isEcho = false
    }
    // An open channel would keep a test run alive.
    ;(channel as { unref?(): void }).unref?.()
    cache.extensions.add(extension)
    return () => {
      cache.extensions.delete(extension)
      channel.close()
    }
  }
}
