import { addTo, removeFrom } from '../base/groups'
import { isSameList } from '../base/same'
import { splitItem } from '../core/call'
import { tick } from '../base/clock'
import type { Cache } from '../cache/model'
import { type AnyRun, createRun, joinRuns } from '../core/run'
import { UsageError } from '../base/errors'
import type { HookOptions } from './hook-options'
import { refetch } from './refetch'
import { EVERY_FIELD, type Fields, present, publish, type Snapshot, type Tracker } from './tracking'
import type { Readable } from './use-view'
import type { View } from './view'
import { Watcher } from './watcher'

interface Member {
  watcher: Watcher
  view: View
}

/** Keeps an array's identity while its items keep theirs. */
function reuse(last: unknown, list: unknown[]): unknown[] {
  return Array.isArray(last) && isSameList(last, list) ? last : list
}

/** One render of `useFetchAll`. */
class GroupView implements Readable {
  snapshot: Snapshot | undefined

  constructor(
    private readonly group: Group,
    readonly members: Member[],
    readonly fault?: Error,
  ) {}

  readonly commit = (): void => this.group.commit(this)
  readonly getSnapshot = (): Snapshot => this.refresh(false)

  refresh(asServer: boolean): Snapshot {
    const { group, snapshot } = this
    const last = snapshot ?? group.shown
    const parts = this.members.map(({ view }) => (asServer ? view.refresh(true) : view.getSnapshot()))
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

/** A list of hooks that may change its length. Each item has its own watcher, and so its own hold. */
export class Group implements Tracker {
  tracked = 0
  shown: Snapshot | undefined
  private view: GroupView | undefined
  private listener: (() => void) | undefined
  private fault: Error | undefined

  render(cache: Cache, list: unknown, shared: HookOptions): GroupView {
    if (list && !Array.isArray(list)) return new GroupView(this, [], (this.fault ??= new UsageError(NOT_A_LIST)))
    const old = this.view?.members ?? []
    const items = ((list || []) as unknown[]).map((item) => {
      const { source, options } = splitItem(item)
      return { source, options: { ...shared, ...options } }
    })
    const members = items.map(({ source, options }, index) => {
      const watcher = old[index]?.watcher ?? this.createWatcher()
      return { watcher, view: watcher.render(cache, source, options) }
    })
    const isSame = old.length === members.length && members.every(({ view }, index) => view === old[index].view)
    if (isSame && this.view && !this.view.fault) return this.view

    // An item that moved keeps its watcher, and with it its overrides. Only then does an item go by its position.
    const free = new Map<string | undefined, Set<Watcher>>()
    for (const { watcher, view } of old) addTo(free, view.binding.id, watcher)
    const claimed = members.map(({ view }) => {
      const [watcher] = free.get(view.binding.id) ?? []
      removeFrom(free, view.binding.id, watcher)
      return watcher as Watcher | undefined
    })
    const taken = new Set(claimed)
    return new GroupView(
      this,
      members.map((member, index) => {
        const watcher = claimed[index] ?? (taken.has(member.watcher) ? this.createWatcher() : member.watcher)
        return watcher === member.watcher
          ? member
          : { watcher, view: watcher.render(cache, items[index].source, items[index].options) }
      }),
    )
  }

  private createWatcher(): Watcher {
    const watcher = new Watcher()
    watcher.tracked = EVERY_FIELD
    return watcher
  }

  commit(view: GroupView): void {
    const kept = new Set(view.members.map(({ watcher }) => watcher))
    for (const { watcher } of this.view?.members ?? []) if (!kept.has(watcher)) watcher.stop()
    this.view = view
    present(this, view.snapshot)
    for (const watcher of kept) watcher.listener = undefined
    for (const member of view.members) member.view.commit()
    // A change that causes no render must not count toward the item's guard against loops.
    for (const watcher of kept) watcher.listener = () => void (watcher.isWoken = this.changed())
    if (!this.changed()) for (const watcher of kept) watcher.isWoken = false
  }

  private changed(): boolean {
    const hasChanged = present(this, this.view!.refresh(false))
    if (hasChanged) this.listener?.()
    return hasChanged
  }

  /** As `Watcher.subscribe`, for every item. */
  readonly subscribe = (listener: () => void): (() => void) => {
    if (this.view?.members.some(({ watcher }) => !watcher.isActive)) this.commit(this.view)
    this.listener = listener
    listener()
    return () => {
      for (const { watcher } of this.view?.members ?? []) watcher.stop()
    }
  }

  readonly refetch = (): AnyRun => {
    const since = tick()
    const runs = (this.view?.members ?? []).map(({ watcher, view }) =>
      view.source ? refetch(watcher, undefined, since, true) : createRun((settle) => settle({})),
    )
    return joinRuns(runs, (results) => ({ data: results.map(({ data }) => data) }))
  }
}
