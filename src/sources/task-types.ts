import type { Client } from '../client/client-types'
import type { RequestOptions } from '../http/options'

/** What `rejectWithValue` gives. Return it or throw it. */
export interface Rejection<Value> {
  readonly '~rejected': Value
}

/** What `fulfillWithValue` gives. Return it. */
export interface Fulfilment<Value, Meta> {
  readonly '~fulfilled': Value
  readonly '~meta': Meta
}

/** The second argument of a task's function. Annotate it to give `extra` a type. */
export interface TaskContext<Extra = unknown> {
  /** Fires when the run is aborted, replaced or times out. */
  signal: AbortSignal
  /** The id that this run and its actions carry. */
  requestId: string
  /** The client's `extra`. */
  extra: Extra
  /** The client that the task runs on. */
  client: Client
  /** `client.request`, tied to `signal`. */
  request<Data = unknown>(url: string, options?: RequestOptions): Promise<Data>
  /** Fails with a value, which arrives as `RejectedError.data`. `meta` joins the action's meta. */
  rejectWithValue<Value>(value: Value, meta?: object): Rejection<Value>
  /** Succeeds with a value and a `meta`, which hooks and runs expose and which joins the action's meta. */
  fulfillWithValue<Value, Meta = undefined>(value: Value, meta?: Meta): Fulfilment<Value, Meta>
}

/** The options of `createTask`. */
export interface TaskOptions<Arg, Extra = unknown> {
  /** Asked before each run. `false` counts as an explicit abort before the start. */
  condition?: (arg: Arg, context: { extra: Extra; client: Client }) => boolean | void | Promise<boolean | void>
  /**
   * Whether a run that `condition` refused sends a `rejected` action.
   * @default false
   */
  dispatchConditionRejection?: boolean
  /**
   * Makes each run's `requestId`.
   * @default a unique id
   */
  idGenerator?: (arg: Arg) => string
  /**
   * Turns what the task threw into the `error` of its `rejected` action.
   * @default keeps `name`, `message`, `stack` and `code`
   */
  serializeError?: (error: unknown) => object
  /** Adds to the meta of the `pending` action. */
  getPendingMeta?: (context: { arg: Arg; requestId: string }) => object | undefined
}

/** The data in what a task's function returns. */
export type DataOf<Result> =
  Result extends Rejection<unknown> ? never : Result extends Fulfilment<infer Value, unknown> ? Value : Result

/** The value that a task's function can be rejected with. It is `unknown` if none is returned, since one may be thrown. */
export type RejectedOf<Result> = [Extract<Result, Rejection<unknown>>] extends [never]
  ? unknown
  : Extract<Result, Rejection<unknown>>['~rejected']

/** What a task's function gives `fulfillWithValue` beside its data. */
export type MetaOf<Result> =
  Result extends Rejection<unknown> ? never : Result extends Fulfilment<unknown, infer Meta> ? Meta : undefined
