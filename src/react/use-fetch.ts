import type { Settled } from '../base/inference'
import type { EndpointSource, TypesOf } from '../calls/endpoint-types'
import type { Skip } from '../calls/input-types'
import type { Source } from '../calls/source'
import type { FetchError, TaskError } from '../base/errors'
import type { TaskSource } from '../calls/task-types'
import type { RequestFields } from '../http/options'
import { PLAIN } from '../reads/view'
import { useScope } from './context'
import { type HookOptions, NO_OPTIONS } from '../cache/options'
import type {
  AnyReadOptions,
  Enabled,
  EndpointReadOptions,
  FetchOptions,
  FetchResult,
  OverridesOf,
  ReadOptions,
  SkippableResult,
  WithSchema,
  WrittenUrl,
} from '../reads/read-types'
import { Hook } from './hook'
import { type Turn, useController, useView } from './use-view'

/** The idle state enters the result's type only when the source or `enabled` can skip. */
export interface UseFetch {
  <Raw, Data, Selected = Data>(
    url: string,
    options: RequestFields & ReadOptions<Data, Selected, FetchError, NoInfer<Raw>> & WithSchema<Raw, Data> & Enabled,
  ): FetchResult<Selected>
  <Raw, Rejected, Meta, Data, Selected = Data>(
    source: TaskSource<Raw, Rejected, Meta>,
    options: ReadOptions<Data, Selected, TaskError<Rejected>, NoInfer<Raw>> & WithSchema<unknown, Data> & Enabled,
  ): FetchResult<Selected, TaskError<Rejected>, Meta>
  <Data, Selected = Data, Rejected = unknown, Meta = unknown>(
    source: TaskSource<Data, Rejected, Meta>,
    options?: ReadOptions<NoInfer<Data>, Selected, TaskError<Rejected>> & Enabled,
  ): FetchResult<Selected, TaskError<Rejected>, Meta>
  <Data = unknown, Selected = Data>(
    url: WrittenUrl,
    options?: FetchOptions<Data, Selected> & Enabled,
  ): FetchResult<Selected>
  <Data = unknown, Selected = Data>(
    url: WrittenUrl | Skip,
    options?: FetchOptions<Data, Selected>,
  ): SkippableResult<Selected>
  <Data = unknown, Selected = Data>(
    url: string,
    options?: FetchOptions<Data, Selected> & Enabled,
  ): FetchResult<Selected>
  <Raw, Data, Selected = Data>(
    url: string | Skip,
    options: RequestFields & ReadOptions<Data, Selected, FetchError, NoInfer<Raw>> & WithSchema<Raw, Data>,
  ): SkippableResult<Selected>
  <Raw, Rejected, Meta, Data, Selected = Data>(
    source: TaskSource<Raw, Rejected, Meta> | Skip,
    options: ReadOptions<Data, Selected, TaskError<Rejected>, NoInfer<Raw>> & WithSchema<unknown, Data>,
  ): SkippableResult<Selected, TaskError<Rejected>, Meta>
  <Data, Selected = Data, Rejected = unknown, Meta = unknown>(
    source: TaskSource<Data, Rejected, Meta> | Skip,
    options?: ReadOptions<NoInfer<Data>, Selected, TaskError<Rejected>>,
  ): SkippableResult<Selected, TaskError<Rejected>, Meta>
  <Data = unknown, Selected = Data>(
    url: string | Skip,
    options?: FetchOptions<Data, Selected>,
  ): SkippableResult<Selected>
  <From extends EndpointSource, Data = TypesOf<From>['data'], Selected = Data>(
    source: From,
    options?: EndpointReadOptions<TypesOf<From>, Data, Selected> & Enabled,
  ): FetchResult<Settled<Selected>, TypesOf<From>['failure'], TypesOf<From>['meta'], OverridesOf<TypesOf<From>>>
  <From extends EndpointSource, Data = TypesOf<From>['data'], Selected = Data>(
    source: From | Skip,
    options?: EndpointReadOptions<TypesOf<From>, Data, Selected>,
  ): SkippableResult<Settled<Selected>, TypesOf<From>['failure'], TypesOf<From>['meta'], OverridesOf<TypesOf<From>>>
  <Data = unknown, Selected = Data, From = Source>(
    source: Source<Data> & From,
    options?: AnyReadOptions<From, Data, Selected>,
  ): SkippableResult<Selected, TaskError, unknown>
}

const createHook = (): Turn<Hook> => ({ controller: new Hook(PLAIN) })

/**
 * Loads a URL, an endpoint call or a task call through the cache, and renders again when a field that the component
 * read changes. A falsy source loads nothing. For a URL, any other field of `RequestInit`, such as `credentials`,
 * reaches `fetch`.
 * @example
 * function Todos() {
 *   const { loading, data, error } = useFetch<Todo[]>('/todos', { query: { completed: false } })
 *   if (loading) return <p>Loading…</p>
 *   if (error) return <p>{error.message}</p>
 *   return <TodoList todos={data} />
 * }
 */
export const useFetch = function useFetch(source: unknown, options: HookOptions = NO_OPTIONS): unknown {
  const hook = useController(createHook)
  return useView(hook.render(useScope(hook.mayBeProvided), source, options), hook.subscribe).result
} as UseFetch
