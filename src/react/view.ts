import { isSameList } from '../base/same'
import { isFresh } from '../cache/cache'
import { tick } from '../base/clock'
import type { Cache, Call, Entry } from '../cache/model'
import { isServer } from '../base/runtime'
import { UsageError } from '../base/errors'
import { type HookOptions, optionsOf, setting } from './hook-options'
import { project, type Projection } from './projection'
import { isSeedFresh, maySeed } from './seed'
import { type Fields, publish, type Snapshot, type Tracker } from './tracking'

const MAX_LOOPS = 25
const NO_DEPS: unknown[] = []

/** One stretch of a hook's life in which its own key, `deps` and `enabled` stay the same. */
export interface Binding {
  cache: Cache
  /** The hook's own key, or why it has none. */
  id: string | undefined
  deps: readonly unknown[]
  isEnabled: boolean
  /** When the `deps` changed, on the logical clock, until the request for that has been seen to. */
  depsChangedAt: number
  /** From `refetch`. They count only in the epoch in which they were given. */
  overrides?: { options: HookOptions; epoch: object }
  /** `refetch` was called, which runs the hook even if it is not enabled. */
  wasAsked?: boolean
  /** A `refetch` that could not be sent. */
  fault?: Error
  /** The hook was stopped, because it kept setting itself off. */
  loop?: Error
}

/** The data that a view is made from: an entry, what a server rendered, or `initialData`. */
export type Contents = Pick<Entry, 'data' | 'meta' | 'pages'>

/** What a view needs from the hook that it is a render of. */
export interface Viewer extends Tracker {
  /** The view that was last committed. */
  view: View | undefined
  entry: Entry | undefined
  mountedIn: object | undefined
  loops: number
  previous: { data: unknown; meta: unknown; epoch: object } | undefined
  refetch: unknown
  resolve(cache: Cache, source: unknown, options: HookOptions): Call | undefined
  commit(view: View): void
  /** Adds the fields of a more special hook. */
  extend?(fields: Fields, call: Call | undefined, contents: Contents | undefined, entry: Entry | undefined): void
}

/**
 * A hook's arguments in one render, and the result that follows from them.
 * Making one changes nothing, so React may throw the render away.
 */
export class View {
  readonly binding: Binding
  snapshot: Snapshot | undefined
  projection: Projection | undefined
  /** Whether there was anything to show when it was last read. `select` may have made it `undefined`. */
  hasData = false
  private readonly own: Call | Error | undefined
  private moved: { overrides: object; target: Call | Error | undefined } | undefined
  /** The entry's version when the snapshot was made. */
  private version = -1

  constructor(
    private readonly viewer: Viewer,
    readonly cache: Cache,
    readonly source: unknown,
    readonly options: HookOptions,
    readonly trace: unknown[],
  ) {
    const last = viewer.view
    const old = last?.binding
    const own = this.tryResolve(options)
    const id = own instanceof Error ? own.message : own?.key
    const deps = Array.isArray(options.deps) ? [...(options.deps as unknown[])] : NO_DEPS
    const isEnabled = options.enabled !== false
    const hasSameDeps = !old || isSameList(old.deps, deps)
    const isSameRequest = old?.cache === cache && old.id === id && hasSameDeps
    const isSame = isSameRequest && old.isEnabled === isEnabled

    this.own = isSame && own instanceof Error ? last!.own : own
    this.projection = last?.projection
    this.binding = isSame && !old.loop ? old : { cache, id, deps, isEnabled, depsChangedAt: hasSameDeps ? 0 : tick() }
    if (isSameRequest && !isSame) this.binding.overrides = old.overrides
    if (!isSame && viewer.loops >= MAX_LOOPS - 1) this.binding.loop = old?.loop ?? loopError(own, hasSameDeps)
  }

  tryResolve(options: HookOptions): Call | Error | undefined {
    try {
      const call = this.viewer.resolve(this.cache, this.source, options)
      if (call && !Array.isArray(options.deps ?? NO_DEPS))
        throw new UsageError(`The deps of ${call.label} must be an array.`)
      if (call && (options.poll as unknown) === true) throw new UsageError(`The poll of ${call.label} must be in ms.`)
      return call
    } catch (error) {
      return error as Error
    }
  }

  get overrides(): HookOptions | undefined {
    const { overrides } = this.binding
    return overrides?.epoch === this.cache.epoch ? overrides.options : undefined
  }

  /** What the hook is to show now: a call, the reason that there is none, or nothing if it is idle. */
  get target(): Call | Error | undefined {
    const { overrides, binding } = this
    if (binding.loop) return binding.loop
    if (!binding.isEnabled && !(overrides && binding.wasAsked)) return
    if (!overrides) return this.own
    if (this.moved?.overrides !== overrides)
      this.moved = { overrides, target: this.tryResolve({ ...this.options, ...overrides }) }
    return this.moved.target
  }

  get call(): Call | undefined {
    const { target } = this
    return target instanceof Error ? undefined : target
  }

  /** `initialData` is for the hook's own key, not for one that overrides lead to. */
  seeds(call: Call): boolean {
    return call.key === this.binding.id && maySeed(this.cache, this.options, this.viewer.mountedIn)
  }

  /** Only a key that has changed waits. The first is requested at once. */
  debounceOf(call: Call): number {
    const last = this.viewer.view
    return (last && last.binding.id !== this.binding.id && setting(this.cache, call, 'debounce')) || 0
  }

  readonly commit = (): void => this.viewer.commit(this)

  readonly getSnapshot = (): Snapshot => {
    const { viewer } = this
    return viewer.view === this && this.version === viewer.entry?.version ? this.snapshot! : this.refresh()
  }

  /** `asServer` asks for what a server rendered, or would: hydration must see the same, whatever has happened since. */
  refresh(asServer = false): Snapshot {
    const { viewer, snapshot } = this
    const fields = this.read(asServer)
    this.version = viewer.view === this && viewer.entry && !asServer ? viewer.entry.version : -1
    return (this.snapshot = publish(viewer, snapshot ?? viewer.shown, !!snapshot, fields, this.binding))
  }

  private read(asServer: boolean): Fields {
    const { viewer, cache, binding, target } = this
    const call = target instanceof Error ? undefined : target
    const held = viewer.entry
    const entry = call && (held?.key === call.key && held.cache === cache ? held : cache.entries.get(call.key))
    const live = asServer ? undefined : entry

    let contents: Contents | undefined = entry?.hasData && (!asServer || isServer()) ? entry : undefined
    if (asServer) contents = entry?.server ?? contents
    const isSeeded = !contents && !!call && !live?.error && this.seeds(call)
    if (isSeeded) contents = { data: this.options.initialData, meta: undefined, pages: undefined }

    // Before its effect has run, a render says what the effect is about to do, which saves rendering again.
    const isArriving = !entry || entry !== held
    const isAsked = !!live?.loading || (!!binding.depsChangedAt && !isArriving)
    const isDue =
      call &&
      (binding.depsChangedAt ||
        (isArriving && !(isSeeded ? isSeedFresh(cache, call.options) : entry && isFresh(entry, call.options))))
    const fetching = asServer ? !!call && !contents : !!(entry?.job || (isDue && !this.debounceOf(call)))

    let data = contents?.data
    let meta = contents?.meta
    let hasData = !!contents
    let error = live?.error
    if (contents && (optionsOf(call!).select || call!.options.schema)) {
      const projection = (this.projection = project(this.projection, cache.epoch, call!, data))
      ;({ data, hasData } = projection)
      error ??= projection.error
    }
    const fault = binding.fault ?? (target instanceof Error ? target : undefined)
    if (fault || isAsked) error = fault

    const keeps = !!call && !!setting(cache, call, 'keepPreviousData')
    const { previous } = viewer
    const isPrevious = keeps && !hasData && !error && previous?.epoch === cache.epoch
    if (isPrevious) ({ data, meta } = previous)
    else if (viewer.view === this) viewer.previous = hasData ? { data, meta, epoch: cache.epoch } : undefined

    this.hasData = hasData || isPrevious
    const loading = !!call && !error && !isPrevious && (hasData ? isAsked && !keeps : true)
    const status = loading ? 'loading' : error ? 'error' : call ? 'success' : 'idle'
    const fields = { loading, data, error, fetching, status, meta, isPrevious, refetch: viewer.refetch }
    viewer.extend?.(fields, call, contents, live)
    return fields
  }
}

function loopError(own: Call | Error | undefined, hasSameDeps: boolean): UsageError {
  const advice =
    process.env.NODE_ENV !== 'production' ? ' Look for a new object, date or random value made in render.' : ''
  const cause = hasSameDeps ? 'key' : 'deps'
  return new UsageError(
    `${(own as Call | undefined)?.label ?? 'A hook'} was stopped: its ${cause} changed on ${MAX_LOOPS} renders in a row.${advice}`,
  )
}
