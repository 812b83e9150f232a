import { createElement, Fragment, type ReactElement, type ReactNode } from 'react'
import type { Skip, Source, TaskError, TaskSource } from '../core/source'
import type { Enabled, FetchOptions, FetchResult, FieldsFor, ReadOptions, SkippableResult, WithSchema } from './types'
import { useFetch } from './use-fetch'

export interface FetchProps<From, Options, Result> {
  source: From
  options?: Options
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
 * @example <Fetch<Todo[]> source="/todos">{({ data }) => <List todos={data} />}</Fetch>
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
export function Fetch<Data = unknown, Selected = Data, From = Source>(
  props: FetchProps<
    Source<Data> & From,
    FieldsFor<From> & ReadOptions<NoInfer<Data>, Selected, TaskError>,
    SkippableResult<Selected, TaskError, unknown>
  >,
): ReactElement
export function Fetch({ source, options, children }: FetchProps<unknown, unknown, never>): ReactElement {
  return createElement(Fragment, null, children(useFetch(source as string, options as undefined) as never))
}
