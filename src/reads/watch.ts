// Decides when a hook's entry is held and requested.

import { tick } from '../base/clock'
import { copy } from '../base/copy'
import { blame, safely, ValidationError } from '../base/errors'
import { addTo, removeFrom } from '../base/groups'
import { isPlain } from '../base/kind'
import { inBackground, type Timer } from '../base/timer'
import { entryFor, nameEntry } from '../cache/cache'
import { abortEntry, invalidate, join, load } from '../cache/load'
import { seed } from '../cache/write'
import { RESET_REASON } from '../cache/job'
import { hold, release } from '../cache/lifetime'
import type { Call, Demand, Entry, Holder } from '../cache/model'
import { batch, emit } from '../cache/notify'
import type { Refetching } from '../cache/options'
import { overlay } from '../calls/call'
import { isHidden, listen, type PageEvent, type PageListener } from '../base/page'
import { type AnyRun, createRun, notRun } from '../calls/run'
import { markRefused, needsLoad, NEVER, requestForMount, setting } from './mount'
import { isSeedFresh, type Kind, seedsOf, type View, type Viewer } from './view'

export type Phase =
  /** It is not mounted, and holds nothing. */
  | { name: 'stopped' }
  /** It holds its entry, if it has one, and has yet to decide on a request. */
  | { name: 'mounting' }
  /** It sits out a debounce. `since` is when its `deps` last changed. */
  | { name: 'debouncing'; timer: Timer; since: number }
  /** It keeps its entry loaded. The timer is for the next poll. */
  | { name: 'watching'; timer?: Timer }
  /** Its entry was forgotten, and it sends nothing until it is clear that the app still wants it. */
  | { name: 'dormant'; reloads?: boolean }
  /** A `reset` left it without a reload. Nothing but the app may request its entry again. */
  | { name: 'halted' }

const STOPPED: Phase = { name: 'stopped' }
const MOUNTING: Phase = { name: 'mounting' }
const WATCHING: Phase = { name: 'watching' }

/** The running watches of each `name`, in every client. */
export const watchesNamed = /*#__PURE__*/ new Map<string, Set<Watch>>()

/** One hook, from its first render to its last. It holds the entry that its view points at. */
export abstract class Watch implements Viewer, Holder, PageListener {
  view: View | undefined = undefined
  entry: Entry | undefined = undefined
  phase: Phase = STOPPED
  mountedIn: object | undefined = undefined
  previous: Viewer['previous'] = undefined
  /** A failure from before it came to the entry. It is not shown while a request is in flight or planned. */
  oldFailure: Error | undefined = undefined
  /** For the request of a mount that is delayed. Any other request makes it needless. */
  private delay: Timer | undefined = undefined
  private name: string | undefined = undefined

  constructor(readonly kind: Kind) {}

  /** Hands on the view's result, if it is a new one. */
  protected abstract publish(isAnswer?: boolean): unknown

  /** Calls `resume` once the app has had the chance to switch this watch off. */
  protected abstract planResume(isLate: boolean): void

  get role(): 'hook' {
    return 'hook'
  }

  get call(): Call | undefined {
    const { name } = this.phase
    return name === 'watching' || name === 'halted' ? this.view!.call : undefined
  }

  protected enter(phase: Phase): void {
    if ('timer' in this.phase) clearTimeout(this.phase.timer)
    this.phase = phase
  }

  /** Starts, or goes on with new arguments. */
  show(view: View): void {
    const { binding, call } = view
    const { depsChangedAt } = binding
    const debounce = call ? view.debounceOf(call) : 0
    this.mountedIn ??= view.cache.epoch
    this.follow(view)
    binding.depsChangedAt = 0

    const { entry, phase } = this
    if (entry && call && phase.name !== 'dormant') {
      const decide = (): void => {
        if (phase.name === 'debouncing') phase.since = depsChangedAt || phase.since
        else if (phase.name !== 'mounting') {
          if (depsChangedAt) this.request({ reason: 'deps', isAsked: true }, depsChangedAt)
        } else {
          this.oldFailure = view.oldFailureOf(call, entry)
          if (!debounce) return this.mount(depsChangedAt)
          this.enter({ name: 'debouncing', timer: inBackground(() => this.hurry(), debounce), since: depsChangedAt })
        }
      }
      const isEmpty = !entry.hasData && (phase.name === 'mounting' || !entry.error)
      const { initialData } = view.options
      const seeds = (isEmpty || phase.name === 'mounting') && view.seeds(call)
      if (seeds && Object(initialData) === initialData) seedsOf(view.cache).set(initialData as object, view.cache.epoch)
      // Together, or `fetching` would be false for a moment.
      if (seeds && isEmpty) batch(() => (this.seed(entry, call), decide()))
      else decide()
    }
    this.changed()
  }

  stop(): void {
    if (this.phase.name === 'stopped') return
    this.enter(STOPPED)
    this.hold(undefined)
    this.register(undefined)
  }

  /** Holds the entry that a view points at, and follows the view's options. */
  private follow(view: View): void {
    const { cache, call } = view
    const old = this.entry
    // Asked for the same key too, since that is what links an entry to the entity tables.
    const found = call && entryFor(cache, call)
    const isSame = !!old && old.key === call?.key && old.cache === cache
    if (!isSame && this.phase.name !== 'dormant') this.enter(MOUNTING)
    this.hold(isSame ? old : found, call)
    this.view = view
    this.register(view.options.name, call)
  }

  private hold(entry: Entry | undefined, call?: Call): void {
    const old = this.entry
    this.entry = entry
    if (entry) hold(entry, this, call!.options)
    if (!old || old === entry) return
    this.endDelay()
    this.oldFailure = undefined
    release(old, this)
    // Deferred, since StrictMode comes straight back.
    if (this.view!.projection?.error instanceof ValidationError)
      void Promise.resolve().then(() => this.entry === old || markRefused(old))
  }

  private register(name: string | undefined, call?: Call): void {
    if (name !== this.name) {
      if (this.name) removeFrom(watchesNamed, this.name, this)
      if (name) addTo(watchesNamed, name, this)
      this.name = name
    }
    if (name && this.entry) nameEntry(this.entry, name)

    const { cache } = this.view!
    const wantsFocus = !!call && !!setting(cache, call, 'refetchOnFocus')
    listen('focus', this, wantsFocus)
    listen('visibilitychange', this, wantsFocus || (!!call && !!setting(cache, call, 'poll')))
    listen('online', this, !!call && setting(cache, call, 'refetchOnReconnect') !== false)
  }

  private seed(entry: Entry, call: Call): void {
    const at = isSeedFresh(entry.cache, call) ? Date.now() : 0
    try {
      seed(entry, this.view!.seed, at)
    } catch (error) {
      this.view!.binding.fault = error as Error
    }
  }

  /** Ends a debounce. */
  hurry(): void {
    if (this.phase.name !== 'debouncing') return
    this.mount(this.phase.since)
    if (this.entry) this.changed()
  }

  /** Requests an entry that the watch has come to, if and when a mount may. `since` is when its `deps` changed. */
  private mount(since: number): void {
    if (since) return this.request({ reason: 'deps' }, since)
    const entry = this.entry!
    const call = this.view!.call!
    const delay = this.view!.delayOf(call, entry)
    this.enter(WATCHING)
    if (delay < NEVER) this.delay = requestForMount(entry, call, { reason: 'mount' }, delay, this)
  }

  private endDelay(): void {
    if (this.delay) clearTimeout(this.delay)
    this.delay = undefined
  }

  /** Requests the entry, or joins a request that began after `since`. */
  private request(demand: Demand, since = 0): void {
    const entry = this.entry!
    this.enter(WATCHING)
    if (entry.load && entry.load.job.startedAt > since) join(entry, demand)
    else load(entry, this.view!.call!, demand)
  }

  /** Requests the entry if the setting calls for that. */
  private refresh(reason: Demand['reason'], refetching: Refetching): void {
    const isNeeded = needsLoad(this.entry!, this.view!.call!, refetching, this.kind.minStaleTime)
    this.enter(WATCHING)
    if (isNeeded) this.request({ reason })
    else this.planPoll()
  }

  readonly refetch = this.reloadNow.bind(this)

  private reloadNow(overrides?: unknown): AnyRun {
    return this.reload(overrides, tick(), true)
  }

  /** Requests again, or joins a request that began after `since`. `projects` makes the run's data this hook's view. */
  reload(overrides: unknown, since: number, projects: boolean): AnyRun {
    return createRun((settle) => {
      const { view } = this
      if (!view || this.phase.name === 'stopped') {
        const entry = view?.call && view.cache.entries.get(view.call.key)
        if (entry) invalidate(entry)
        return settle(notRun('its hook is not mounted.'))
      }
      const error = override(view, overrides)
      if (error) {
        view.binding.fault = error
        this.changed()
        return settle({ error })
      }
      this.follow(view)
      const { entry } = this
      const { call } = view
      if (!entry || !call) return settle(notRun('its source skips.'))

      this.request(
        {
          reason: 'refetch',
          isAsked: true,
          waiter: (outcome) => settle(projects ? this.view!.project(call, outcome) : outcome),
        },
        since,
      )
      this.changed()
      return { requestId: entry.load?.job.requestId, abort: (reason) => abortEntry(entry, reason) }
    })
  }

  changed(isAnswer?: boolean): void {
    const { entry } = this
    const view = this.view!
    if (entry?.load) {
      view.binding.fault = undefined
      this.endDelay()
    }
    const isPending = entry?.load || this.delay || this.phase.name === 'debouncing'
    if (!isPending || (entry?.error && entry.error !== this.oldFailure)) this.oldFailure = undefined
    if (this.phase.name === 'halted' && (entry?.load || entry?.hasData)) this.enter(WATCHING)
    this.planPoll()
    this.publish(isAnswer)
    report(view)
  }

  aborted(): void {
    this.endDelay()
    if (this.phase.name === 'debouncing') this.enter(WATCHING)
    if (this.phase.name === 'dormant') this.enter({ name: 'halted' })
  }

  dropped(): void {
    const view = this.view!
    view.binding.fault = view.projection = this.previous = undefined
    this.hold(undefined)
    this.enter({ name: 'dormant' })
    this.follow(view)
  }

  restart(reloads: boolean, isLate: boolean): void {
    if (this.phase.name === 'dormant') this.phase.reloads = reloads
    if (this.phase.name === 'dormant' && (reloads || isLate)) return this.planResume(isLate)
    this.resume()
    if (this.phase.name !== 'stopped') this.changed()
  }

  protected resume(): void {
    const { phase, entry } = this
    if (phase.name !== 'dormant' || phase.reloads === undefined) return
    if (!entry) this.enter(MOUNTING)
    else if (phase.reloads) this.refresh('reset', true)
    else if (entry.load) this.enter(WATCHING)
    else abortEntry(entry, RESET_REASON)
    this.changed()
  }

  onPageEvent(type: PageEvent): void {
    const { entry, call } = this
    if (!entry || !call || this.phase.name === 'halted') return
    const isOnline = type === 'online'
    const refetching = setting(entry.cache, call, isOnline ? 'refetchOnReconnect' : 'refetchOnFocus') ?? isOnline
    if (refetching && (isOnline || !isHidden())) this.refresh(isOnline ? 'reconnect' : 'focus', refetching)
    else this.planPoll()
  }

  /** Counted from the entry's last answer, so that several pollers of one key share their requests. */
  private planPoll(): void {
    const { entry, call } = this
    if (!entry || !call || this.phase.name !== 'watching') return
    this.enter(WATCHING)
    const poll = setting(entry.cache, call, 'poll')
    if (!poll || entry.load) return
    const isPaused = (): boolean => isHidden() && !setting(entry.cache, call, 'pollWhenHidden')
    if (isPaused()) return
    const ms = typeof poll === 'function' ? entry.hasData && safely(() => poll(entry.data)) : poll
    if (!ms || ms < 0) return
    const wait = Math.min(ms, (entry.answeredAt || entry.updatedAt || Date.now()) + ms - Date.now())
    this.enter({
      name: 'watching',
      timer: inBackground(() => isPaused() || load(entry, call, { reason: 'poll' }), wait),
    })
  }
}

/** Adds to a hook's overrides, unless the result could not be sent. An event is no override. */
function override(view: View, given: unknown): Error | undefined {
  const options = overlay(view.overrides ?? {}, isPlain(given) ? given : undefined)
  const target = view.binding.loop ?? view.tryResolve(overlay(view.options, options))
  if (target instanceof Error) return target
  try {
    view.binding.overrides = { options: copy(options), epoch: view.cache.epoch }
    view.binding.wasAsked = true
  } catch (cause) {
    return blame('refetch cannot take its overrides', cause)
  }
}

/** Passes a failure that only this hook can see on to the client's `onError`. */
export function report(view: View): void {
  const { ownError: error, cache, source, options } = view
  if (error) emit(cache, 'failed', { error, kind: 'read', source, options, call: view.call, isRepeated: true })
}
