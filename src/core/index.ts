export {
  AbortError,
  HttpError,
  NetworkError,
  ParseError,
  RejectedError,
  TimeoutError,
  UsageError,
  ValidationError,
} from '../base/errors'
export { createClient, defaultClient } from './client'
export { configure, request } from './config'
export { endpoint } from './endpoint'
export { infinite } from './infinite'
export { setAppState } from './page'
export { watch } from './subscription'
export { dehydrate, hydrate } from './hydration'
export { createTask } from './task'

export type { FetchError, ValidationIssue } from '../base/errors'
export type { AttemptOptions, Middleware, RequestFields, RequestOptions, ResponseMeta, Retry } from '../http/options'
export type { Action, FulfilledAction, PendingAction, RejectedAction, SerializedError } from './action-types'
export type { Client, DataUpdate, LoadOptions, Plugin } from './client-types'
export type { DehydratedState, DehydrateOptions, HydrateOptions } from './hydration'
export type { AppState } from './page'
export type { RequestState } from './requests'
export type { ResetOptions } from './reset'
export type { EntryState } from './state'
export type { EntryInfo } from '../cache/info'
export type { CacheOptions, CallInfo, ClientConfig, ErrorInfo, Normalizer, TriggerOptions } from '../cache/options'
export type { Patch, PatchInfo, TypedTarget } from '../cache/patch'
export type { Run, RunResult } from './run'
export type { Schema } from '../base/schema'
export type { Skip, Source, TaskCall, TaskError, TaskSource, ThrownError, UrlOptions } from './source'
export type { StoredEntry, StoreOptions } from '../cache/stored'
export type { Target, TargetObject } from '../cache/target'
export type { ActionCreator, Task, TaskContext, TaskOptions } from './task-types'
export type { TaskUpdateOptions, UpdateOptions } from './update-types'
