import { later } from '../base/timer'
import { isFresh, requireOwnClient } from '../cache/cache'
import type { Call } from '../cache/model'
import type { Skip, Source, TaskError, TaskSource } from '../core/source'
import { markRead, suspend } from '../core/suspend'
import type { FetchError } from '../base/errors'
import type { RequestFields, ResponseMeta } from '../http/options'
import { useCache, useCommitEffect } from './context'
import { type HookOptions, NO_OPTIONS } from './hook-options'
import { DATA_FIELD } from './tracking'
import type {
  Enabled,
  FetchOptions,
  FieldsFor,
  IdleState,
  ReadOptions,
  ResultFields,
  WithSchema,
  WrittenUrl,
} from './types'
import { useInstance } from './use-instance'
import { useView } from './use-view'
import type { View } from './view'
import { Watcher } from './watcher'

/** What `useSuspenseFetch` returns. `data` is always there; `loading` and `error` are about a later request. */
export type SuspenseResult<Data = unknown, Failure = FetchError, Meta = ResponseMeta> = ResultFields<
  Data,
  Failure,
  Meta
> &
  ({ data: Data } & (
    | { status: 'loading'; loading: true; error: undefined }
    | { status: 'error'; loading: false; error: Failure }
    | { status: 'success'; loading: false; error: undefined }
  ))

/** What `useSuspenseFetch` returns when it can skip. */
export type SkippableSuspenseResult<Data = unknown, Failure = FetchError, Meta = ResponseMeta> =
  SuspenseResult<Data, Failure, Meta> | (IdleState & ResultFields<Data, Failure, Meta>)

export interface UseSuspenseFetch {
  <Raw, Data, Selected = Data>(
    url: string,
    options: RequestFields & ReadOptions<Data, Selected, FetchError, NoInfer<Raw>> & WithSchema<Raw, Data> & Enabled,
  ): SuspenseResult<Selected>
  <Raw, Rejected, Meta, Data, Selected = Data>(
    source: TaskSource<Raw, Rejected, Meta>,
    options: ReadOptions<Data, Selected, TaskError<Rejected>, NoInfer<Raw>> & WithSchema<unknown, Data> & Enabled,
  ): SuspenseResult<Selected, TaskError<Rejected>, Meta>
  <Data, Selected = Data, Rejected = unknown, Meta = unknown>(
    source: TaskSource<Data, Rejected, Meta>,
    options?: ReadOptions<NoInfer<Data>, Selected, TaskError<Rejected>> & Enabled,
  ): SuspenseResult<Selected, TaskError<Rejected>, Meta>
  <Data = unknown, Selected = Data>(
    url: WrittenUrl,
    options?: FetchOptions<Data, Selected> & Enabled,
  ): SuspenseResult<Selected>
  <Data = unknown, Selected = Data>(
    url: WrittenUrl | Skip,
    options?: FetchOptions<Data, Selected>,
  ): SkippableSuspenseResult<Selected>
  <Data = unknown, Selected = Data>(
    url: string,
    options?: FetchOptions<Data, Selected> & Enabled,
  ): SuspenseResult<Selected>
  <Raw, Data, Selected = Data>(
    url: string | Skip,
    options: RequestFields & ReadOptions<Data, Selected, FetchError, NoInfer<Raw>> & WithSchema<Raw, Data>,
  ): SkippableSuspenseResult<Selected>
  <Raw, Rejected, Meta, Data, Selected = Data>(
    source: TaskSource<Raw, Rejected, Meta> | Skip,
    options: ReadOptions<Data, Selected, TaskError<Rejected>, NoInfer<Raw>> & WithSchema<unknown, Data>,
  ): SkippableSuspenseResult<Selected, TaskError<Rejected>, Meta>
  <Data, Selected = Data, Rejected = unknown, Meta = unknown>(
    source: TaskSource<Data, Rejected, Meta> | Skip,
    options?: ReadOptions<NoInfer<Data>, Selected, TaskError<Rejected>>,
  ): SkippableSuspenseResult<Selected, TaskError<Rejected>, Meta>
  <Data = unknown, Selected = Data>(
    url: string | Skip,
    options?: FetchOptions<Data, Selected>,
  ): SkippableSuspenseResult<Selected>
  <Data = unknown, Selected = Data, From = Source>(
    source: Source<Data> & From,
    options?: FieldsFor<From> & ReadOptions<NoInfer<Data>, Selected, TaskError>,
  ): SkippableSuspenseResult<Selected, TaskError, unknown>
}

/** Data that a render waited for must not be stale already when that render commits. */
const MIN_STALE_TIME = 1000

interface Pause {
  key: string
  /** Unset once it is. */
  over: Promise<void> | undefined
}

class SuspenseWatcher extends Watcher {
  private pause: Pause | undefined

  /** What a render must throw while a changed key has not held for its `debounce`. */
  debounce(view: View, call: Call): Promise<void> | undefined {
    const ms = view.debounceOf(call)
    if (!ms) return
    if (this.pause?.key !== call.key) {
      const over = new Promise<void>((resolve) => later(() => resolve((pause.over = undefined)), ms))
      const pause: Pause = (this.pause = { key: call.key, over })
    }
    return this.pause.over
  }
}

const createWatcher = (): SuspenseWatcher => new SuspenseWatcher()

/**
 * `useFetch` for Suspense, on React 18 and later. A first load suspends, and a first failure goes to the error boundary.
 * @example
 * const { data } = useSuspenseFetch<User>('/users/:id', { params: { id } })
 */
export const useSuspenseFetch = function useSuspenseFetch(source: unknown, given: HookOptions = NO_OPTIONS): unknown {
  const cache = useCache()
  const watcher = useInstance(createWatcher)
  const staleTime = given.staleTime ?? cache.config.staleTime ?? MIN_STALE_TIME
  const view = watcher.render(
    cache,
    source,
    staleTime < MIN_STALE_TIME ? { ...given, staleTime: MIN_STALE_TIME } : given,
  )
  const { call } = view
  if (call) requireOwnClient(cache, 'useSuspenseFetch')
  const entry = call && cache.entries.get(call.key)
  // The load that this render waited for is the request that its new `deps` ask for.
  if (entry?.keepUntil && entry !== watcher.entry && isFresh(entry, view.options)) view.binding.depsChangedAt = 0
  let snapshot = useView(view, watcher.subscribe)
  useCommitEffect(() => {
    // From here on `gcTime` decides.
    if (watcher.entry) watcher.entry.keepUntil = 0
  }, [watcher, view])

  // What a server loaded while suspended is not dehydrated, so hydration goes on with what the browser has loaded.
  if (!view.hasData) snapshot = view.refresh()
  if (!view.hasData && snapshot.fields.status !== 'idle') {
    if (!call || view.binding.fault) throw snapshot.fields.error
    const refusal = entry?.hasData ? view.projection?.error : undefined
    throw watcher.debounce(view, call) ?? suspend(cache, call, refusal, watcher.entry)
  }
  if (entry) markRead(entry)
  // It must hear of losing its data, as in a reset, even if the component has read none.
  watcher.tracked |= DATA_FIELD
  return snapshot.result
} as UseSuspenseFetch
