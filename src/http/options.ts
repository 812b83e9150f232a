import type { FetchError } from '../base/errors'

/** Headers as `fetch` takes them. In an object, `undefined` and `null` leave a header out. */
export type HeadersInput = NonNullable<RequestInit['headers']> | Record<string, string | null | undefined>

/** A count of further attempts, or a function that gives the wait in ms, or `false` to give up. */
export type Retry<Failure = FetchError> = number | false | ((error: Failure, attempt: number) => number | false)

/** Wraps every request. `next` may be called again with the same request. */
export type Middleware = (request: Request, next: (request: Request) => Promise<Response>) => Promise<Response>

export type Fetch = (input: string | Request, init: RequestInit) => Promise<Response>

/** The fields of `RequestInit` that reach `fetch` untouched, such as `credentials`. */
export type PassedInit = Omit<RequestInit, 'body' | 'headers' | 'method' | 'signal'>

/** What a response said besides its data. */
export interface ResponseMeta {
  /** The response's status code. */
  status: number
  /** The response's headers. */
  headers: Headers
}

/** How long to wait, and how often to try. */
export interface AttemptOptions<Failure = FetchError> {
  /**
   * How many times to try again, or a function that gives the wait in ms, or `false` to give up. Setting it on a call
   * opts in any method, update or task.
   * @default `2` for GET and HEAD, and otherwise `0`
   */
  retry?: Retry<Failure>
  /**
   * The limit in ms for one attempt, body included. `false` means none.
   * @default `30_000`, and none for updates and tasks
   */
  timeout?: number | false
}

/** Another way of writing paths and queries, such as OpenAPI's. */
export interface Dialect {
  /** The `Accept` for a request that sets no `type`. */
  accept: string
  /** Gives the encoded path, and asks `missing` about each placeholder that has no usable value. */
  fillPath(template: string, params: object | undefined, missing: (name: string) => string): string
  serializeQuery(query: Record<string, unknown>): string
}

/** The option that holds a request's `Dialect`. As a symbol, it survives a spread and never reaches `fetch`. */
export const DIALECT = /*#__PURE__*/ Symbol.for('fetchwell.dialect')

/** What every read and update takes, of a URL or of a task. */
export interface WithContext {
  /** Any value, which the client's `onError` and `useRequests` hand back. It is no part of a key, and is never sent. */
  context?: unknown
}

/** What `useProgress` and `createProgress` give. */
export interface ProgressTracker {
  /** For the type checker only. */
  readonly '~progress': true
}

/** What to send. Any other field of `RequestInit`, such as `credentials`, reaches `fetch` as it is. */
export interface RequestFields extends PassedInit, WithContext {
  /** Fills the `:name` segments of the URL, encoded. */
  params?: object
  /** The query string, as an object or `URLSearchParams`. It joins a query in the URL, and wins on the same name. */
  query?: object
  /** The request body. It is sent as JSON, unless it is a string, `FormData`, `URLSearchParams`, a `Blob` or binary. */
  body?: unknown
  /**
   * The HTTP method. It wins over a method written before the URL.
   * @default the URL's, or else GET, but POST in `useUpdate` and in a `client.run` with a body
   */
  method?: string
  /** This call's own headers. They win over the client's. */
  headers?: HeadersInput
  /**
   * How to read the response. `'json'` also asks for JSON, unless the app sets its own `Accept`.
   * @default by its content type
   */
  type?: 'json' | 'text' | 'blob' | 'arrayBuffer'
  /**
   * `false` skips the client's middleware, as a token refresh must.
   * @default true
   */
  middleware?: boolean
  /** Follows the upload and the download. Make one with `useProgress` or `createProgress`, from `fetchwell/streams`. */
  progress?: ProgressTracker
}

/** The options of `request`. */
export interface RequestOptions extends RequestFields, AttemptOptions {
  /** Aborts the request and its retries. */
  signal?: AbortSignal | null
}

/** The part of a client's config that shapes its requests. */
export interface HttpConfig extends PassedInit, AttemptOptions {
  /** Goes before every relative URL. It may have a path and a query. */
  baseURL?: string
  /** Headers for every request to the client's own origin. A function is called for each attempt, and may be async. */
  headers?: HeadersInput | (() => HeadersInput | undefined | Promise<HeadersInput | undefined>)
  /**
   * Further origins that may receive `headers`.
   * @default []
   */
  origins?: readonly string[]
  /**
   * Sends the requests.
   * @default the global `fetch`, looked up for each request
   */
  fetch?(input: string | Request, init: RequestInit): Promise<Response>
  /**
   * Functions that wrap every attempt. The first is the outermost.
   * @default []
   */
  middleware?: readonly Middleware[]
  /**
   * Turns `query` into a query string.
   * @default arrays repeat their name, and nested objects use brackets
   */
  serializeQuery?(query: Record<string, unknown>): string
  /**
   * Reads the JSON in responses, those of failures included. Use it to keep 64-bit integers whole.
   * @default JSON.parse
   */
  parseJson?(text: string): unknown
  /**
   * Writes a `body` as JSON. It gets the value as it was given, with any `bigint`, `Set` or `Map`.
   * @default `JSON.stringify`, with a `bigint` as a string, a `Set` as an array and a `Map` as an object
   */
  stringifyJson?(this: void, value: unknown): string | undefined
  /**
   * The size in bytes of the largest JSON or text body that is read. A larger one is a `ParseError`.
   * @default 100_000_000
   */
  maxBytes?: number
}

// Named one by one, so that a field that only a runtime knows, such as Next's `next`, still reaches `fetch`.
const NOT_FOR_FETCH =
  /^(params|query|body|method|headers|type|middleware|signal|retry|timeout|baseURL|origins|fetch|serializeQuery|maxBytes|maxEntries|extra|source|name|deps|enabled|select|initialData|keepPreviousData|debounce|staleTime|gcTime|poll|pollWhenHidden|refetchOn(Mount|Focus|Reconnect)|schema|normalize|optimistic|invalidates|on(Success|Error|Settled)|serial|getNext|getPrevious|maxPages|context|progress|pages|allowStale|parseJson|stringifyJson)$/

export function isForFetch(name: string, value: unknown): boolean {
  return value !== undefined && !NOT_FOR_FETCH.test(name)
}

/** The fields for `fetch` itself. The call's win over the client's. A call's functions are callbacks, and stay here. */
export function passedInit(config: object, options: object): RequestInit {
  const init: Record<string, unknown> = {}
  for (const source of [config, options] as Record<string, unknown>[]) {
    for (const name in source) {
      const value = source[name]
      if (isForFetch(name, value) && (source === config || typeof value !== 'function')) init[name] = value
    }
  }
  return init
}
