import type { Run } from '../core/run'
import type { Schema } from '../base/schema'
import type { Skip, Source, TaskError, TaskSource } from '../core/source'
import type { FetchError } from '../base/errors'
import type { RequestFields, ResponseMeta } from '../http/options'
import { PLAIN } from '../core/view'
import { useCache } from './context'
import { Group } from './group'
import { Hook } from './hook'
import { type HookOptions, NO_OPTIONS } from '../cache/options'
import type { Enabled, EventLike, FetchResult, ReadOptions, SkippableResult, State } from './types'
import { type Turn, useOwner, useView } from './use-view'

/** The options that every item of `useFetchAll` shares. An item's own win. */
export interface AllOptions
  extends RequestFields, Omit<ReadOptions<unknown, unknown, TaskError>, 'select' | 'initialData'> {}

/** An item with options of its own. Annotate the parameter of its `select`. */
export interface ItemWithOptions extends AllOptions {
  source: Source
  select?(data: never): unknown
  schema?: Schema
  initialData?: unknown
}

/** A source, or `{ source, ...options }`. */
export type FetchItem = Source | ItemWithOptions

type SourceOf<Item> = Item extends { source: infer From } ? From : Item
type Skipped<Item> =
  | ([Extract<SourceOf<Item>, Skip>] extends [never] ? never : undefined)
  | (Item extends { enabled: infer IsEnabled } ? (false extends IsEnabled ? undefined : never) : never)
type SourceData<From> = From extends Skip ? never : From extends TaskSource<infer Data> ? Data : unknown
type ItemData<Item> = Item extends { select(data: never): infer Selected }
  ? Selected
  : Item extends { schema: Schema<unknown, infer Output> }
    ? Output
    : SourceData<SourceOf<Item>>
type SourceError<From> = From extends Skip
  ? never
  : From extends TaskSource<unknown, infer Rejected>
    ? TaskError<Rejected>
    : FetchError
type SourceMeta<From> = From extends Skip
  ? never
  : From extends TaskSource<unknown, unknown, infer Meta>
    ? Meta
    : ResponseMeta
type ItemResult<Item, Idle> = [Skipped<Item> | Idle] extends [never]
  ? FetchResult<ItemData<Item>, SourceError<SourceOf<Item>>, SourceMeta<SourceOf<Item>>>
  : SkippableResult<ItemData<Item>, SourceError<SourceOf<Item>>, SourceMeta<SourceOf<Item>>>

/** What `useFetchAll` returns. `data` is there once every item has data, and a skipped item's is `undefined`. */
export type AllResult<Data, Results, Failure> = (
  State<Data, Failure> | { status: 'idle'; loading: false; data: Data; error: undefined }
) & {
  /** Each item's own state, as `useFetch` gives it. */
  results: Results
  fetching: boolean
  isPrevious: boolean
  /** Refetches every item. */
  refetch(event?: EventLike): Run<Data, Failure, undefined>
}

type InferredResult<List extends readonly unknown[], Idle> = AllResult<
  { -readonly [Index in keyof List]: ItemData<List[Index]> | Skipped<List[Index]> | Idle },
  { -readonly [Index in keyof List]: ItemResult<List[Index], Idle> },
  SourceError<SourceOf<List[number]>>
>

/** An item may skip only where the data that was named for it may be `undefined`. */
type NamedList<Data> = {
  readonly [Index in keyof Data]: undefined extends Data[Index]
    ? FetchItem
    : string | TaskSource | (ItemWithOptions & Enabled & { source: string | TaskSource })
}

type NamedResult<Data, Idle> = AllResult<
  { [Index in keyof Data]: Data[Index] | Idle },
  {
    [Index in keyof Data]: undefined extends Data[Index] | Idle
      ? SkippableResult<Exclude<Data[Index], undefined>, TaskError, unknown>
      : FetchResult<Data[Index], TaskError, unknown>
  },
  TaskError
>

export interface UseFetchAll {
  /** URLs say nothing of their data, so name it: `useFetchAll<[User, Todo[]]>([…])` or `useFetchAll<Todo[]>(urls)`. */
  <Data extends readonly unknown[] = never>(
    list: NoInfer<NamedList<Data>>,
    options?: AllOptions & Enabled,
  ): NamedResult<Data, never>
  <Data extends readonly unknown[] = never>(
    list: NoInfer<NamedList<Data>>,
    options?: AllOptions,
  ): NamedResult<Data, undefined>
  <const List extends readonly FetchItem[]>(list: List, options?: AllOptions & Enabled): InferredResult<List, never>
  <const List extends readonly FetchItem[]>(list: List, options?: AllOptions): InferredResult<List, undefined>
}

const createGroup = (): Turn<Group> => ({ owner: new Group(Hook, PLAIN) })

/**
 * Loads any number of sources in parallel. The list may change its length between renders.
 * @example
 * const { data, results } = useFetchAll(ids.map((id) => fetchUser(id)))
 */
export const useFetchAll = function useFetchAll(list: unknown, options: HookOptions = NO_OPTIONS): unknown {
  const group = useOwner(createGroup)
  return useView(group.render(useCache(), list, options), group.subscribe).result
} as UseFetchAll
