import { createElement, Fragment, type ReactElement, type ReactNode } from 'react'
import type { EndpointSource, TypesOf } from '../calls/endpoint-types'
import type { Skip } from '../calls/input-types'
import type { Source } from '../calls/source'
import type { TaskError } from '../base/errors'
import type { TaskSource } from '../calls/task-types'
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
} from '../reads/read-types'
import { useFetch } from './use-fetch'

export interface FetchProps<From, Options, Result> {
  /** What to load, as `useFetch` takes it. */
  source: From
  /** The options of `useFetch`. */
  options?: Options
  /** Renders the result of `useFetch`. */
  children: (result: Result) => ReactNode
}

type TaskHookOptions<Raw, Data, Selected, Rejected> = ReadOptions<
  NoInfer<Data>,
  Selected,
  TaskError<Rejected>,
  NoInfer<Raw>
> &
  Partial<WithSchema<unknown, Data>>

/**
 * `useFetch` as a component, for classes.
 * @example
 * <Fetch<Todo[]> source="/todos">{({ data }) => <TodoList todos={data ?? []} />}</Fetch>
 */
export function Fetch<Data = unknown, Selected = Data>(
  props: FetchProps<string, FetchOptions<Data, Selected> & Enabled, FetchResult<Selected>>,
): ReactElement
export function Fetch<Raw, Data = Raw, Selected = Data, Rejected = unknown, Meta = unknown>(
  props: FetchProps<
    TaskSource<Raw, Rejected, Meta>,
    TaskHookOptions<Raw, Data, Selected, Rejected> & Enabled,
    FetchResult<Selected, TaskError<Rejected>, Meta>
  >,
): ReactElement
export function Fetch<Data = unknown, Selected = Data>(
  props: FetchProps<string | Skip, FetchOptions<Data, Selected>, SkippableResult<Selected>>,
): ReactElement
export function Fetch<Raw, Data = Raw, Selected = Data, Rejected = unknown, Meta = unknown>(
  props: FetchProps<
    TaskSource<Raw, Rejected, Meta> | Skip,
    TaskHookOptions<Raw, Data, Selected, Rejected>,
    SkippableResult<Selected, TaskError<Rejected>, Meta>
  >,
): ReactElement
export function Fetch<From extends EndpointSource, Data = TypesOf<From>['data'], Selected = Data>(
  props: FetchProps<
    From,
    EndpointReadOptions<TypesOf<From>, Data, Selected> & Enabled,
    FetchResult<Selected, TypesOf<From>['failure'], TypesOf<From>['meta'], OverridesOf<TypesOf<From>>>
  >,
): ReactElement
export function Fetch<From extends EndpointSource, Data = TypesOf<From>['data'], Selected = Data>(
  props: FetchProps<
    From | Skip,
    EndpointReadOptions<TypesOf<From>, Data, Selected>,
    SkippableResult<Selected, TypesOf<From>['failure'], TypesOf<From>['meta'], OverridesOf<TypesOf<From>>>
  >,
): ReactElement
export function Fetch<Data = unknown, Selected = Data, From = Source>(
  props: FetchProps<
    Source<Data> & From,
    AnyReadOptions<From, Data, Selected>,
    SkippableResult<Selected, TaskError, unknown>
  >,
): ReactElement
export function Fetch({ source, options, children }: FetchProps<unknown, unknown, never>): ReactElement {
  return createElement(Fragment, null, children(useFetch(source as string, options as undefined) as never))
}
