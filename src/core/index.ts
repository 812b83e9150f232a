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
export type {
  AttemptOptions,
  Middleware,
  RequestFields,
  RequestOptions,
  ResponseMeta,
  ProgressTracker,
  Retry,
} from '../http/options'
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
export type {
  AnyEndpoint,
  Endpoint,
  EndpointCall,
  EndpointOptions,
  EndpointSource,
  EndpointTypes,
  TaskTypes,
  TypesOf,
  UrlTypes,
} from './endpoint-types'
export type { EndpointInput, InputDefaults, InputOverrides, ParamValue } from './input-types'
export type { List, ListCall, ListSource, PageOptions } from './list-types'
export type { EndpointError, ErrorStatus, StatusError } from './status-types'
export type {
  EventLike,
  FetchOptions,
  FetchResult,
  Refetch,
  SkippableResult,
  SkippableSuspenseResult,
  SuspenseResult,
} from './read-types'
export type {
  InfiniteOptions,
  InfiniteResult,
  SkippableInfiniteResult,
  SkippableSuspenseInfiniteResult,
  SuspenseInfiniteResult,
} from './infinite-types'

// An app seldom writes these, but a package that emits declarations has to be able to name them.
export type { Once, Settled } from '../base/inference'
export type { PageCount } from './client-types'
export type {
  AnyTask,
  Called,
  Checking,
  DefineEndpoint,
  FieldsFor,
  Holding,
  InputOf,
  OptionsFor,
  RunOf,
  StoredFor,
  TypesFor,
} from './endpoint-types'
export type { UseInfiniteFetch } from './infinite-types'
export type { CallInput, Flat, InputArgs, Naming, NoFields, PartOf, Supplied } from './input-types'
export type { DefineList, PageTypes, PagingOf } from './list-types'
export type { DataOf, MetaOf, RejectedOf } from './task-types'
export type {
  AnyReadOptions,
  Enabled,
  EndpointReadOptions,
  OverridesOf,
  ReadOptions,
  ReadResult,
  State,
  SuspenseState,
  WithSchema,
  WrittenUrl,
} from './read-types'
export type { RequestFilter } from './requests'
export type { EntryRef } from './source'
export type { AsNumber, ErrorBodies, StatusClass, StatuslessError } from './status-types'
export type { EndpointUpdateOptions } from './update-types'
