import type { Settled } from '../base/inference'
import type { Schema } from '../base/schema'
import type { TaskCall, Task } from '../core'
import type {
  Endpoint,
  EndpointError,
  EndpointInput,
  ErrorBodies,
  InputOf,
  Naming,
  NoFields,
  OptionsFor,
  PartOf,
  Supplied,
  TaskTypes,
  UrlTypes,
} from '../extend/endpoint-types'
import type { ProgressTracker } from '../extend/http'
import type { EventInfo } from './sink'

/** What a stream takes besides the options of an endpoint. */
export interface StreamOptions<Event, Data> {
  /**
   * The data before the first event, and the result of a stream that has none.
   * @default []
   */
  initial?: Data
  /**
   * Gives the data after one more event, as a new value. If it throws, the stream fails.
   * @default adds the event to an array
   */
  reduce?: (data: Data, event: Event, info: EventInfo) => Settled<Data>
  /**
   * Connects again after any end or passing failure, with `Last-Event-ID`, and keeps the data.
   * @default false
   */
  live?: boolean
  /**
   * Closes a `live` stream's connection once the page has been hidden for a second. It keeps its data, and resumes with
   * `Last-Event-ID` when the page shows.
   * @default false
   */
  pauseWhenHidden?: boolean
  /** Checks each event. `reduce` gets what it gives. A `schema` on a hook checks the whole data instead. */
  schema?: Schema<unknown, Event>
  /**
   * `'text'` leaves events unparsed. `'json'` reads JSON lines that a server has labelled as something else.
   * @default by the content type
   */
  type?: 'json' | 'text'
  /**
   * The longest silence in ms. A comment from the server breaks a silence too. The client's `timeout` does not apply.
   * @default none
   */
  timeout?: number | false
  /**
   * The size in bytes of the largest event that is read.
   * @default the client's, or `100_000_000`
   */
  maxBytes?: number
  /**
   * How many ms a finished stream stays fresh. The client's `staleTime` and `poll` do not apply.
   * @default `Infinity`, and `0` if it is `live`
   */
  staleTime?: number
}

/** Only an array can start empty by itself, and only the array of events needs no `reduce`. */
type Needs<Event, Data> = (never[] extends Data ? unknown : { initial: unknown }) &
  (Event[] extends Data ? unknown : { reduce: unknown })

type OnUrl<Url extends string, Data, Input, Errors, Given = never> = UrlTypes<
  Data,
  Supplied<InputOf<Input, Url>, 'params', Given>,
  EndpointError<Errors>,
  Data,
  Data | undefined
>

/** A task that gives an async iterable or a `ReadableStream`, whatever its other types. */
interface IterableTask<Event> extends Pick<Task, 'type'> {
  (...args: never): TaskCall<AsyncIterable<Event> | ReadableStream<Event>, unknown, unknown, unknown>
}

/** Where type arguments hide the task, `Input` is its argument. */
type OnTask<From, Data, Input> = From extends (
  ...args: never
) => TaskCall<unknown, infer Rejected, infer Meta, infer Arg>
  ? TaskTypes<Data, Arg, Rejected, Meta, Data, Data | undefined>
  : TaskTypes<Data, Input, unknown, unknown, Data, Data | undefined>

/** A task's events are those of its iterable, unless a `schema` makes others of them. */
export interface DefineStream {
  <Event, Data = Event[], Input = unknown, From = unknown>(
    task: From & IterableTask<unknown>,
    options: { schema: object } & StreamOptions<Event, Data> &
      OptionsFor<Settled<OnTask<From, Data, Input>>> &
      Needs<Event, Data>,
  ): Endpoint<Settled<OnTask<From, Data, Input>>>
  <Event, Data = Event[], Input = unknown, From = unknown>(
    task: From & IterableTask<Event>,
    options?: StreamOptions<Settled<Event>, Data> & OptionsFor<Settled<OnTask<From, Data, Input>>> & Needs<Event, Data>,
  ): Endpoint<Settled<OnTask<From, Data, Input>>>
  <
    Event = unknown,
    Data = Event[],
    Input extends EndpointInput | void = never,
    Errors extends ErrorBodies<Errors> = NoFields,
    Url extends string = string,
    Given extends keyof PartOf<InputOf<Input, Url>, 'params', object> = never,
  >(
    url: Url,
    options?: StreamOptions<Event, Data> &
      OptionsFor<Settled<OnUrl<Url, Data, Input, Errors>>> &
      Naming<'params', Given> &
      Needs<Event, Data>,
  ): Endpoint<Settled<OnUrl<Url, Data, Input, Errors, Given>>>
}

/** How far a request has come. */
export interface ProgressState {
  /** `'up'` while its body is sent, and `'down'` while its response is read. */
  readonly direction: 'up' | 'down'
  /** The bytes so far, in this direction. */
  readonly loaded: number
  /** How many there are in all, or `undefined` if that is not known, as under gzip. */
  readonly total: number | undefined
  /** From 0 to 1, or `undefined` if `total` is. */
  readonly fraction: number | undefined
}

/** Follows the request that is given it as its `progress`. */
export interface Progress extends ProgressState, ProgressTracker {}
