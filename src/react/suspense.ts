// What the Suspense hooks share.

import { later } from '../base/timer'
import { isFresh, requireOwnClient } from '../cache/cache'
import type { Call } from '../cache/model'
import type { HookOptions } from '../cache/options'
import { causeOfAnswer, extendChain } from '../reads/mount'
import { markRead, suspend, takeOver } from '../reads/suspend'
import type { Kind, Scope } from '../reads/view'
import { type Phase, report } from '../reads/watch'
import { useScope } from './context'
import { Hook, type Render } from './hook'
import { DATA_FIELD } from './tracking'
import { useEarlyEffect } from './use-early-effect'
import { useView } from './use-view'

/** Data that a render waited for must not be stale already when that render commits. */
export const SUSPENDS: Kind = { minStaleTime: 1000 }

/** A wait that a render is suspended for. */
interface Pause {
  /** What it is for: a key that is being debounced, or a dormant phase. */
  subject: unknown
  /** Unset once it is. */
  over: Promise<void> | undefined
  end(): void
}

export class SuspenseHook extends Hook {
  private pause: Pause | undefined

  private pauseFor(subject: unknown, ms?: number): Promise<void> | undefined {
    if (this.pause?.subject !== subject) {
      const pause = (this.pause = { subject } as Pause)
      pause.over = new Promise((resolve) => (pause.end = () => resolve((pause.over = undefined))))
      if (ms) later(pause.end, ms)
    }
    return this.pause!.over
  }

  protected override enter(phase: Phase): void {
    if (this.pause?.subject === this.phase) this.pause.end()
    super.enter(phase)
  }

  /** Call it before the view is read. It gives the cause of an answer that the render has waited for. */
  prepare(view: Render, name: string): number | undefined {
    const { call, cache } = view
    if (!call) return
    requireOwnClient(cache, name)
    const entry = cache.entries.get(call.key)
    // The load that this render waited for is the request that its mount and its new `deps` ask for.
    if (entry?.keepUntil && entry !== this.entry && isFresh(entry, call.options, this.kind.minStaleTime))
      Object.assign(view.binding, { depsChangedAt: 0, wasLoaded: true })
    return entry?.keepUntil ? causeOfAnswer(entry) : undefined
  }

  /** What the render must throw, if the view has no data. Asking starts the load. */
  obstacle(view: Render): unknown {
    const { call, cache } = view
    // What a server loaded while suspended is not dehydrated, so hydration goes on with what the browser has loaded.
    const { status, error } = (view.hasData ? view.snapshot! : view.refresh()).fields
    const entry = call && cache.entries.get(call.key)
    // It must hear of losing its data, as in a reset, even if the component has read none.
    this.tracked |= DATA_FIELD
    if (view.hasData || status === 'idle') return entry && markRead(entry)
    if (view.ownError) void Promise.resolve(view).then(report)
    if (!call || view.binding.fault) return error
    return this.waitOf(view, call) ?? suspend(cache, call, view.projection?.error, this.entry)
  }

  private waitOf(view: Render, call: Call): Promise<void> | undefined {
    const { phase } = this
    if (phase.name === 'dormant')
      return call.key === this.entry?.key || !this.isDue() ? this.pauseFor(phase) : undefined
    const ms = view.debounceOf(call)
    return ms ? this.pauseFor(call.key, ms) : undefined
  }

  /** `suspend` has the rule for a first load. A render that has data is like any other. */
  override reportIfThrown(view: Render): void {
    if (view.hasData) super.reportIfThrown(view)
  }

  override commit(view: Render): void {
    super.commit(view)
    if (this.entry) takeOver(this.entry)
  }
}

/** React holds a suspended tree back for a moment. What mounts when it is revealed is still caused by its answer. */
export function useReveal({ cache }: Scope, causes: (number | undefined)[]): void {
  useEarlyEffect(() => causes.forEach((since) => since && extendChain(cache, since)))
}

/** The result of a hook that suspends until it has data. `name` is for messages. */
export function useSuspending(hook: SuspenseHook, source: unknown, options: HookOptions, name: string): unknown {
  const view = hook.render(useScope(), source, options)
  useReveal(view.scope, [hook.prepare(view, name)])
  useView(view, hook.subscribe)
  const obstacle = hook.obstacle(view)
  if (obstacle) throw obstacle
  return view.snapshot!.result
}
