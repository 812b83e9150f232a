import type { Once, Settled } from '../base/inference'
import type { FetchError } from '../base/errors'
import type { AttemptOptions, RequestFields, RequestOptions } from '../http/options'
import type { Action } from './action-types'
import type { CacheOptions, ClientConfig } from '../cache/options'
import type { Patch } from '../cache/patch'
import type { EntryInfo } from '../cache/info'
import type { ResetOptions } from './reset'
import type { EntryState } from './state'
import type { Run } from './run'
import type { Schema } from '../base/schema'
import type { EntryRef, Skip, Source, TaskError, TaskSource } from './source'
import type { Target } from '../cache/target'
import type { EndpointSource, FieldsFor, Holding, RunOf, TypesFor, TypesOf } from './endpoint-types'
import type { ListSource } from './list-types'
import type { EndpointUpdateOptions, TaskUpdateOptions, UpdateOptions } from './update-types'

/** Extends a client. It may return its own undo. */
export type Plugin = (client: Client) => (() => void) | void

/** A new value, or a function of the old one. `undefined` leaves the entry as it is. */
export type DataUpdate<Data> = Data | ((data: Data | undefined) => Data | undefined)

type Abortable = {
  /** Aborts the run, as its own `abort` does. */
  signal?: AbortSignal | null
}

/** The options of `client.fetch`, besides what to send. */
export interface LoadOptions<Data, Failure = FetchError> extends CacheOptions, AttemptOptions<Failure>, Abortable {
  /** Checks and types the run's data. It may be async. The entry keeps the data as received. */
  schema?: Schema<unknown, Data>
  /**
   * Settles at once with cached data, however old, and reloads it in the background if it is stale.
   * @default false
   */
  allowStale?: boolean
}

/** What `client.fetch` also takes for a list. */
export interface PageCount {
  /**
   * Loads at least this many pages, if the list has them.
   * @default 1
   */
  pages?: number
}

/** A cache with its HTTP settings. Its methods work detached. */
export interface Client {
  /** Loads through the cache: fresh data is not requested again, and a request in flight is joined. */
  fetch<Data, Rejected, Meta, Checked = Data>(
    source: TaskSource<Data, Rejected, Meta> | Skip,
    options?: LoadOptions<Checked, TaskError<Rejected>>,
  ): Run<NoInfer<Checked>, TaskError<Rejected>, Meta>
  fetch<Data = unknown>(url: string | Skip, options?: RequestFields & LoadOptions<Data>): Run<Data>
  fetch<From extends EndpointSource, Data = TypesOf<From>['data']>(
    source: From | Skip,
    options?: FieldsFor<From> & LoadOptions<Data, TypesOf<From>['failure']>,
  ): RunOf<TypesOf<From>, Settled<Data>>
  fetch<From extends ListSource, Page = From['~list']['data']>(
    list: From | Skip,
    options?: FieldsFor<From> & LoadOptions<Page, From['~list']['failure']> & PageCount,
  ): Run<Settled<Page>[], From['~list']['failure'], From['~list']['meta']>
  fetch<Data = unknown, From = Source>(
    source: (Source<Data> | (ListSource & Holding<Data>)) & From,
    options?: FieldsFor<From> &
      LoadOptions<Data, TaskError> &
      ([From] extends [ListSource | Skip] ? PageCount : unknown),
  ): Run<Data, TaskError, unknown>

  /** Runs once, uncached, with actions. A URL without a method is a POST if it has a body, else a GET. */
  run<Data, Rejected, Meta, Arg, Checked = Data>(
    source: TaskSource<Data, Rejected, Meta, Arg> | Skip,
    options?: TaskUpdateOptions<Checked, Arg, TaskError<Rejected>> & Abortable,
  ): Run<NoInfer<Checked>, TaskError<Rejected>, Meta>
  run<Data = unknown, ErrorBody = unknown>(
    url: string | Skip,
    options?: RequestFields & UpdateOptions<Data, RequestFields, FetchError<ErrorBody>> & Abortable,
  ): Run<Data, FetchError<ErrorBody>>
  run<From extends EndpointSource, Data = TypesOf<From>['data']>(
    source: From | Skip,
    options?: EndpointUpdateOptions<TypesOf<From>, Data> & Abortable,
  ): RunOf<TypesOf<From>, Settled<Data>>
  run<From extends Exclude<Source, Skip>, Data = TypesFor<From>['data']>(
    source: From | Skip,
    options?: EndpointUpdateOptions<TypesFor<From>, Data> & Abortable,
  ): RunOf<TypesFor<From>, Settled<Data>>

  /** Plain HTTP, with no cache and no actions: a promise of the data, which rejects. */
  request<Data = unknown>(url: string, options?: RequestOptions): Promise<Data>

  /** The data of one exact entry, before any `schema` or `select`. For a list, its pages. */
  getData<Data = unknown, Stored = never>(
    entry: EntryRef<Source<Data> | Holding<Stored>>,
  ): ([Stored] extends [never] ? Data : Settled<Stored>) | undefined

  /** Writes one exact entry, and makes it if need be. A read that began earlier will not overwrite it. */
  setData<Data = unknown>(
    entry: EntryRef<string | Skip | TaskSource<Data> | Holding<Data>>,
    update: Settled<Data> | Once<Data, (data: Settled<Data> | undefined) => Settled<Data> | undefined>,
  ): void

  /** Rewrites every match that has data. An infinite list is patched page by page. */
  patch: Patch

  /** Marks entries stale and reloads those in use. Resolves when they have landed. With no argument, every entry. */
  invalidate(target?: Target): Promise<void>

  /** Aborts the reads of the matching entries. With no argument, of every entry. */
  abort(target?: Target, reason?: string): void

  /** The state of each matching entry. With no argument, of every entry. */
  entries(target?: Target): (EntryInfo & EntryState)[]

  /** Forgets the matching entries, stored copies included. Hooks on them start over with a first load. */
  remove(target: Target): void

  /** Logs out: aborts reads and forgets everything. Mounted hooks reload, unless `refetch` is `false`. */
  reset(options?: ResetOptions): void

  /** Merges into the config, one level deep. */
  configure(config: ClientConfig): void

  /** Hears the actions of every load. Returns its own undo. */
  subscribe(listener: (action: Action) => void): () => void

  /** Adds a plugin. Returns its own undo. */
  use(plugin: Plugin): () => void
}
