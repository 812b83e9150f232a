// The types from which an add-on builds its own way of defining an endpoint.

export type { Checking, Endpoint, EndpointCall, InputOf, TaskTypes, UrlTypes } from '../calls/endpoint-types'
export type {
  EndpointInput,
  Flat,
  InputDefaults,
  Naming,
  NoFields,
  ParamValue,
  PartOf,
  Supplied,
} from '../calls/input-types'
export type {
  AsNumber,
  EndpointError,
  ErrorBodies,
  ErrorStatus,
  StatusClass,
  StatusError,
  StatuslessError,
} from '../calls/status-types'
export type { EndpointOptions, OptionsFor } from '../sources/endpoint-types'
