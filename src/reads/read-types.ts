import type { Settled } from '../base/inference'
import type { CacheOptions, TriggerOptions } from '../cache/options'
import type { Run } from '../calls/run'
import type { Schema } from '../base/schema'
import type { EndpointTypes, FieldsFor, StoredFor } from '../calls/endpoint-types'
import type { FetchError, TaskError } from '../base/errors'
import type { UrlOptions } from '../calls/source'
import type { AttemptOptions, RequestFields, ResponseMeta } from '../http/options'

/** What every reading hook takes. `Raw` is the data as received, and `Data` what `schema` makes of it. */
export interface ReadOptions<Data, Selected = Data, Failure = FetchError, Raw = Data>
  extends CacheOptions, TriggerOptions<Raw>, AttemptOptions<Failure> {
  /** Values that make the hook request again when one of them changes. They are compared by identity, as React does. */
  deps?: readonly unknown[]
  /**
   * With `false`, the hook is idle and its params are not checked, but `refetch` still runs it.
   * @default true
   */
  enabled?: boolean
  /** Picks or derives what this hook gives as `data`. An equal result causes no render. */
  select?: (data: Data) => Selected
  /** Fills an empty entry. It is requested anyway, unless `staleTime` is set. */
  initialData?: Raw
}

/** The options of `useFetch` for a URL. */
export interface FetchOptions<Data = unknown, Selected = Data>
  extends RequestFields, ReadOptions<Data, Selected>, Partial<WithSchema<unknown, Data>> {}

/** Options that have a schema, which turns data of type `Raw` into `Data`. */
export interface WithSchema<Raw, Data> {
  /** Checks and types this hook's view, before `select`. It must be synchronous. */
  schema: Schema<Raw, Data>
}

/** The options of a reading hook on an endpoint. `Data` is the endpoint's, unless a `schema` is given here. */
export type EndpointReadOptions<Types extends EndpointTypes, Data, Selected> = Types['overrides'] &
  ReadOptions<Settled<Data>, Selected, Types['failure'], Types['stored']> &
  Partial<WithSchema<unknown, Data>>

/** The options of a reading hook on any source. Its overload comes last, so it is the one that explains a mistake. */
export type AnyReadOptions<From, Data, Selected> = FieldsFor<From> &
  ReadOptions<Settled<Data>, Selected, TaskError, StoredFor<From, Settled<Data>>>

/** What `refetch` takes for an endpoint. */
export type OverridesOf<Types extends EndpointTypes> = Types['overrides'] &
  AttemptOptions &
  (Types['partial'] extends undefined ? unknown : OfGrowing)

/** Marks the `refetch` of data that grows, whose run keeps its data through a failure. */
interface OfGrowing {
  /** For the type checker only. */
  readonly '~grows'?: never
}

/** A URL that is known not to be empty. It tells `'/a'` from `text && '/a'`, which is a `string` too, but can skip. */
export type WrittenUrl = `${string}/${string}`

/** Options with which a hook cannot be idle. */
export interface Enabled {
  /** Left out, or `true`. */
  enabled?: true
}

/** A DOM or React event, so that `onClick={refetch}` type-checks. It is ignored. */
export interface EventLike {
  /** Marks the value as an event. It is never called. */
  preventDefault(): void
}

/** Requests again, replacing a request in flight. Overrides hold until the hook's own key or `deps` change. */
export type Refetch<Data, Failure = FetchError, Meta = ResponseMeta, Overrides = UrlOptions> = {
  // As a method it is compared loosely, so that an endpoint's result still fits a prop typed `FetchResult<Data>`.
  refetch(
    overrides?: Overrides | EventLike,
  ): Run<Data, Failure, Meta, '~grows' extends keyof Overrides ? Data | undefined : undefined>
}['refetch']

/** The states of a hook that has something to load. */
export type State<Data, Failure> =
  | {
      /** The state in one word. It is `'idle'` only while the hook skips. */
      status: 'loading'
      /** The app is waiting for a first load, a `refetch` or new `deps`. A background reload sets only `fetching`. */
      loading: true
      /** The last data that arrived. It stays through a reload and through a failure. */
      data: Data | undefined
      /** The last failure. Loading or a success clears it. */
      error: undefined
    }
  | { status: 'error'; loading: false; data: Data | undefined; error: Failure }
  | { status: 'success'; loading: false; data: Data; error: undefined }

/** The state of a hook that skips. */
export interface IdleState {
  status: 'idle'
  loading: false
  data: undefined
  error: undefined
}

export interface ResultFields<Data, Failure, Meta, Overrides = UrlOptions> {
  /** A request is in flight, a background one too. */
  fetching: boolean
  /** The response's status and headers, or what a task gave `fulfillWithValue`. It belongs to `data`. */
  meta: Meta | undefined
  /** `data` is from an earlier key. See `keepPreviousData`. */
  isPrevious: boolean
  /**
   * Requests again, replacing a request in flight. Overrides, such as another `query`, hold until the hook's own key or
   * `deps` change.
   */
  refetch: Refetch<Data, Failure, Meta, Overrides>
}

/** What `useFetch` returns. After `if (loading)` and `if (error)`, `data` is there. */
export type FetchResult<Data = unknown, Failure = FetchError, Meta = ResponseMeta, Overrides = UrlOptions> = State<
  Data,
  Failure
> &
  ResultFields<Data, Failure, Meta, Overrides>

/** What `useFetch` returns when it can skip. */
export type SkippableResult<Data = unknown, Failure = FetchError, Meta = ResponseMeta, Overrides = UrlOptions> = (
  State<Data, Failure> | IdleState
) &
  ResultFields<Data, Failure, Meta, Overrides>

/** The states of a hook that suspends. `data` is always there; `loading` and `error` are about a later request. */
export type SuspenseState<Data, Failure> = {
  /** The last data that arrived. It stays through a reload and through a failure. */
  data: Data
} & (
  | {
      /** The state in one word. It is `'idle'` only while the hook skips. */
      status: 'loading'
      /** The app is waiting for a `refetch` or new `deps`. A first load suspends instead. */
      loading: true
      /** The failure of a later request. That of a first load goes to the error boundary. */
      error: undefined
    }
  | { status: 'error'; loading: false; error: Failure }
  | { status: 'success'; loading: false; error: undefined }
)

/** What `useSuspenseFetch` returns. `data` is always there; `loading` and `error` are about a later request. */
export type SuspenseResult<
  Data = unknown,
  Failure = FetchError,
  Meta = ResponseMeta,
  Overrides = UrlOptions,
> = ResultFields<Data, Failure, Meta, Overrides> & SuspenseState<Data, Failure>

/** What `useSuspenseFetch` returns when it can skip. */
export type SkippableSuspenseResult<Data = unknown, Failure = FetchError, Meta = ResponseMeta, Overrides = UrlOptions> =
  SuspenseResult<Data, Failure, Meta, Overrides> | (IdleState & ResultFields<Data, Failure, Meta, Overrides>)

/** Picks among the four results, for signatures that a hook shares with its suspending form. */
export type ReadResult<Suspends, CanSkip, Data, Failure, Meta, Overrides = UrlOptions> = Suspends extends true
  ? CanSkip extends true
    ? SkippableSuspenseResult<Data, Failure, Meta, Overrides>
    : SuspenseResult<Data, Failure, Meta, Overrides>
  : CanSkip extends true
    ? SkippableResult<Data, Failure, Meta, Overrides>
    : FetchResult<Data, Failure, Meta, Overrides>
