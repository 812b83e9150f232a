import type { Settled } from '../base/inference'
import type { EndpointSource, TypesOf } from '../calls/endpoint-types'
import type { Skip } from '../calls/input-types'
import type { Source } from '../calls/source'
import type { FetchError, TaskError } from '../base/errors'
import type { TaskSource } from '../calls/task-types'
import type { RequestFields } from '../http/options'
import { type HookOptions, NO_OPTIONS } from '../cache/options'
import { SuspenseHook, SUSPENDS, useSuspending } from './suspense'
import type {
  AnyReadOptions,
  Enabled,
  EndpointReadOptions,
  FetchOptions,
  OverridesOf,
  ReadOptions,
  SkippableSuspenseResult,
  SuspenseResult,
  WithSchema,
  WrittenUrl,
} from '../reads/read-types'
import { type Turn, useController } from './use-view'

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
  <From extends EndpointSource, Data = TypesOf<From>['data'], Selected = Data>(
    source: From,
    options?: EndpointReadOptions<TypesOf<From>, Data, Selected> & Enabled,
  ): SuspenseResult<Settled<Selected>, TypesOf<From>['failure'], TypesOf<From>['meta'], OverridesOf<TypesOf<From>>>
  <From extends EndpointSource, Data = TypesOf<From>['data'], Selected = Data>(
    source: From | Skip,
    options?: EndpointReadOptions<TypesOf<From>, Data, Selected>,
  ): SkippableSuspenseResult<
    Settled<Selected>,
    TypesOf<From>['failure'],
    TypesOf<From>['meta'],
    OverridesOf<TypesOf<From>>
  >
  <Data = unknown, Selected = Data, From = Source>(
    source: Source<Data> & From,
    options?: AnyReadOptions<From, Data, Selected>,
  ): SkippableSuspenseResult<Selected, TaskError, unknown>
}

const createHook = (): Turn<SuspenseHook> => ({ controller: new SuspenseHook(SUSPENDS) })

/**
 * `useFetch` for Suspense, on React 18 and later. A first load suspends, and a first failure goes to the error boundary.
 * @example
 * const { data } = useSuspenseFetch<User>('/users/:id', { params: { id } })
 */
export const useSuspenseFetch = function useSuspenseFetch(source: unknown, options: HookOptions = NO_OPTIONS): unknown {
  return useSuspending(useController(createHook), source, options, 'useSuspenseFetch')
} as UseSuspenseFetch
