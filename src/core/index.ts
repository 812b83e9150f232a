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
export { createClient, defaultClient } from '../client/client'
export { configure, request } from '../client/config'
export { endpoint } from '../sources/endpoint'
export { infinite } from '../sources/infinite'
export { setAppState } from '../base/page'
export { watch } from '../client/subscription'
export { dehydrate, hydrate } from '../client/hydration'
export { createTask } from '../sources/task'

export type { FetchError, TaskError, ThrownError, ValidationIssue } from '../base/errors'
export type {
  AttemptOptions,
  Middleware,
  RequestFields,
  RequestOptions,
  ResponseMeta,
  ProgressTracker,
  Retry,
} from '../http/options'
export type { Action, FulfilledAction, PendingAction, RejectedAction, SerializedError } from '../calls/action-types'
export type { Client, DataUpdate, LoadOptions, Plugin } from '../client/client-types'
export type { DehydratedState, DehydrateOptions, HydrateOptions } from '../client/hydration'
export type { AppState } from '../base/page'
export type { RequestState } from '../client/requests'
export type { ResetOptions } from '../client/reset'
export type { EntryState } from '../reads/state'
export type { EntryInfo } from '../cache/info'
export type { CacheOptions, CallInfo, ClientConfig, ErrorInfo, Normalizer, TriggerOptions } from '../cache/options'
export type { Patch, PatchInfo, PatchOptions, TypedTarget } from '../cache/patch'
export type { Run, RunResult } from '../calls/run'
export type { Schema } from '../base/schema'
export type { Source, UrlOptions } from '../calls/source'
export type { StoredEntry, StoreOptions } from '../cache/stored'
export type { Target, TargetObject } from '../cache/target'
export type { ActionCreator, Task, TaskCall, TaskSource } from '../calls/task-types'
export type { TaskContext, TaskOptions } from '../sources/task-types'
export type { TaskUpdateOptions, UpdateOptions } from '../client/client-types'
export type {
  AnyEndpoint,
  Endpoint,
  EndpointCall,
  EndpointSource,
  EndpointTypes,
  TaskTypes,
  TypesOf,
  UrlTypes,
} from '../calls/endpoint-types'
export type { EndpointOptions } from '../sources/endpoint-types'
export type { EndpointInput, InputDefaults, InputOverrides, ParamValue, Skip } from '../calls/input-types'
export type { List, ListCall, ListSource, PageOptions } from '../calls/list-types'
export type { EndpointError, ErrorStatus, StatusError } from '../calls/status-types'
export type {
  EventLike,
  FetchOptions,
  FetchResult,
  Refetch,
  SkippableResult,
  SkippableSuspenseResult,
  SuspenseResult,
} from '../reads/read-types'
export type {
  InfiniteOptions,
  InfiniteResult,
  SkippableInfiniteResult,
  SkippableSuspenseInfiniteResult,
  SuspenseInfiniteResult,
} from '../reads/infinite-types'

// An app seldom writes these, but a package that emits declarations has to be able to name them.
export type { Once, Settled } from '../base/inference'
export type { PageCount } from '../client/client-types'
export type {
  AnyTask,
  Called,
  Checking,
  FieldsFor,
  Holding,
  InputOf,
  RunOf,
  StoredFor,
  TypesFor,
} from '../calls/endpoint-types'
export type { DefineEndpoint, OptionsFor } from '../sources/endpoint-types'
export type { UseInfiniteFetch } from '../reads/infinite-types'
export type { CallInput, Flat, InputArgs, Naming, NoFields, PartOf, Supplied } from '../calls/input-types'
export type { DefineList, PageTypes, PagingOf } from '../calls/list-types'
export type { DataOf, MetaOf, RejectedOf } from '../sources/task-types'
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
} from '../reads/read-types'
export type { RequestFilter } from '../client/requests'
export type { EntryRef } from '../calls/source'
export type { AsNumber, ErrorBodies, StatusClass, StatuslessError } from '../calls/status-types'
export type { EndpointUpdateOptions } from '../client/client-types'
