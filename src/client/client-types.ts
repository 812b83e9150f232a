import type { Once, Settled } from '../base/inference'
import type { FetchError, TaskError } from '../base/errors'
import type { AttemptOptions, RequestFields, RequestOptions } from '../http/options'
import type { Action } from '../calls/action-types'
import type { CacheOptions, ClientConfig } from '../cache/options'
import type { Patch } from '../cache/patch'
import type { EntryInfo } from '../cache/info'
import type { ResetOptions } from './reset'
import type { EntryState } from '../reads/state'
import type { Run } from '../calls/run'
import type { Schema } from '../base/schema'
import type { EntryRef, Source } from '../calls/source'
import type { Skip } from '../calls/input-types'
import type { TaskSource } from '../calls/task-types'
import type { Target } from '../cache/target'
import type {
  Checking,
  EndpointSource,
  EndpointTypes,
  FieldsFor,
  Holding,
  RunOf,
  TypesFor,
  TypesOf,
} from '../calls/endpoint-types'
import type { ListSource } from '../calls/list-types'
import type { UpdateOptionsOn } from '../updates/update-types'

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
   * For a list from `infinite`: loads at least this many pages, if it has them.
   * @default 1
   */
  pages?: number
}

/** The options of `useUpdate` and `client.run`, besides what to send. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface UpdateOptions<Data, Input, Failure = FetchError> extends UpdateOptionsOn<
  Client,
  Data,
  Input,
  Failure
> {}

/** `UpdateOptions` for a task. Only a schema can change the type of its data: a callback's annotation cannot. */
export type TaskUpdateOptions<Data, Arg, Failure> = UpdateOptions<NoInfer<Data>, NoInfer<Arg>, NoInfer<Failure>> & {
  schema?: Schema<unknown, Data>
}

/** `UpdateOptions` for an endpoint, with any part of its input. `Data` is what a `schema` given here makes of its data. */
export type EndpointUpdateOptions<Types extends EndpointTypes, Data> = UpdateOptions<
  Settled<Data>,
  Types['input'],
  Types['failure']
> &
  Checking<unknown, Data> &
  Types['overrides']

/** A cache with its HTTP settings. Its methods work detached. */
export interface Client {
  /**
   * Loads a source through the cache, as a route loader or a server does. Fresh data is not requested again, and a
   * request in flight is joined.
   * @example
   * const todos = await client.fetch<Todo[]>('/todos', { staleTime: 60_000 }).unwrap()
   */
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

  /**
   * Runs a source once, as an update: it sends actions, and its answer is not cached. A URL without a method is a POST
   * if it has a body, and otherwise a GET.
   * @example
   * const { error } = await client.run('DELETE /todos/:id', { params: { id }, invalidates: '/todos' })
   */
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

  /**
   * Sends a plain HTTP request, with no cache and no actions. The promise gives the data, or rejects with the error.
   * @example
   * const user = await client.request<User>('/users/:id', { params: { id } })
   */
  request<Data = unknown>(url: string, options?: RequestOptions): Promise<Data>

  /**
   * Gives the data of one exact entry, before any `schema` or `select`. For a list, it gives the pages.
   * @example
   * const todos = client.getData<Todo[]>('/todos')
   */
  getData<Data = unknown, Stored = never>(
    entry: EntryRef<Source<Data> | Holding<Stored>>,
  ): ([Stored] extends [never] ? Data : Settled<Stored>) | undefined

  /**
   * Writes one exact entry, and makes it if need be. A read that began earlier will not overwrite it.
   * @example
   * client.setData<Todo[]>('/todos', (todos = []) => [...todos, todo])
   */
  setData<Data = unknown>(
    entry: EntryRef<string | Skip | TaskSource<Data> | Holding<Data>>,
    update: Settled<Data> | Once<Data, (data: Settled<Data> | undefined) => Settled<Data> | undefined>,
  ): void

  /**
   * Rewrites every match that has data. An infinite list is patched page by page. With `replay`, it also runs over
   * the answers of the reads in flight.
   * @example
   * client.patch<Todo[]>('/todos', (todos) => todos.filter((todo) => !todo.completed))
   */
  patch: Patch

  /**
   * Marks entries stale and reloads those in use. The promise resolves when those reloads have ended. With no argument,
   * it takes every entry.
   * @example
   * await client.invalidate('/todos/*')
   */
  invalidate(
    target?: Target,
    options?: {
      /**
       * Keeps `syncTabs` from repeating it, for news that every tab gets by itself.
       * @default false
       */
      local?: boolean
    },
  ): Promise<void>

  /**
   * Aborts the reads of the matching entries. With no argument, it takes every entry.
   * @example
   * client.abort('/reports/*', 'The user left.')
   */
  abort(target?: Target, reason?: string): void

  /**
   * Gives the state of each matching entry. With no argument, it takes every entry.
   * @example
   * const failed = client.entries('/todos/*').filter(({ error }) => error)
   */
  entries(target?: Target): (EntryInfo & EntryState)[]

  /**
   * Forgets the matching entries, stored copies included. Hooks on them start over with a first load.
   * @example
   * client.remove('/todos/7')
   */
  remove(target: Target): void

  /**
   * Aborts every read and forgets all data, as logging out must. Mounted hooks reload, unless `refetch` is `false`.
   * @example
   * client.reset()
   */
  reset(options?: ResetOptions): void

  /**
   * Merges settings into the client's config, one level deep.
   * @example
   * client.configure({ staleTime: 30_000 })
   */
  configure(config: ClientConfig): void

  /**
   * Calls the listener with the actions of every load and update. It returns a function that unsubscribes.
   * @example
   * const unsubscribe = client.subscribe((action) => console.log(action.type))
   */
  subscribe(listener: (action: Action) => void): () => void

  /**
   * Adds a plugin, and returns a function that removes it.
   * @example
   * const remove = client.use(logger())
   */
  use(plugin: Plugin): () => void
}
