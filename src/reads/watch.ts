// Decides when a hook's entry is held and requested.

import { tick } from '../base/clock'
import { copy } from '../base/copy'
import { blame, safely, ValidationError } from '../base/errors'
import { addTo, removeFrom } from '../base/groups'
import { isPlain } from '../base/kind'
import { inBackground, type Timer } from '../base/timer'
import { entryFor, nameEntry } from '../cache/cache'
import { isEnough, isWatched, startsOver } from '../cache/echo'
import { abortEntry, invalidate, join, load } from '../cache/load'
import { admit, dismiss, markShown } from '../cache/failures'
import { write } from '../cache/write'
import { RESET_REASON } from '../cache/job'
import { hold, release } from '../cache/lifetime'
import type { Call, Demand, Entry, Holder } from '../cache/model'
import { batch, emit } from '../cache/notify'
import { overlay } from '../sources/call'
import { isHidden, listen, type PageEvent, type PageListener } from '../base/page'
import { type AnyRun, createRun, notRun } from '../sources/run'
import { isSeedFresh, type Kind, seedsOf, setting, type View, type Viewer } from './view'

export type Phase =
  /** It is not mounted, and holds nothing. */
  | { name: 'stopped' }
  /** It holds its entry, if it has one, and has yet to decide on a request. */
  | { name: 'arriving' }
  /** It sits out a debounce, or the pause after an echo. `since` is when its `deps` last changed. */
  | { name: 'waiting'; timer: Timer; since: number }
  /** It keeps its entry loaded. The timer is for the next poll. */
  | { name: 'watching'; timer?: Timer }
  /** Its entry was forgotten, and it sends nothing until it is clear that the app still wants it. */
  | { name: 'dormant'; reloads?: boolean }
  /** A `reset` left it without a reload. Nothing but the app may request its entry again. */
  | { name: 'halted' }

const STOPPED: Phase = { name: 'stopped' }
const ARRIVING: Phase = { name: 'arriving' }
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
  private name: string | undefined = undefined

  constructor(readonly kind: Kind) {}

  /** Hands on the view's result, if it is a new one. */
  protected abstract publish(): unknown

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
        if (phase.name === 'waiting') phase.since = depsChangedAt || phase.since
        else if (phase.name === 'arriving' && debounce) this.wait(debounce, depsChangedAt)
        else if (phase.name === 'arriving') this.arrive(depsChangedAt)
        else if (depsChangedAt) this.request({ reason: 'deps', isAsked: true }, depsChangedAt)
      }
      const isEmpty = !entry.hasData && (phase.name === 'arriving' || !entry.error)
      const { initialData } = view.options
      const seeds = (isEmpty || phase.name === 'arriving') && view.seeds(call)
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
    if (!isSame && this.phase.name !== 'dormant') this.enter(ARRIVING)
    this.hold(isSame ? old : found, call)
    this.view = view
    this.register(view.options.name, call)
  }

  private hold(entry: Entry | undefined, call?: Call): void {
    const old = this.entry
    this.entry = entry
    if (entry) hold(entry, this, call!.options)
    if (!old || old === entry) return
    release(old, this)
    const refusal = this.view!.projection?.error
    if (refusal instanceof ValidationError) this.leave(old, refusal)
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
      // As old as can be, so that it overwrites no entity.
      write(entry, { origin: 'initial', data: this.view!.options.initialData, since: 0, at })
    } catch (error) {
      markShown(entry, error as Error)
    }
  }

  /** A failure has left the screen with the render that had it. Unless a hook stays, the next starts without it. */
  protected leave(entry: Entry, error: Error): void {
    // Deferred, as letting go is, since StrictMode comes straight back.
    void Promise.resolve().then(() => isWatched(entry) || markShown(entry, error))
  }

  private wait(ms: number, since: number, isPause = false): void {
    const timer = inBackground(() => (isPause ? this.hurry() : this.arrive(phase.since)), ms)
    const phase = { name: 'waiting', timer, since } as const
    this.enter(phase)
  }

  /** Ends a wait early. */
  hurry(): void {
    if (this.phase.name === 'waiting') this.request({ reason: 'mount' }, this.phase.since)
  }

  private isEnough(): boolean {
    return isEnough(this.entry!, this.view!.call!.options, this.kind.minStaleTime)
  }

  /** Data that its schema refused is no more use to a hook that starts over than the failure was. */
  private needsOtherData(): boolean {
    const entry = this.entry!
    return entry.hasData && !this.view!.hasData && startsOver(entry)
  }

  /** Requests an entry that the watch has just come to, unless that would be one echo too many. */
  private arrive(since: number): void {
    const entry = this.entry!
    // First, since being admitted can take the failure away.
    const isAsked = this.needsOtherData()
    const pause = since || entry.load || this.isEnough() ? 0 : admit(entry)
    if (!pause) return this.request({ reason: since ? 'deps' : 'mount', isAsked }, since)
    // Good data can be shown, and so can a failure that is on another hook's screen. Otherwise there is only the wait.
    if (!isWatched(entry) && (entry.error || !entry.hasData)) return this.wait(pause, 0, true)
    this.enter(WATCHING)
    this.changed()
  }

  /** Requests the entry if it needs it. `since` insists on a request that began after that time. */
  private request(demand: Demand, since = 0): void {
    const entry = this.entry!
    const view = this.view!
    if (!this.call && startsOver(entry)) {
      demand.isAsked ||= this.needsOtherData()
      dismiss(entry)
    }
    const isNeeded = since || !this.isEnough()
    this.enter(WATCHING)
    const current = entry.load
    if (current && current.job.startedAt > since) join(entry, demand)
    else if (isNeeded) load(entry, view.call!, demand)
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

  changed(): void {
    const { entry } = this
    const view = this.view!
    if (entry?.load) view.binding.fault = undefined
    if (this.phase.name === 'halted' && (entry?.load || entry?.hasData)) this.enter(WATCHING)
    this.planPoll()
    this.publish()
    report(view)
  }

  aborted(): void {
    if (this.phase.name === 'waiting') this.enter(WATCHING)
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
    if (!entry) this.enter(ARRIVING)
    else if (phase.reloads) this.request({ reason: 'reset' })
    else if (entry.load) this.enter(WATCHING)
    else abortEntry(entry, RESET_REASON)
    this.changed()
  }

  onPageEvent(type: PageEvent): void {
    const { entry, call } = this
    if (!entry || !call || this.phase.name === 'halted') return
    if (type === 'online') this.request({ reason: 'reconnect' })
    else if (!isHidden() && setting(entry.cache, call, 'refetchOnFocus')) this.request({ reason: 'focus' })
    else this.planPoll()
  }

  /** Counted from the entry's last answer, so that several pollers of one key make one stream of requests. */
  private planPoll(): void {
    const { entry, call } = this
    if (!entry || !call || this.phase.name !== 'watching') return
    this.enter(WATCHING)
    const poll = setting(entry.cache, call, 'poll')
    if (!poll || entry.load || isHidden()) return
    const ms = typeof poll === 'function' ? entry.hasData && safely(() => poll(entry.data)) : poll
    if (!ms || ms < 0) return
    const wait = Math.min(ms, (entry.answeredAt || entry.updatedAt || Date.now()) + ms - Date.now())
    this.enter({
      name: 'watching',
      timer: inBackground(() => isHidden() || load(entry, call, { reason: 'poll' }), wait),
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
