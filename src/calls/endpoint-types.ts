import type { FetchError, TaskError } from '../base/errors'
import type { ExactTarget } from '../cache/patch'
import type { Schema } from '../base/schema'
import type { TargetObject } from '../cache/target'
import type { RequestFields, ResponseMeta } from '../http/options'
import type {
  CallInput,
  InputArgs,
  InputDefaults,
  InputOverrides,
  NoFields,
  PathInput,
  Skip,
  Supplied,
} from './input-types'
import type { Run } from './run'
import type { Task, TaskCall, TaskSource } from './task-types'
import type { EndpointError } from './status-types'

/** Everything that the type checker knows of an endpoint. Hooks and client methods take their types from it. */
export interface EndpointTypes {
  /** What hooks, runs and `select` get. */
  data: unknown
  /** The data as received, which is what the cache holds. */
  stored: unknown
  /** An update's data before it has succeeded. Only a stream has any. */
  partial: unknown
  /** The errors that it can end in. */
  failure: Error
  /** What comes with its data. */
  meta: unknown
  /** What callbacks are handed. */
  input: unknown
  /** The parameters of a call. */
  args: unknown[]
  /** What a hook, a client method or `refetch` may change about the request. */
  overrides: unknown
  /** What the endpoint's own options may say about the request. */
  defaults: unknown
}

/** The types of an endpoint on a URL. */
export interface UrlTypes<Data, Input, Failure extends Error, Stored = Data, PartialData = undefined> {
  /** What hooks, runs and `select` get. */
  data: Data
  /** The data as received, which is what the cache holds. */
  stored: Stored
  /** An update's data before it has succeeded. Only a stream has any. */
  partial: PartialData
  /** The errors that it can end in. */
  failure: Failure
  /** What comes with its data. */
  meta: ResponseMeta
  /** What callbacks are handed. */
  input: Input
  /** The parameters of a call. */
  args: InputArgs<CallInput<Input>>
  /** What a hook, a client method or `refetch` may change about the request. */
  overrides: InputOverrides<Input>
  /** What the endpoint's own options may say about the request. */
  defaults: InputDefaults<Input>
}

/** The types of an endpoint on a task. */
export interface TaskTypes<Data, Arg, Rejected, Meta, Stored = Data, PartialData = undefined> {
  /** What hooks, runs and `select` get. */
  data: Data
  /** The data as received, which is what the cache holds. */
  stored: Stored
  /** An update's data before it has succeeded. Only a stream has any. */
  partial: PartialData
  /** The errors that it can end in. */
  failure: TaskError<Rejected>
  /** What comes with its data. */
  meta: Meta
  /** What callbacks are handed. */
  input: Arg
  /** The parameters of a call. */
  args: undefined extends Arg ? [arg?: Arg] : [arg: Arg]
  /** What a hook, a client method or `refetch` may change about the request. */
  overrides: unknown
  /** What the endpoint's own options may say about the request. */
  defaults: unknown
}

/** An endpoint with its input. It only describes the request: a hook or a client method sends it. */
export interface EndpointCall<Types extends EndpointTypes = EndpointTypes> extends ExactTarget<Types['stored']> {
  /** For the type checker only. */
  readonly '~endpoint': Types
  /** For the type checker only. */
  readonly '~entry': Types['stored']
  /** For the type checker only. */
  readonly '~call': true
}

/** Says what a request is, what it returns and how it is cached. Calling it only describes the request. */
export interface Endpoint<Types extends EndpointTypes> extends Omit<EndpointCall<Types>, '~call'> {
  (...args: Types['args']): EndpointCall<Types>
}

/** An endpoint, whatever its types. */
export interface AnyEndpoint extends Omit<EndpointCall, '~call'> {
  (...args: never): EndpointCall
}

/** A call, or a function that makes one without an input. */
export type Called = { readonly '~call': true } | (() => unknown)

/** An endpoint or a list that names one entry, by what that entry holds. */
export type Holding<Stored> = { readonly '~entry': Stored } & Called

/** An endpoint call, or an endpoint that needs no input. */
export type EndpointSource<Data = unknown> = TargetObject & {
  readonly '~endpoint': EndpointTypes & { data: Data }
} & Called

/** The types behind an endpoint or its call. `TypesOf<typeof getArticle>['data']` is what it gives. */
export type TypesOf<From extends { readonly '~endpoint': EndpointTypes }> = From['~endpoint']

/** The run of an endpoint, with `Data` in place of its own. */
export type RunOf<Types extends EndpointTypes, Data = Types['data']> = Run<
  Data,
  Types['failure'],
  Types['meta'],
  Types['partial']
>

/** What a source lets a hook or a client method change about its request. A task makes its own requests. */
export type FieldsFor<From> = [From] extends [TaskSource | Skip]
  ? unknown
  : [From] extends [{ readonly '~endpoint': { overrides: infer Overrides } } | Skip]
    ? Overrides
    : [From] extends [{ readonly '~list': { overrides: infer Overrides } } | Skip]
      ? Overrides
      : RequestFields

/** What the cache holds for a source. It differs from `Data` where an endpoint has a schema. */
export type StoredFor<From, Data> = [From] extends [Holding<infer Stored> | Skip] ? Stored : Data

/** The `schema` of an endpoint, or of one of its calls. */
export interface Checking<Stored, Data> {
  /** Checks and types what hooks and runs get. The cache keeps the data as received. */
  schema?: Schema<Stored, Data>
}

/** The `Input` as written, where `void` means none. If it was not written, the path decides. */
export type InputOf<Input, Url extends string> = [Input] extends [never]
  ? PathInput<Url>
  : [Input] extends [void]
    ? NoFields
    : Input

/** A task, whatever its types. */
export interface AnyTask extends Pick<Task, '~target' | 'type'> {
  (...args: never): unknown
}

/** The types that a definition gives. A task's own come from its function, and only a schema changes its data. */
export type Defined<From, Data, Input, Errors, Stored, Given = never> =
  From extends Task<infer Arg, infer Result, infer Rejected, infer Meta>
    ? TaskTypes<unknown extends Data ? Result : Data, Arg, Rejected, Meta, Result>
    : UrlTypes<Data, Supplied<InputOf<Input, From & string>, 'params', Given>, EndpointError<Errors>, Stored>

/** The types of a task or a URL in the form of an endpoint's, for a signature that takes any of the three. */
export type TypesFor<From> = From extends { readonly '~endpoint': infer Types extends EndpointTypes }
  ? Types
  : From extends Task<infer Arg, infer Data, infer Rejected, infer Meta>
    ? TaskTypes<Data, Arg, Rejected, Meta>
    : From extends TaskCall<infer Data, infer Rejected, infer Meta, infer Arg>
      ? TaskTypes<Data, Arg, Rejected, Meta>
      : UrlTypes<unknown, PathInput<string>, FetchError>
