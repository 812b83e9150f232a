// A slower network, or none, for one client.

import { later } from '../base/timer'
import type { Cache } from '../extend'
import { delayFetch } from '../extend/devtools'
import { isOnline, setAppState } from '../base/page'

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
      const passAll = async (init?: RequestInit): Promise<void> => {
        for (const network of [...networks]) await network.pass(init?.signal)
      }
      if (!current) applied.set(cache, { networks, undo: delayFetch(cache, passAll) })
    } else if (current?.networks.delete(this) && !current.networks.size) {
      current.undo()
      applied.delete(cache)
    }
  }
}
