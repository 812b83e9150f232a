import type { AttemptOptions, HttpConfig, RequestFields, WithContext } from '../http/options'
import { type TaskError, UsageError } from '../base/errors'
import type { Schema } from '../base/schema'

export const DEFAULT_STALE_TIME = 2000
export const DEFAULT_GC_TIME = 300_000
export const DEFAULT_MAX_ENTRIES = 10_000

/** An `entity` or a `shape`, from `fetchwell/entities`. */
export interface Normalizer {
  /** Which of the two it is. */
  readonly kind: 'entity' | 'shape'
}

/** How long an entry's data lasts. */
export interface LifetimeOptions {
  /**
   * Data younger than this many ms is not requested again on mount, focus or reconnect. `Infinity` loads once.
   * @default 2000
   */
  staleTime?: number
  /**
   * How many ms an unused entry is kept.
   * @default 300_000
   */
  gcTime?: number
}

/** What every load through the cache takes. */
export interface CacheOptions extends LifetimeOptions, WithContext {
  /** Registers a hook under `fetcher[name]`. For a URL it is also the type of its actions. */
  name?: string
  /** Stores the entities in the data once, so that every hook that shows one follows its changes. */
  normalize?: Normalizer
}

/** Whether an event reloads data: `true` if it is stale, and `'always'` if it is fresh too. */
export type Refetching = boolean | 'always'

/** When a hook requests. */
export interface TriggerOptions<Data> {
  /**
   * Keeps the old data on screen, with `isPrevious` set, while a new key loads. The hook does not go back to `loading`.
   * @default false
   */
  keepPreviousData?: boolean
  /**
   * How many ms a changed key must hold before it is requested.
   * @default 0
   */
  debounce?: number
  /**
   * Requests again this many ms after each answer, while the page is visible. A function is asked once there is data.
   * @default false
   */
  poll?: number | false | ((data: Data) => number | false)
  /**
   * Keeps polling while the page is hidden.
   * @default false
   */
  pollWhenHidden?: boolean
  /**
   * Requests stale data again when a hook mounts or moves to its key. With `false`, it loads only an entry that has no
   * data or was invalidated. `'always'` reloads fresh data too.
   * @default true
   */
  refetchOnMount?: boolean | 'always'
  /**
   * Requests stale data again when the page gains focus. `'always'` reloads fresh data too.
   * @default false
   */
  refetchOnFocus?: boolean | 'always'
  /**
   * Requests stale data again when the network returns. `'always'` reloads fresh data too.
   * @default true
   */
  refetchOnReconnect?: boolean | 'always'
}

const SWITCHES = ['refetchOnMount', 'refetchOnFocus', 'refetchOnReconnect', 'pollWhenHidden'] as const

/** Throws a `UsageError` for a value that would be taken for another. `label` says whose options they are. */
export function checkTriggers(options: TriggerOptions<unknown>, label: string): void {
  const refuse = (name: string, allowed: string): never => {
    throw new UsageError(`The ${name} of ${label} must be ${allowed}.`)
  }
  if ((options.poll as unknown) === true) refuse('poll', 'in ms')
  for (const name of SWITCHES) {
    const value: unknown = options[name]
    // As in `rows.length && true`, or a flag that is 1.
    if (!value || value === true || value === 1) continue
    if (name === 'pollWhenHidden') refuse(name, 'true or false')
    if (value !== 'always') refuse(name, "true, false or 'always'")
  }
}

/**
 * What a client is made with. The hook options here are defaults for every hook. A field of `RequestInit`, such as
 * `credentials`, reaches `fetch` with every request.
 */
export interface ClientConfig extends HttpConfig, LifetimeOptions, TriggerOptions<unknown> {
  /** Any value, such as an axios instance. Every task is handed it. */
  extra?: unknown
  /**
   * How many unused entries are kept. The oldest goes first.
   * @default 10_000
   */
  maxEntries?: number
  /**
   * Hears of each read or update that has failed for good, once, however many hooks show it. An abort is no failure.
   * @example
   * configure({
   *   onError(error, { kind, hasData }) {
   *     if (kind === 'update' || hasData) toast(error.message)
   *   },
   * })
   */
  onError?(error: TaskError, info: ErrorInfo): unknown
}

/** What a read or an update was called with. */
export interface CallInfo {
  /** Whether it loads through the cache, or is an update. */
  kind: 'read' | 'update'
  /** The prefix of its actions: a hook's `name`, a task's type, or a method and a path such as `'GET /todos/:id'`. */
  type: string
  /** A task's argument, or a URL's `params`, `query`, `body`, `method` and `headers`. */
  input: unknown
  /** Its `context` option. */
  context: unknown
}

/** What the client's `onError` is told besides the error. */
export interface ErrorInfo extends CallInfo {
  /** The entry has data all the same, so the screen may not show the failure. For an update it is `false`. */
  hasData: boolean
}

/** The options as the core sees them, with the types of the data left behind. */
export interface CallOptions extends RequestFields, AttemptOptions, CacheOptions {
  schema?: Schema
  signal?: AbortSignal | null
  allowStale?: boolean
}

/** The same for a hook. */
export interface HookOptions extends CallOptions, TriggerOptions<unknown> {
  deps?: readonly unknown[]
  enabled?: boolean
  select?(data: unknown): unknown
  initialData?: unknown
}

export const NO_OPTIONS: HookOptions = {}
