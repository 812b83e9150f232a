import type { FetchError } from '../base/errors'
import type { AnyEndpoint, Plugin, TypesOf } from '../core'

/** `localStorage`, or any storage of that shape, as `persist` takes. Its methods may be async. */
export interface OutboxStorage {
  /** Gives the text under a key, or nothing. */
  getItem(key: string): string | null | undefined | PromiseLike<string | null | undefined>
  /** Stores text under a key. */
  setItem(key: string, value: string): unknown
  /** Deletes a key. */
  removeItem(key: string): unknown
}

/** An outbox's endpoints, by name. */
export type Updates = Record<string, AnyEndpoint>

/** What `outbox` takes. */
export interface OutboxOptions<Listed extends Updates = Updates> {
  /** The endpoints to make durable. Their names are stored, so keep a name for as long as users may have its items. */
  updates: Listed
  /**
   * The id of the user who is signed in. It must answer offline, from state that all tabs share. While it gives
   * nothing, a call is an ordinary update.
   */
  owner: () => string | number | null | undefined
  /**
   * Names the database or the storage keys, the locks and the channel. Each outbox of an origin needs its own.
   * @default 'fetchwell-outbox'
   */
  key?: string
  /**
   * Where the items are kept. A storage of text cannot hold files.
   * @default IndexedDB
   */
  storage?: OutboxStorage
  /**
   * The header that is the same in every attempt of an item. `false` leaves it out.
   * @default 'Idempotency-Key'
   */
  idempotencyHeader?: string | false
  /**
   * Makes each new key, for a server that wants a certain form.
   * @default the call's `requestId`, and a new id of that kind after a refusal
   * @example idempotencyKey: () => crypto.randomUUID()
   */
  idempotencyKey?: () => string
  /**
   * How many answers such as 429 or 503 an item may get before it fails. Network failures do not count.
   * @default 10
   */
  maxAttempts?: number
  /**
   * How many items one owner may have. A call past that fails with a `UsageError`.
   * @default 10_000
   */
  maxItems?: number
}

/** One write that has not been delivered yet. */
export interface OutboxItem<Name extends string = string, Input = unknown> {
  /** The `requestId` of its call. */
  id: string
  /** The name of its endpoint in `updates`. */
  name: Name
  /** What the endpoint was called with. */
  input: Input
  /** Where it stands. A `'failed'` item stays until `retry` or `discard`. */
  status: 'queued' | 'sending' | 'failed'
  /** How often it has been sent. */
  attempts: number
  /** Why its last attempt failed. */
  error: FetchError | undefined
  /** It is in storage, and so outlives the page. */
  durable: boolean
}

/** The current owner's items, oldest first, and what is being done with them. */
export interface OutboxState<Item = OutboxItem> {
  /** `'waiting'` is for a retry or for another tab. `'paused'` follows a 401, and lasts until `resume` or a `reset`. */
  status: 'idle' | 'sending' | 'waiting' | 'paused'
  /** The current owner's items, oldest first. */
  items: readonly Item[]
}

/** An item of one of these endpoints. Its `name` tells the type of its `input`. */
export type ItemOf<Listed extends Updates> = {
  [Name in keyof Listed & string]: OutboxItem<Name, TypesOf<Listed[Name]>['input']>
}[keyof Listed & string]

/** A plugin for `client.use`, and the app's handle on its items. */
export interface Outbox<Item = OutboxItem> extends Plugin {
  /** The state now. It keeps its identity until something changes. */
  getState(): OutboxState<Item>
  /** Calls the listener after each change of the state. It returns a function that unsubscribes. */
  subscribe(listener: () => void): () => void
  /**
   * Resolves once a run's item is stored, with `true`, or is known to be in memory only, with `false`. For a run that
   * has no item, it waits for the end and says whether that was a success. It never rejects.
   */
  stored(run: PromiseLike<{ error: unknown }> & { requestId: string }): Promise<boolean>
  /** Puts a failed item back in its place, with the items that use its id. */
  retry(id: string): void
  /** Deletes an item in any status, with the items that use its id. */
  discard(id: string): void
  /** Ends the pause that follows a 401, and any wait for a retry in this tab. */
  resume(): void
}
