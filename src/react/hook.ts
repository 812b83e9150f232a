// Ties a watch to React: to its renders, which may be thrown away, and to its commits.

import * as React from 'react'
import { UsageError } from '../base/errors'
import { isSameList } from '../base/same'
import { tell } from '../cache/notify'
import type { HookOptions } from '../cache/options'
import { type AnyRun, startSoon } from '../calls/run'
import { causeOfAnswer, markRefused, markRendering } from '../reads/mount'
import { type Fields, type Scope, View } from '../reads/view'
import { report, Watch } from '../reads/watch'
import { tellReact } from './bursts'
import { providers } from './context'
import { traceOf } from './trace'
import { present, publish, type Snapshot, type Tracker } from './tracking'
import { askForRender, type Controller, type Readable } from './use-view'

const MAX_LOOPS = 25

function loopError(label = 'A hook', cause: string): UsageError {
  const advice =
    process.env.NODE_ENV !== 'production' ? ' Look for a new object, date or random value made in render.' : ''
  return new UsageError(`${label} was stopped: its ${cause} changed on ${MAX_LOOPS} renders in a row.${advice}`)
}

/** Runs once React has rendered what this tick has changed, given that it is rendering a store's change now. */
function afterRender(callback: () => void): void {
  // React 18 renders state that was set outside an event in a task of its own, which it has planned by now. That is
  // also when React 17 runs the cleanup of a hook that it has unmounted.
  if (parseInt(React.version) > 18 || typeof MessageChannel === 'undefined')
    return void Promise.resolve().then(callback)
  const { port1, port2 } = new MessageChannel()
  port1.onmessage = () => (port1.close(), callback())
  port2.postMessage(0)
}

/** One render of a hook, and the snapshots that it hands to React. */
export class Render extends View implements Readable {
  declare protected readonly viewer: Hook
  snapshot: Snapshot | undefined = undefined
  /** That of an earlier run of this render. */
  private readonly inherited: Snapshot | undefined
  /** The entry's version when the snapshot was made. */
  private version = -1

  constructor(
    hook: Hook,
    scope: Scope,
    source: unknown,
    options: HookOptions,
    readonly trace: unknown[],
    draft: Render | undefined,
  ) {
    super(hook, scope, source, options, draft, hook.loops >= MAX_LOOPS - 1 ? loopError : undefined)
    this.inherited = draft?.binding === this.binding ? (draft.snapshot ?? draft.inherited) : undefined
  }

  isFor(scope: Scope, trace: unknown[]): boolean {
    return this.scope === scope && !this.binding.loop && isSameList(this.trace, trace)
  }

  // Bound, here and in a watch, since closures and their scopes would weigh half as much again in every mounted hook.
  readonly commit = this.handOver.bind(this)
  readonly getSnapshot = this.latest.bind(this)

  private handOver(): void {
    this.viewer.commit(this)
  }

  private latest(): Snapshot {
    const { viewer } = this
    return viewer.view === this && this.version === viewer.entry?.version ? this.snapshot! : this.refresh()
  }

  refresh(asServer = false): Snapshot {
    const { viewer, snapshot } = this
    const fields = this.read(asServer)
    const isShown = viewer.view === this
    this.version = isShown && viewer.entry && !asServer ? viewer.entry.version : -1
    if (!isShown && !asServer && this.ownError) viewer.reportIfThrown(this)
    return (this.snapshot = publish(
      viewer,
      snapshot ?? this.inherited ?? viewer.shown,
      !!snapshot,
      fields,
      this.binding,
    ))
  }
}

/** The watch of one hook. */
export class Hook extends Watch implements Tracker, Controller {
  declare view: Render | undefined
  shown: Snapshot | undefined = undefined
  tracked = 0
  listener: (() => void) | undefined = undefined
  /** Whether the next render is this hook's own doing. */
  isWoken = false
  loops = 0
  readonly mayBeProvided = providers.haveRendered
  setTurn: Controller['setTurn'] = undefined
  awaited: Controller['awaited'] = undefined
  /** Set for an item of a list of hooks, whose result is part of that list's. */
  group: (Tracker & Controller & { changed(item: Fields): boolean }) | undefined = undefined
  /** The last render, if it has other arguments than `view` and has not been committed. */
  private pending: Render | undefined = undefined
  /** Set while its next render is for an answer: when the chain of mounts and answers began. */
  private cause: number | undefined = undefined

  render(scope: Scope, source: unknown, options: HookOptions): Render {
    if (this.cause) markRendering(scope.cache, this.cause)
    this.cause = undefined
    const { view: last, pending } = this
    const trace = traceOf(scope.cache.config, source, options)
    // A copy is kept, since an array that has grown has room to spare.
    const view = last?.isFor(scope, trace) ? last : new Render(this, scope, source, options, trace.slice(), pending)
    this.pending = view === last ? undefined : view
    if (view.binding === last?.binding) {
      this.loops = 0
      this.isWoken = false
    }
    // From the render and not its commit, which a suspended sibling could hold up.
    if (this.isDue()) afterRender(() => (!this.pending || this.pending.call?.key === this.entry?.key) && this.resume())
    return view
  }

  /** Whether it is dormant, and React has now rendered all that the app did before waking it. */
  isDue(): boolean {
    return this.phase.name === 'dormant' && this.phase.reloads !== undefined && !(this.group ?? this).awaited
  }

  commit(view: Render): void {
    const { binding } = view
    const old = this.view?.binding
    if (binding !== old) this.loops = old?.loop && !binding.loop ? 0 : this.loops + +this.isWoken
    this.isWoken = false
    this.pending = undefined
    present(this, view.snapshot)
    this.show(view)
    if (this.isDue()) afterRender(() => this.resume())
  }

  readonly subscribe = this.attach.bind(this)

  /** Its cleanup is what lets go. A layout cleanup would also run when a parent merely suspends. */
  private attach(listener: () => void): () => void {
    // Fast Refresh runs the cleanup after the layout effect has run again.
    if (this.phase.name === 'stopped' && this.view) this.commit(this.view)
    // It outlives the cleanup, so that an <Activity> that is shown again catches up before it is painted.
    this.listener = listener
    // A hidden <Activity> may have missed a change.
    listener()
    return this.stop.bind(this)
  }

  /** Returns whether that makes React render. */
  protected publish(isAnswer?: boolean): boolean {
    const isNew = present(this, this.view!.refresh())
    // A change that causes no render must not count toward the guard against loops.
    const renders = this.group ? this.group.changed(this.shown!.fields) : isNew
    this.isWoken ||= renders
    if (renders && this.entry) this.cause ??= causeOfAnswer(this.entry)
    if (isNew && this.listener) tellReact(this.listener, isAnswer ? this.entry!.cache.jobs.size : 0)
    return renders
  }

  protected planResume(isLate: boolean): void {
    tell(() => {
      // Where the loss of its data makes it render anyway, that render is the one to wait for.
      if (this.phase.name === 'dormant' && (isLate || !this.publish())) askForRender(this.group ?? this, isLate)
    })
  }

  override reload(overrides: unknown, since: number, projects: boolean): AnyRun {
    const start = (): AnyRun => super.reload(overrides, since, projects)
    // A child's `componentDidMount` or layout effect runs just before the hook's own commit, and means the new arguments.
    return this.pending ? startSoon(start) : start()
  }

  /** A render has found an error of its own. If it throws that, it never commits, and no effect would see to it. */
  reportIfThrown(view: Render): void {
    void Promise.resolve().then(() => {
      const { call, cache } = view
      const entry = call && cache.entries.get(call.key)
      if (this.pending !== view || (entry && entry === this.entry)) return
      report(view)
      if (entry) markRefused(entry)
    })
  }
}
