import { createElement, Fragment, type ReactElement, type ReactNode } from 'react'
import type { Schema } from '../core/schema'
import type { Skip, TaskError, TaskSource } from '../core/source'
import type { Enabled, FetchOptions, FetchResult, ReadOptions, SkippableResult } from './types'
import { useFetch } from './use-fetch'

export interface FetchProps<From, Options, Result> {
  source: From
  options?: Options
  children: (result: Result) => ReactNode
}

type UrlHookOptions<Data, Selected> = FetchOptions<Data, Selected> & { schema?: Schema<unknown, Data> }
type TaskHookOptions<Data, Selected, Rejected> = ReadOptions<Data, Selected, TaskError<Rejected>> & {
  schema?: Schema<unknown, Data>
}

/**
 * `useFetch` as a component, for classes.
 * @example <Fetch<Todo[]> source="/todos">{({ data }) => <List todos={data} />}</Fetch>
 */
export function Fetch<Data = unknown, Selected = Data>(
  props: FetchProps<string, UrlHookOptions<Data, Selected> & Enabled, FetchResult<Selected>>,
): ReactElement
export function Fetch<Data, Selected = Data, Rejected = unknown, Meta = unknown>(
  props: FetchProps<
    TaskSource<Data, Rejected, Meta>,
    TaskHookOptions<Data, Selected, Rejected> & Enabled,
    FetchResult<Selected, TaskError<Rejected>, Meta>
  >,
): ReactElement
export function Fetch<Data = unknown, Selected = Data, Rejected = unknown, Meta = unknown>(
  props: FetchProps<
    string | TaskSource<Data, Rejected, Meta> | Skip,
    UrlHookOptions<Data, Selected>,
    SkippableResult<Selected, TaskError<Rejected>, Meta>
  >,
): ReactElement
export function Fetch({ source, options, children }: FetchProps<unknown, unknown, never>): ReactElement {
  return createElement(Fragment, null, children(useFetch(source as string, options as undefined) as never))
}
