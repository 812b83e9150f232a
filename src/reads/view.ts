// What a hook shows: a pure function of its arguments, its entry and the phase of its watch.

import { tick } from '../base/clock'
import { UsageError } from '../base/errors'
import { isServer } from '../base/runtime'
import { isSameList } from '../base/same'
import { share } from '../base/share'
import { perObject } from '../base/weak'
import type { Cache, Call, Contents, Entry, Outcome } from '../cache/model'
import { checkTriggers, type HookOptions } from '../cache/options'
import { overlay, resolve } from '../calls/call'
import { delayOf, isBeingShown, NEVER, setting } from './mount'
import { project, type Projection } from './projection'

const NO_DEPS: unknown[] = []

export type Fields = Record<string, unknown>

/** What sets a more special hook apart from a plain one. */
export interface Kind {
  resolve?: typeof resolve
  /** Adds its own fields to a result. */
  extend?(fields: Fields, watch: object, call?: Call, contents?: Contents, entry?: Entry): void
  minStaleTime?: number
}

export const PLAIN: Kind = {}

/** Where in the tree a hook is. */
export interface Scope {
  readonly cache: Cache
  /** Newer data from a `<Hydrate>` above it, which the entry takes only when that commits. */
  incoming?(entry: Entry): Contents | undefined
}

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
  /** A suspended render waited for its data, so it has had the request of its mount. */
  wasLoaded?: boolean
  /** A `refetch` that could not be sent. */
  fault?: Error
  /** The hook was stopped, because it kept setting itself off. */
  loop?: Error
}

/** What a view needs from its watch. */
export interface Viewer {
  readonly kind: Kind
  /** The view that the watch follows. */
  readonly view: View | undefined
  readonly entry: Entry | undefined
  readonly phase: { readonly name: string }
  readonly oldFailure: Error | undefined
  readonly mountedIn: object | undefined
  readonly refetch: unknown
  /** What it last showed, for `keepPreviousData`. */
  previous: { key: string; data: unknown; meta: unknown; epoch: object } | undefined
}

/** For each cache, the epoch in which each `initialData` was first given. */
export const seedsOf = /*#__PURE__*/ perObject((_: Cache) => new WeakMap<object, object>())

/** Initial data has no known age, so it is loaded anyway, unless the app has said how long data stays fresh. */
export function isSeedFresh(cache: Cache, call: Call): boolean {
  return !!(call.options.staleTime ?? cache.config.staleTime)
}

/** A hook's arguments at one time, and the result that follows from them. Making one changes nothing. */
export class View {
  readonly cache: Cache
  readonly binding: Binding
  projection: Projection | undefined
  /** Whether there was anything to show when it was last read. `select` may have made it `undefined`. */
  hasData = false
  /** Its `initialData`. */
  readonly seed: unknown
  private readonly own: Call | Error | undefined
  private moved: { overrides: object; target: Call | Error | undefined } | undefined

  /**
   * `draft` is the hook's last view, if that was never committed. `stop` is asked if the key or the `deps` have
   * changed, and gives an error if they must not.
   */
  constructor(
    protected readonly viewer: Viewer,
    readonly scope: Scope,
    readonly source: unknown,
    readonly options: HookOptions,
    draft?: View,
    stop?: (label: string | undefined, cause: 'key' | 'deps') => Error,
  ) {
    const cache = (this.cache = scope.cache)
    const own = this.tryResolve(options)
    const id = own instanceof Error ? own.message : own?.key
    const deps = Array.isArray(options.deps) ? [...(options.deps as unknown[])] : NO_DEPS
    const isEnabled = options.enabled !== false
    const isSameRequest = (binding: Binding): boolean =>
      binding.cache === cache && binding.id === id && isSameList(binding.deps, deps)
    // React may run a render again before it commits, and what that gives must keep its identity.
    const last = draft && isSameRequest(draft.binding) && draft.binding.isEnabled === isEnabled ? draft : viewer.view
    const old = last?.binding
    const hasSameDeps = !old || isSameList(old.deps, deps)
    const isSame = !!old && isSameRequest(old) && old.isEnabled === isEnabled

    this.own = isSame && own instanceof Error ? last!.own : own
    this.projection = last?.projection
    this.seed = last === draft ? share(draft?.seed, options.initialData) : options.initialData
    this.binding =
      isSame && (!old.loop || last === draft)
        ? old
        : { cache, id, deps, isEnabled, depsChangedAt: hasSameDeps ? 0 : tick() }
    if (!isSame && old && isSameRequest(old)) this.binding.overrides = old.overrides
    if (!isSame && stop)
      this.binding.loop = old?.loop ?? stop((own as Call | undefined)?.label, hasSameDeps ? 'key' : 'deps')
  }

  tryResolve(options: HookOptions): Call | Error | undefined {
    try {
      const call = (this.viewer.kind.resolve ?? resolve)(this.cache, this.source, options)
      if (process.env.NODE_ENV !== 'production' && call) {
        if (!Array.isArray(options.deps ?? NO_DEPS)) throw new UsageError(`The deps of ${call.label} must be an array.`)
        checkTriggers(call.options as HookOptions, call.label)
      }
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
      this.moved = { overrides, target: this.tryResolve(overlay(this.options, overrides)) }
    return this.moved.target
  }

  get call(): Call | undefined {
    const { target } = this
    return target instanceof Error ? undefined : target
  }

  /** What is wrong that is this hook's alone: its arguments, or the data as its `schema` and `select` see it. */
  get ownError(): Error | undefined {
    const { target, projection } = this
    return this.binding.fault ?? (target instanceof Error ? target : target && projection?.error)
  }

  /** The earlier key's data that `keepPreviousData` would show. */
  private previousFor(call: Call): Viewer['previous'] {
    const { previous } = this.viewer
    const { cache } = this
    return previous?.epoch === cache.epoch && setting(cache, call, 'keepPreviousData') ? previous : undefined
  }

  /**
   * Whether `initialData` may fill an empty entry. It is for the hook's own key only, and gives way to previous data.
   * After a `reset` it may be the last user's.
   */
  seeds(call: Call): boolean {
    const { cache } = this
    const { initialData } = this.options
    if (initialData === undefined || call.key !== this.binding.id || this.previousFor(call)) return false
    return [this.viewer.mountedIn, seedsOf(cache).get(initialData as object)].every(
      (epoch) => !epoch || epoch === cache.epoch,
    )
  }

  /** Only a key that has changed waits. The first is requested at once. */
  debounceOf(call: Call): number {
    const last = this.viewer.view
    return (last && last.binding.id !== this.binding.id && setting(this.cache, call, 'debounce')) || 0
  }

  /** How many ms the hook waits, on coming to the entry, before it requests. `isSeeded` if `initialData` fills it. */
  delayOf(call: Call, entry: Entry | undefined, isSeeded?: boolean): number {
    const given = setting(this.cache, call, 'refetchOnMount') ?? true
    const refetching = this.binding.wasLoaded ? !!given : given
    if (isSeeded) return refetching === 'always' || (refetching && !isSeedFresh(this.cache, call)) ? 0 : NEVER
    return entry ? delayOf(entry, call, { refetching, minStaleTime: this.viewer.kind.minStaleTime }) : 0
  }

  /**
   * The failure that a hook starts without, since it is about to request again. A component that throws its error would
   * otherwise never commit, and so never request.
   */
  oldFailureOf(call: Call, entry: Entry): Error | undefined {
    const failure = entry.error ?? this.projection?.error
    return failure && !isBeingShown(entry) && this.delayOf(call, entry) < NEVER ? failure : undefined
  }

  /** An outcome with its data as this hook's `schema` and `select` have it. */
  project(call: Call, outcome: Outcome): Outcome {
    const { select, schema } = call.options as HookOptions
    if ((outcome.error && !('data' in outcome)) || !(select || schema)) return outcome
    const { data, error } = project(this.projection, this.cache.epoch, call, outcome.data, this.viewer.entry)
    return error
      ? { ...outcome, data: undefined, meta: undefined, error: outcome.error ?? error }
      : { ...outcome, data }
  }

  private contentsOf(call: Call, entry: Entry | undefined, asServer: boolean): Contents | undefined {
    const contents = asServer ? (entry?.server ?? (isServer() ? entry : undefined)) : entry
    if (!contents?.hasData) return
    // A stand-in that is being loaded anyway is no answer, so the last key's data is the better thing to show.
    const isStandIn = contents === entry && !entry.since && !entry.updatedAt && !entry.layers
    return isStandIn && (this.previousFor(call)?.key ?? call.key) !== call.key ? undefined : contents
  }

  /** `asServer` asks for what a server rendered, or would: hydration must see the same, whatever has happened since. */
  read(asServer = false): Fields {
    const { viewer, cache, binding, target } = this
    const call = target instanceof Error ? undefined : target
    const held = viewer.entry
    const entry = call && (held?.key === call.key && held.cache === cache ? held : cache.entries.get(call.key))
    const live = asServer ? undefined : entry
    const isMounting = !entry || entry !== held
    const incoming = live && this.scope.incoming?.(live)
    let contents = incoming ?? (call && this.contentsOf(call, entry, asServer))
    const isSeeded = !contents && !!call && (isMounting || !!viewer.oldFailure || !live?.error) && this.seeds(call)
    if (isSeeded) contents = { data: this.seed, hasData: true }

    // Before its watch has acted, a view says what that is about to do, which saves rendering again.
    const isAsked = !!live?.load?.isAsked || (!!binding.depsChangedAt && !isMounting)
    const isDue =
      !!call &&
      (!!binding.depsChangedAt ||
        viewer.phase.name === 'dormant' ||
        (isMounting && !incoming && !this.delayOf(call, entry, isSeeded && !entry?.error)))
    const fetching = asServer ? !!call && !contents : !!entry?.load || (isDue && !this.debounceOf(call))

    let data = contents?.data
    let meta = contents?.meta
    let hasData = !!contents
    if (contents && ((call!.options as HookOptions).select || call!.options.schema))
      ({ data, hasData } = this.projection = project(
        this.projection,
        cache.epoch,
        call!,
        data,
        contents === live ? live : undefined,
      ))
    else if (this.projection?.error) this.projection = undefined

    let error = live?.error ?? this.projection?.error
    if (error && live && (isMounting ? this.oldFailureOf(call!, live) : viewer.oldFailure)) error = undefined
    const fault = binding.fault ?? (target instanceof Error ? target : undefined)
    if (fault || isAsked) error = fault

    const previous = call && !hasData && !error ? this.previousFor(call) : undefined
    const isPrevious = !!previous
    if (previous) ({ data, meta } = previous)
    else if (viewer.view === this)
      viewer.previous = hasData ? { key: call!.key, data, meta, epoch: cache.epoch } : undefined

    this.hasData = hasData || isPrevious
    const loading =
      !!call && !error && !isPrevious && (!hasData || (isAsked && !setting(cache, call, 'keepPreviousData')))
    const status = loading ? 'loading' : error ? 'error' : call ? 'success' : 'idle'
    const fields = { loading, data, error, fetching, status, meta, isPrevious, refetch: viewer.refetch }
    viewer.kind.extend?.(fields, viewer, call, contents, live)
    return fields
  }
}
