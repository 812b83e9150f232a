export { openapi } from './openapi'

export type { PathStyle, QueryStyle } from './styles'
export type { DefineOperation, OperationOptions, Routes } from './types'

// A module that imports only this entry has to be able to name what it exports.
export type {
  Endpoint,
  EndpointCall,
  ErrorStatus,
  ParamValue,
  StatusError,
  StatuslessError,
  UrlTypes,
} from '../extend/endpoint-types'
