import type { Settled } from '../base/inference'
import type { LifetimeOptions, TriggerOptions } from '../cache/options'
import type { AnyTask, Checking, Defined, Endpoint, EndpointTypes, InputOf } from '../calls/endpoint-types'
import type { EndpointInput, Naming, NoFields, PartOf } from '../calls/input-types'
import type { ErrorBodies } from '../calls/status-types'
import type { UpdateOptions } from '../client/client-types'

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
