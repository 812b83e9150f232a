// A slower network, or none, for one client.

import { later } from '../base/timer'
import type { Cache } from '../cache/model'
import type { ClientConfig } from '../cache/options'
import { isOnline, setAppState } from '../base/page'

type Fetch = NonNullable<ClientConfig['fetch']>

/** Whether the app is online is one fact for all clients, so it goes back only when the last panel lets go. */
const outage: { panels: number; stated?: boolean | undefined } = { panels: 0 }

function beginOutage(): void {
  // If the app and the browser disagree, it is because the app has said so.
  if (!outage.panels++) outage.stated = isOnline() === navigator.onLine ? undefined : isOnline()
  setAppState({ online: false })
}

function endOutage(): void {
  if (!--outage.panels) setAppState({ online: outage.stated })
}

/** The conditions that are on for each cache. Two panels on one client share one stand-in for its `fetch`. */
const applied = /*#__PURE__*/ new WeakMap<Cache, { networks: Set<Network>; undo(): void }>()

/** Puts the conditions around a cache's `fetch`, even one that the app configures meanwhile. Returns the undo. */
function intercept(cache: Cache, networks: Set<Network>): () => void {
  let own = cache.config
  const fetch: Fetch = async (input, init) => {
    for (const network of [...networks]) await network.pass(init?.signal)
    const { fetch: send = globalThis.fetch } = own
    return send(input, init)
  }
  let shown = { ...own, fetch }
  Object.defineProperty(cache, 'config', {
    get: () => shown,
    set(config: ClientConfig) {
      own = { ...config, fetch: config.fetch === fetch ? own.fetch : config.fetch }
      shown = { ...own, fetch }
    },
  })
  return () => void Object.defineProperty(cache, 'config', { value: own, writable: true })
}

export class Network {
  /** In ms, before each request. */
  latency = 0
  isOffline = false
  /** Each ends the wait of one delayed request. */
  private readonly delayed = new Set<() => void>()

  constructor(private readonly cache: Cache) {}

  setLatency(ms: number): void {
    this.latency = ms
    this.apply()
    if (!ms) for (const end of this.delayed) end()
  }

  setOffline(isOffline: boolean): void {
    if (isOffline === this.isOffline) return
    this.isOffline = isOffline
    // First, so that the reloads of a reconnect get through.
    this.apply()
    if (isOffline) beginOutage()
    else endOutage()
  }

  stop(): void {
    this.setLatency(0)
    this.setOffline(false)
  }

  /** Settles when a request may go out, or rejects as `fetch` would. */
  async pass(signal: AbortSignal | null | undefined): Promise<void> {
    if (this.latency && !this.isOffline) {
      await new Promise<void>((resolve) => {
        const end = (): void => {
          clearTimeout(timer)
          signal?.removeEventListener('abort', end)
          this.delayed.delete(end)
          resolve()
        }
        const timer = later(end, this.latency)
        signal?.addEventListener('abort', end)
        this.delayed.add(end)
      })
    }
    if (signal?.aborted) throw signal.reason
    if (this.isOffline) throw new TypeError('the devtools are set to offline')
  }

  private apply(): void {
    const { cache } = this
    const current = applied.get(cache)
    if (this.latency || this.isOffline) {
      const networks = (current?.networks ?? new Set<Network>()).add(this)
      if (!current) applied.set(cache, { networks, undo: intercept(cache, networks) })
    } else if (current?.networks.delete(this) && !current.networks.size) {
      current.undo()
      applied.delete(cache)
    }
  }
}
