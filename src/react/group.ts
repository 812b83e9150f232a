import { tick } from '../base/clock'
import { UsageError } from '../base/errors'
import { addTo, removeFrom } from '../base/groups'
import { isSameList } from '../base/same'
import type { HookOptions } from '../cache/options'
import { overlay, splitItem } from '../calls/call'
import { type AnyRun, createRun, joinRuns } from '../calls/run'
import type { Fields, Kind, Scope } from '../reads/view'
import type { Hook, Render } from './hook'
import { present, publish, RESULTS_FIELD, type Snapshot, type Tracker } from './tracking'
import type { Controller, Readable } from './use-view'

interface Member {
  hook: Hook
  view: Render
}

/** Keeps an array's identity while its items keep theirs. */
function reuse(last: unknown, list: unknown[]): unknown[] {
  return Array.isArray(last) && isSameList(last, list) ? last : list
}

function isPending({ loading, fetching, data, isPrevious }: Fields): boolean {
  return !!loading && !!fetching && data === undefined && !isPrevious
}

/** One render of `useFetchAll`. */
export class GroupView implements Readable {
  snapshot: Snapshot | undefined

  constructor(
    private readonly group: Group,
    readonly members: Member[],
    /** The snapshot of an earlier run of this render. */
    private readonly inherited?: Snapshot,
    readonly fault?: Error,
  ) {}

  readonly commit = (): void => this.group.commit(this)
  readonly getSnapshot = (): Snapshot => this.refresh(false)

  refresh(asServer: boolean): Snapshot {
    return this.combine(this.members.map(({ view }) => (asServer ? view.refresh(true) : view.getSnapshot())))
  }

  /** The snapshot of the whole, from one of each item. */
  combine(parts: Snapshot[]): Snapshot {
    const { group, snapshot } = this
    const last = snapshot ?? this.inherited ?? group.shown
    const states = parts.map(({ fields }) => fields)
    const data = states.map((state) => state.data)
    const results = parts.map(({ result }) => result)
    const some = (name: string): boolean => states.some((state) => state[name])

    const loading = some('loading')
    const error = loading ? undefined : (this.fault ?? states.find((state) => state.error)?.error)
    const isWhole = !this.fault && states.every((state) => state.data !== undefined || !(state.loading || state.error))
    const isIdle = states.length && states.every((state) => state.status === 'idle')
    const fields: Fields = {
      loading,
      data: isWhole ? reuse(last?.fields.data, data) : undefined,
      error,
      fetching: some('fetching'),
      status: loading ? 'loading' : error ? 'error' : isIdle ? 'idle' : 'success',
      isPrevious: some('isPrevious'),
      results: reuse(last?.fields.results, results),
      refetch: group.refetch,
    }
    return (this.snapshot = publish(group, last, !!snapshot, fields))
  }
}

const NOT_A_LIST = 'useFetchAll needs an array of sources.'

/** A list of hooks that may change its length. Each item has its own hook, and so its own hold. */
export class Group implements Tracker, Controller {
  tracked = 0
  shown: Snapshot | undefined
  private view: GroupView | undefined
  /** The last render, if it has not been committed, and the hooks that were made for such renders, by position. */
  private pending: GroupView | undefined
  private added: Hook[] = []
  private listener: (() => void) | undefined
  private fault: Error | undefined
  private isCommitting = false
  setTurn: Controller['setTurn'] = undefined
  awaited: Controller['awaited'] = undefined

  constructor(
    private readonly HookClass: typeof Hook,
    private readonly kind: Kind,
  ) {}

  render(scope: Scope, list: unknown, shared: HookOptions): GroupView {
    if (list && !Array.isArray(list))
      return new GroupView(this, [], undefined, (this.fault ??= new UsageError(NOT_A_LIST)))
    const old = this.view?.members ?? []
    const items = ((list || []) as unknown[]).map((item) => {
      const { source, options } = splitItem(item)
      return { source, options: overlay(shared, options) }
    })
    const members = items.map(({ source, options }, index) => {
      const hook = old[index]?.hook ?? this.hookAt(index)
      return { hook, view: hook.render(scope, source, options) }
    })
    const isSame = old.length === members.length && members.every(({ view }, index) => view === old[index].view)
    if (isSame && this.view && !this.view.fault) return this.view

    // An item that moved keeps its hook, and with it its overrides. Only then does an item go by its position.
    const free = new Map<string | undefined, Set<Hook>>()
    for (const { hook, view } of old) addTo(free, view.binding.id, hook)
    const claimed = members.map(({ view }) => {
      const [hook] = free.get(view.binding.id) ?? []
      removeFrom(free, view.binding.id, hook)
      return hook as Hook | undefined
    })
    const taken = new Set(claimed)
    return (this.pending = new GroupView(
      this,
      members.map((member, index) => {
        const hook = claimed[index] ?? (taken.has(member.hook) ? this.hookAt(index) : member.hook)
        return hook === member.hook
          ? member
          : { hook, view: hook.render(scope, items[index].source, items[index].options) }
      }),
      this.pending?.snapshot,
    ))
  }

  private hookAt(index: number): Hook {
    const hook = (this.added[index] ??= new this.HookClass(this.kind))
    hook.group = this
    return hook
  }

  commit(view: GroupView): void {
    const kept = new Set(view.members.map(({ hook }) => hook))
    for (const { hook } of this.view?.members ?? []) if (!kept.has(hook)) hook.stop()
    this.view = view
    this.pending = undefined
    this.added = []
    present(this, view.snapshot)
    this.isCommitting = true
    for (const member of view.members) member.view.commit()
    this.isCommitting = false
    if (this.changed()) for (const hook of kept) hook.isWoken = true
  }

  /**
   * Whether the whole still waits for some item, so that no other's answer can change it. Combining all the items for
   * each answer would make a long list quadratic. An item's old result leads to its new one, so `results` can wait too.
   */
  private isHeldUp(): boolean {
    if (this.tracked & RESULTS_FIELD || !isPending(this.shown!.fields)) return false
    const { members } = this.view!
    // From the end, since answers tend to come in order.
    for (let index = members.length; index--;) if (isPending(members[index].hook.shown!.fields)) return true
    return false
  }

  /** `item` is the state of the one that has changed. */
  changed(item?: Fields): boolean {
    if (this.isCommitting || (item && !item.isPrevious && this.isHeldUp())) return false
    const hasChanged = present(this, this.view!.refresh(false))
    if (hasChanged) this.listener?.()
    return hasChanged
  }

  /** As `Hook.subscribe`, for every item. */
  readonly subscribe = (listener: () => void): (() => void) => {
    if (this.view?.members.some(({ hook }) => hook.phase.name === 'stopped')) this.commit(this.view)
    this.listener = listener
    listener()
    return () => {
      for (const { hook } of this.view?.members ?? []) hook.stop()
    }
  }

  readonly refetch = (): AnyRun => {
    const since = tick()
    const runs = (this.view?.members ?? []).map(({ hook, view }) =>
      view.source ? hook.reload(undefined, since, true) : createRun((settle) => settle({})),
    )
    return joinRuns(runs, (results) => ({ data: results.map(({ data }) => data) }))
  }
}
