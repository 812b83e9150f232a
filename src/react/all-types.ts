import type { Schema } from '../base/schema'
import type { EndpointSource, TypesFor, TypesOf } from '../calls/endpoint-types'
import type { Run } from '../calls/run'
import type { Skip } from '../calls/input-types'
import type { Source, UrlOptions } from '../calls/source'
import type { TaskError } from '../base/errors'
import type { TaskSource } from '../calls/task-types'
import type { RequestFields } from '../http/options'
import type {
  Enabled,
  EventLike,
  OverridesOf,
  ReadOptions,
  ReadResult,
  State,
  SuspenseState,
} from '../reads/read-types'

/** The options that every item of `useFetchAll` shares. An item's own win. */
export interface AllOptions
  extends RequestFields, Omit<ReadOptions<unknown, unknown, TaskError>, 'select' | 'initialData'> {}

/** An item with options of its own. Annotate the parameter of its `select`. */
export interface ItemWithOptions extends AllOptions {
  /** What to load. */
  source: Source
  /** Picks or derives the data of this item. */
  select?(data: never): unknown
  /** Checks and types this item's data, before `select`. */
  schema?: Schema
  /** Fills this item's entry, if it is empty. */
  initialData?: unknown
}

/** A source, or `{ source, ...options }`. */
export type FetchItem = Source | ItemWithOptions

type SourceOf<Item> = Item extends { source: infer From } ? From : Item
type Skipped<Item> =
  | ([Extract<SourceOf<Item>, Skip>] extends [never] ? never : undefined)
  | (Item extends { enabled: infer IsEnabled } ? (false extends IsEnabled ? undefined : never) : never)
type SourceData<From> = From extends Skip ? never : TypesFor<From>['data']
type ItemData<Item> = Item extends { select(data: never): infer Selected }
  ? Selected
  : Item extends { schema: Schema<unknown, infer Output> }
    ? Output
    : SourceData<SourceOf<Item>>
type SourceError<From> = From extends Skip ? never : TypesFor<From>['failure']
type SourceMeta<From> = From extends Skip ? never : TypesFor<From>['meta']
type SourceOverrides<From> = From extends Skip
  ? never
  : From extends EndpointSource
    ? OverridesOf<TypesOf<From>>
    : UrlOptions
type ItemResult<Suspends, Item, Idle, From = SourceOf<Item>> = ReadResult<
  Suspends,
  [Skipped<Item> | Idle] extends [never] ? false : true,
  ItemData<Item>,
  SourceError<From>,
  SourceMeta<From>,
  SourceOverrides<From>
>

type AllIdle<Data> = {
  status: 'idle'
  loading: false
  data: Data
  error: undefined
}

type AllFields<Data, Results, Failure> = {
  /** Each item's own state, as `useFetch` gives it. */
  results: Results
  /** At least one item has a request in flight. */
  fetching: boolean
  /** Some of the data is from an earlier key. See `keepPreviousData`. */
  isPrevious: boolean
  /** Refetches every item. */
  refetch(event?: EventLike): Run<Data, Failure, undefined>
}

/** What `useFetchAll` returns. `data` is there once every item has data, and a skipped item's is `undefined`. */
export type AllResult<Data, Results, Failure> = (State<Data, Failure> | AllIdle<Data>) &
  AllFields<Data, Results, Failure>

/** What `useSuspenseFetchAll` returns. `data` is always there; `loading` and `error` are about a later request. */
export type SuspenseAllResult<Data, Results, Failure> = (SuspenseState<Data, Failure> | AllIdle<Data>) &
  AllFields<Data, Results, Failure>

type GroupResult<Suspends, Data, Results, Failure> = Suspends extends true
  ? SuspenseAllResult<Data, Results, Failure>
  : AllResult<Data, Results, Failure>

type InferredResult<Suspends, List extends readonly unknown[], Idle> = GroupResult<
  Suspends,
  { -readonly [Index in keyof List]: ItemData<List[Index]> | Skipped<List[Index]> | Idle },
  { -readonly [Index in keyof List]: ItemResult<Suspends, List[Index], Idle> },
  SourceError<SourceOf<List[number]>>
>

type Loadable = string | EndpointSource | TaskSource

/** An item may skip only where the data that was named for it may be `undefined`. */
type NamedList<Data> = {
  readonly [Index in keyof Data]: undefined extends Data[Index]
    ? FetchItem
    : Loadable | (ItemWithOptions & Enabled & { source: Loadable })
}

type NamedResult<Suspends, Data, Idle> = GroupResult<
  Suspends,
  { [Index in keyof Data]: Data[Index] | Idle },
  {
    [Index in keyof Data]: undefined extends Data[Index] | Idle
      ? ReadResult<Suspends, true, Exclude<Data[Index], undefined>, TaskError, unknown>
      : ReadResult<Suspends, false, Data[Index], TaskError, unknown>
  },
  TaskError
>

/** The signatures of `useFetchAll` and `useSuspenseFetchAll`. */
export interface UseFetchAll<Suspends extends boolean = false> {
  /** URLs say nothing of their data, so name it: `useFetchAll<[User, Todo[]]>([…])` or `useFetchAll<Todo[]>(urls)`. */
  <Data extends readonly unknown[] = never>(
    list: NoInfer<NamedList<Data>>,
    options?: AllOptions & Enabled,
  ): NamedResult<Suspends, Data, never>
  <Data extends readonly unknown[] = never>(
    list: NoInfer<NamedList<Data>>,
    options?: AllOptions,
  ): NamedResult<Suspends, Data, undefined>
  <const List extends readonly FetchItem[]>(
    list: List,
    options?: AllOptions & Enabled,
  ): InferredResult<Suspends, List, never>
  <const List extends readonly FetchItem[]>(list: List, options?: AllOptions): InferredResult<Suspends, List, undefined>
}
