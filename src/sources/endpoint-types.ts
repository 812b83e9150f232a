import type { Settled } from '../base/inference'
import type { FetchError } from '../base/errors'
import type { LifetimeOptions, TriggerOptions } from '../cache/options'
import type { ExactTarget } from '../cache/patch'
import type { Schema } from '../base/schema'
import type { TargetObject } from '../cache/target'
import type { RequestFields, ResponseMeta } from '../http/options'
import type {
  CallInput,
  EndpointInput,
  InputArgs,
  InputDefaults,
  InputOverrides,
  Naming,
  NoFields,
  PartOf,
  PathInput,
  Supplied,
} from './input-types'
import type { Run } from './run'
import type { Skip, TaskCall, TaskError, TaskSource } from './source'
import type { EndpointError, ErrorBodies } from './status-types'
import type { Task } from './task-types'
import type { UpdateOptions } from '../updates/update-types'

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

/** What an endpoint takes besides its `schema` and the defaults of its request. A hook or a call may set others. */
export interface EndpointOptions<Types extends EndpointTypes>
  extends
    LifetimeOptions,
    TriggerOptions<Types['stored']>,
    Omit<UpdateOptions<Types['data'], Types['input'], Types['failure']>, 'schema'> {
  /** The id of what an update created. With an `outbox`, it replaces the call's `requestId` wherever that stood for it. */
  idOf?: (data: Types['data']) => string | number | bigint
}

/** `EndpointOptions`, with the defaults of the request. */
export type OptionsFor<Types extends EndpointTypes> = EndpointOptions<Types> & Types['defaults']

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

type ParamName<From, Input> = keyof PartOf<InputOf<Input, From & string>, 'params', object>

/**
 * The overloads differ only in what the cache holds: `Data`, or the input of a `schema`, or, where type arguments hide that,
 * `unknown`. They share their type parameters so that the compiler explains a mistake by the last alone.
 */
export interface DefineEndpoint {
  <
    Data = unknown,
    Input extends EndpointInput | void = never,
    Errors extends ErrorBodies<Errors> = NoFields,
    Stored = Data,
    From extends string = string,
    Given extends ParamName<From, Input> = never,
  >(
    url: From,
    options?: OptionsFor<Defined<From, Data, Input, Errors, Stored>> & Naming<'params', Given> & { schema?: undefined },
  ): Endpoint<Settled<Defined<From, Data, Input, Errors, Stored, Given>>>
  <
    Data = unknown,
    Input extends EndpointInput | void = never,
    Errors extends ErrorBodies<Errors> = NoFields,
    Stored = Data,
    From extends string = string,
    Given extends ParamName<From, Input> = never,
  >(
    url: From,
    options?: OptionsFor<Defined<From, Data, Input, Errors, Stored>> & Naming<'params', Given> & Checking<Stored, Data>,
  ): Endpoint<Settled<Defined<From, Data, Input, Errors, Stored, Given>>>
  <
    Data = unknown,
    Input extends EndpointInput | void = never,
    Errors extends ErrorBodies<Errors> = NoFields,
    Stored = Data,
    From extends AnyTask = never,
    Given extends ParamName<From, Input> = never,
  >(
    task: From,
    options?: OptionsFor<Defined<From, Data, Input, Errors, Stored>> &
      Naming<'params', Given> &
      Checking<unknown, Data>,
  ): Endpoint<Settled<Defined<From, Data, Input, Errors, Stored, Given>>>
  <
    Data = unknown,
    Input extends EndpointInput | void = never,
    Errors extends ErrorBodies<Errors> = NoFields,
    Stored = unknown,
    From extends string | AnyTask = string,
    Given extends ParamName<From, Input> = never,
  >(
    source: From,
    options?: OptionsFor<Defined<From, Data, Input, Errors, Stored>> & Naming<'params', Given> & Checking<Stored, Data>,
  ): Endpoint<Settled<Defined<From, Data, Input, Errors, Stored, Given>>>
}

/** The types of a task or a URL in the form of an endpoint's, for a signature that takes any of the three. */
export type TypesFor<From> = From extends { readonly '~endpoint': infer Types extends EndpointTypes }
  ? Types
  : From extends Task<infer Arg, infer Data, infer Rejected, infer Meta>
    ? TaskTypes<Data, Arg, Rejected, Meta>
    : From extends TaskCall<infer Data, infer Rejected, infer Meta, infer Arg>
      ? TaskTypes<Data, Arg, Rejected, Meta>
      : UrlTypes<unknown, PathInput<string>, FetchError>
