import { addTo, removeFrom } from '../base/groups'
import { isSameList } from '../base/same'
import { inBackground, type Timer } from '../base/timer'
import { entryFor, isFresh } from '../cache/cache'
import { resolve } from '../core/call'
import { tick } from '../base/clock'
import { hold, release } from '../cache/hold'
import { load } from '../cache/load'
import type { Cache, Call, Entry, Holder } from '../cache/model'
import { nameEntry } from '../cache/names'
import { notify } from '../cache/notify'
import type { AnyRun } from '../core/run'
import { safely } from '../base/errors'
import { providers } from './context'
import { type HookOptions, setting } from './hook-options'
import { isHidden, listen, type PageEvent, type PageListener } from './page'
import { refetch, type Refetchable } from './refetch'
import { seed } from './seed'
import { traceOf } from './trace'
import { present, type Snapshot } from './tracking'
import { View, type Viewer } from './view'

/** The mounted hooks of each `name`, in every client. */
export const mounted = /*#__PURE__*/ new Map<string, Set<Watcher>>()

/** One hook, from its first render to its last. It holds the entry that its committed view points at. */
export class Watcher implements Viewer, Holder, PageListener, Refetchable {
  view: View | undefined = undefined
  entry: Entry | undefined = undefined
  call: Call | undefined = undefined
  shown: Snapshot | undefined = undefined
  tracked = 0
  listener: (() => void) | undefined = undefined
  mountedIn: object | undefined = undefined
  previous: Viewer['previous'] = undefined
  /** Whether the next render is this hook's own doing. */
  isWoken = false
  loops = 0
  readonly mayBeProvided = providers.haveRendered
  isActive = false
  hasUncommittedView = false
  /** When the `deps` last changed during a debounce. */
  private dueSince = 0
  /** The entry that a `reset` left without a reload. Nothing but the app may request it again. */
  private halted: Entry | undefined = undefined
  private name: string | undefined = undefined
  /** For the debounce while `call` is unset, and otherwise for the next poll. */
  private timer: Timer | undefined = undefined

  resolve(cache: Cache, source: unknown, options: HookOptions): Call | undefined {
    return resolve(cache, source, options)
  }

  render(cache: Cache, source: unknown, options: HookOptions): View {
    const last = this.view
    const trace = traceOf(cache.config, source, options)
    const isSame = last?.cache === cache && !last.binding.loop && isSameList(last.trace, trace)
    // A copy is kept, since an array that has grown has room to spare.
    const view = isSame ? last : new View(this, cache, source, options, trace.slice())
    this.hasUncommittedView = !isSame
    if (view.binding === last?.binding) {
      this.loops = 0
      this.isWoken = false
    }
    return view
  }

  /** Its cleanup is what lets go. A layout cleanup would also run when a parent merely suspends. */
  readonly subscribe = (listener: () => void): (() => void) => {
    // Fast Refresh runs the cleanup after the layout effect has run again.
    if (!this.isActive && this.view) this.commit(this.view)
    // It outlives the cleanup, so that an <Activity> that is shown again catches up before it is painted.
    this.listener = listener
    // A hidden <Activity> may have missed a change.
    listener()
    return () => this.stop()
  }

  readonly refetch = (overrides?: unknown): AnyRun => refetch(this, overrides, tick(), true)

  commit(view: View): void {
    const { binding, call } = view
    const isNew = binding !== this.view?.binding
    const wasWaiting = !!this.entry && !this.call
    const debounce = call && isNew ? view.debounceOf(call) : 0
    if (isNew) this.loops = this.view?.binding.loop && !binding.loop ? 0 : this.loops + +this.isWoken
    this.isWoken = this.hasUncommittedView = false
    this.isActive = true
    this.mountedIn ??= view.cache.epoch
    this.view = view
    present(this, view.snapshot)

    const hasArrived = this.follow()
    const { entry } = this
    const { depsChangedAt } = binding
    binding.depsChangedAt = 0
    if (entry && call) {
      const isSeeded = (hasArrived || !(entry.hasData || entry.error)) && view.seeds(call) && seed(entry, view.options)
      if (hasArrived && debounce) {
        this.call = undefined
        this.dueSince = depsChangedAt
        this.timer = inBackground(() => this.arrive(this.dueSince, false), debounce)
      } else if (wasWaiting && !hasArrived) {
        this.call = undefined
        this.dueSince = depsChangedAt || this.dueSince
      } else if (hasArrived || depsChangedAt) {
        this.arrive(depsChangedAt, !hasArrived)
      }
      // Only now, or `fetching` would be false for a moment.
      if (isSeeded) notify(entry)
    }
    this.changed()
  }

  /** Holds the entry that the view points at, and follows the view's options. Returns whether that is a new entry. */
  follow(): boolean {
    const { view, entry: old } = this
    const { cache, options } = view!
    const call = (this.call = this.isActive ? view!.call : undefined)
    const isSame = old?.key === call?.key && old?.cache === cache
    // Called for the same key too, since it is what links an entry to the entity tables.
    const found = call && entryFor(cache, call)
    const entry = (this.entry = isSame ? old : found)
    if (entry) hold(entry, this, call!.options)
    if (!isSame) {
      clearTimeout(this.timer)
      this.timer = undefined
      if (old) release(old, this)
    }

    const name = this.isActive ? options.name : undefined
    if (name !== this.name) {
      if (this.name) removeFrom(mounted, this.name, this)
      if (name) addTo(mounted, name, this)
      this.name = name
    }
    if (name && entry) nameEntry(entry, name)

    const wantsFocus = !!call && !!setting(cache, call, 'refetchOnFocus')
    listen('focus', this, wantsFocus)
    listen('visibilitychange', this, wantsFocus || (!!call && !!setting(cache, call, 'poll')))
    listen('online', this, !!call && setting(cache, call, 'refetchOnReconnect') !== false)
    return !isSame && !!entry
  }

  /** Requests the entry if it needs it. `since` insists on a request that began after that time. */
  arrive(since: number, isAsked: boolean): void {
    const entry = this.entry!
    const call = (this.call = this.view!.call!)
    const { job } = entry
    if (since ? !job || job.startedAt < since : !job && !isFresh(entry, call.options)) {
      load(entry, call, isAsked)
    } else if (isAsked && !entry.loading) {
      entry.loading = true
      notify(entry)
    } else {
      this.planPoll()
    }
  }

  stop(): void {
    this.isActive = false
    if (this.view) this.follow()
  }

  changed(): void {
    const { view, entry } = this
    if (entry?.job) view!.binding.fault = undefined
    if (entry?.job || entry?.hasData) this.halted = undefined
    this.planPoll()
    if (!present(this, view!.refresh())) return
    this.isWoken = true
    this.listener?.()
  }

  aborted(): void {
    this.call = this.view!.call
    this.planPoll()
  }

  reset(reloads: boolean): void {
    if (!this.isActive) return
    this.view!.binding.fault = undefined
    this.follow()
    this.halted = reloads ? undefined : this.entry
    // A hook that only `refetch` had enabled is idle again, so no entry will tell it.
    if (!this.entry) this.changed()
  }

  onPageEvent(type: PageEvent): void {
    const { entry, call } = this
    if (!entry || !call || entry === this.halted) return
    if (type === 'online' || (!isHidden() && setting(entry.cache, call, 'refetchOnFocus'))) this.arrive(0, false)
    else this.planPoll()
  }

  /** Counted from the entry's last answer, so that several pollers of one key make one stream of requests. */
  private planPoll(): void {
    const { entry, call } = this
    if (!entry || !call) return
    if (this.timer !== undefined) clearTimeout(this.timer)
    this.timer = undefined
    const poll = setting(entry.cache, call, 'poll')
    if (!poll || entry.job || entry === this.halted || isHidden()) return
    const ms = typeof poll === 'function' ? entry.hasData && safely(() => poll(entry.data)) : poll
    if (!ms || ms < 0) return
    const wait = Math.min(ms, (entry.answeredAt || entry.updatedAt || Date.now()) + ms - Date.now())
    this.timer = inBackground(() => isHidden() || load(entry, call), wait)
  }
}
