export { openapi } from './openapi'

export type { QueryStyle } from './query'
export type { DefineOperation, OperationOptions, Routes } from './types'
