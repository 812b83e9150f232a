export {
  AbortError,
  HttpError,
  NetworkError,
  ParseError,
  RejectedError,
  TimeoutError,
  UsageError,
  ValidationError,
} from '../http/errors'
export { createClient, defaultClient } from './client'
export { configure, request } from './config'
export { dehydrate, hydrate } from './hydration'
export { createTask } from './task'

export type { FetchError, ValidationIssue } from '../http/errors'
export type { AttemptOptions, Middleware, RequestFields, RequestOptions, ResponseMeta, Retry } from '../http/options'
export type { Action, FulfilledAction, PendingAction, RejectedAction, SerializedError } from './action-types'
export type { Client, DataUpdate, LoadOptions, Plugin } from './client-types'
export type { DehydratedState, HydrateOptions } from './hydration'
export type { EntryInfo } from './info'
export type { CacheOptions, ClientConfig, Normalizer, TriggerOptions } from './options'
export type { Patch, PatchInfo, TypedTarget } from './patch'
export type { Run, RunResult } from './run'
export type { Schema } from './schema'
export type { Skip, Source, TaskCall, TaskError, TaskSource, ThrownError, UrlOptions } from './source'
export type { StoredEntry, StoreOptions } from './stored'
export type { Target, TargetObject } from './target'
export type { ActionCreator, Task, TaskContext, TaskOptions } from './task-types'
export type { TaskUpdateOptions, UpdateOptions } from './update-types'
