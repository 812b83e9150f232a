import { safely } from '../base/errors'
import { isServer } from '../base/runtime'
import { perObject } from '../base/weak'
import type { Client, Plugin, Target } from '../core'
import { cacheOf, extend } from '../extend'
import type { Cancel, PlainSelector, RepeatOptions, Selectable, Selector } from '../extend'
import { followSession, openChannel, type Reset, sessions } from '../tabs'

/**
 * Tabs of earlier releases post and read these too. Their resets have no `id`.
 * @external
 */
interface Message {
  invalidate?: PlainSelector[]
  reset?: Partial<Reset>
}

function targetOf(selector: Selector): Target {
  return { toSelector: () => selector } satisfies Selectable as never
}

/** A function cannot be sent, so a predicate travels as the keys that it picks here. */
function portable(client: Client, selectors: Selector[]): PlainSelector[] {
  return selectors.flatMap<PlainSelector>((selector) =>
    'find' in selector || 'test' in selector
      ? client.entries(targetOf(selector)).map(({ key }) => ({ key }))
      : selector,
  )
}

function start(client: Client): (() => void) | undefined {
  const channel = openChannel<Message>('fetchwell', (message) =>
    safely(() => {
      if (message.reset) session.hear(message.reset)
      if (message.invalidate) void client.invalidate(message.invalidate.map(targetOf), { local: true })
    }),
  )
  if (!channel) return
  const session = followSession((refetch) => client.reset({ refetch, isRepeat: true } as RepeatOptions))
  sessions.set(client, session)

  const stop = extend(cacheOf(client), {
    invalidated(selectors, isLocal) {
      if (selectors.length && !isLocal) safely(() => channel.post({ invalidate: portable(client, selectors) }))
    },
    reset({ refetch }) {
      if (!session.repeating) channel.post({ reset: { refetch, id: session.write(refetch) } })
    },
    sending: () => void session.catchUp(),
    attempt: (next, job) => (done) => {
      let cancel: Cancel | undefined
      let isCancelled = false
      const begin = (): void => {
        if (isCancelled) return
        const wait = session.catchUp()
        try {
          // It aborts a job from before a reset. A task may send by its own means, where nothing else would.
          job?.confirm()
        } catch {
          return
        }
        if (wait) void wait.then(begin)
        else cancel = next(done)
      }
      begin()
      return (reason) => {
        isCancelled = true
        cancel?.(reason)
      }
    },
  })
  return () => {
    stop()
    sessions.delete(client)
    session.stop()
    channel.close()
  }
}

/** Two on one client would take each other for another tab, so they share one channel. */
const usesOf = /*#__PURE__*/ perObject((_: Client): { count: number; stop?: () => void } => ({ count: 0 }))

/**
 * Passes invalidations and `reset` on to the app's other tabs. A tab that slept through a reset forgets before it sends
 * or stores anything. On a server, or without `BroadcastChannel`, it does nothing.
 * @example
 * client.use(syncTabs())
 */
export function syncTabs(): Plugin {
  return (client) => {
    // A server has channels too, and there one would join the clients of different visitors.
    if (isServer()) return
    const uses = usesOf(client)
    if (!uses.count++) uses.stop = start(client)
    return () => void (--uses.count || uses.stop?.())
  }
}
