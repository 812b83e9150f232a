import { useMemo } from 'react'
import { useSyncExternalStore } from 'use-sync-external-store/shim'
import { isServer } from '../base/runtime'
import { inBackground, type Timer } from '../base/timer'
import { entryFor, staleTimeOf } from '../cache/cache'
import { hold, release } from '../cache/lifetime'
import type { Call, Entry, Holder } from '../cache/model'
import { resolve, splitItem } from '../calls/call'
import { type EntryState, lifetimeOf, stateOf } from '../reads/state'
import type { Scope } from '../reads/view'
import { useScope } from './context'
import { present, publish, type Snapshot, type Tracker } from './tracking'
import type { FetchError, TaskError } from '../base/errors'
import type { Holding } from '../calls/endpoint-types'
import type { ListSource, PageTypes } from '../calls/list-types'
import type { EntryRef, Source, UrlOptions } from '../calls/source'
import type { Skip } from '../calls/input-types'

type StateFor<From> = From extends unknown
  ? EntryState<From extends Holding<infer Stored> ? Stored : PageTypes<From>['stored'], PageTypes<From>['failure']>
  : never

export interface UseFetchState {
  <Data = unknown>(entry: EntryRef<string | Skip>): EntryState<Data, FetchError>
  <From extends Exclude<Source, Skip> | ListSource>(entry: From | Skip): StateFor<From>
  <From extends Exclude<Source, Skip> | ListSource>(entry: UrlOptions & { source: From | Skip }): StateFor<From>
  <Data = unknown>(entry: EntryRef<Source<Data> | Holding<Data>>): EntryState<Data, TaskError>
}

/** Holds one entry, and asks for nothing. */
class Follower implements Holder, Tracker {
  readonly role = 'follower'
  readonly call = undefined
  tracked = 0
  shown: Snapshot | undefined
  private rendered: Snapshot | undefined
  private entry: Entry | undefined
  private listener: (() => void) | undefined
  /** For the moment at which the data goes stale. */
  private timer: Timer | undefined

  constructor(
    private readonly scope: Scope,
    private readonly wanted: Call | undefined,
    private readonly fault: Error | undefined,
  ) {}

  private find(): Entry | undefined {
    return this.wanted && this.scope.cache.entries.get(this.wanted.key)
  }

  private snapshotOf(state: EntryState, last: Snapshot | undefined): Snapshot {
    return publish(this, last, true, { ...state, error: this.fault ?? state.error })
  }

  readonly getSnapshot = (): Snapshot => {
    const entry = this.find()
    const state = stateOf(entry, this.wanted?.options)
    if (entry) state.data = (this.scope.incoming?.(entry) ?? entry).data
    present(this, this.snapshotOf(state, this.shown))
    return this.shown!
  }

  /** Only the data, since times and requests differ between a server and its page. */
  readonly getServerSnapshot = (): Snapshot => {
    const entry = this.find()
    const contents = entry?.server ?? (isServer() ? entry : undefined)
    const state = { ...stateOf(undefined), data: contents?.data, isStale: !contents?.hasData }
    return (this.rendered = this.snapshotOf(state, this.rendered))
  }

  private hold(isWanted: boolean): void {
    const { entry, wanted } = this
    clearTimeout(this.timer)
    this.entry = isWanted && wanted ? entryFor(this.scope.cache, wanted) : undefined
    if (this.entry) hold(this.entry, this, wanted!.options)
    if (entry) release(entry, this)
  }

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listener = listener
    this.hold(true)
    this.changed()
    return () => this.hold(false)
  }

  changed(): void {
    const { entry } = this
    if (!entry) return
    clearTimeout(this.timer)
    const left = entry.updatedAt + staleTimeOf(entry, lifetimeOf(entry, this.wanted!.options)) - Date.now()
    if (left > 0 && left < Infinity) this.timer = inBackground(() => this.changed(), left)
    this.listener!()
  }

  dropped(): void {
    this.hold(true)
  }

  restart(): void {
    this.changed()
  }
}

/**
 * Follows one entry, and never requests it. It keeps the entry from being collected, but keeps no request alive.
 * @example const { updatedAt, fetching } = useFetchState(getArticle({ params: { slug } }))
 */
export const useFetchState = function useFetchState(item: unknown): EntryState {
  const scope = useScope()
  const { cache } = scope
  const { source, options } = splitItem(item)
  let call: Call | undefined
  let fault: Error | undefined
  try {
    call = resolve(cache, source, options)
  } catch (error) {
    fault = error as Error
  }
  const follower = useMemo(
    () => new Follower(scope, call, fault),
    // The call and the fault are new in each render, and count by what they say.
    // eslint-disable-next-line react-hooks/exhaustive-deps
    [scope, call?.key, call?.options.staleTime, fault?.message],
  )
  return useSyncExternalStore(follower.subscribe, follower.getSnapshot, follower.getServerSnapshot).result as EntryState
} as UseFetchState
