import type { Outcome } from '../cache/model'
import type { AnyUpdateOptions } from '../updates/update-types'
import type { Findings, PackedError } from './packing'
import type { QueuedUpdate } from './queued-update'
import type { OutboxItem, OutboxState } from './types'

export const FORMAT = 1

export const DISCARDED = 'It was discarded.'

export const EMPTY: OutboxState<never> = { status: 'idle', items: [] }

/** What a call was made with. */
export interface Request {
  input: object
  /** What its hook or `client.run` said about the request. */
  options: AnyUpdateOptions
  /** The method, where nothing names one. */
  method: string
}

/** An item as it is stored. Every later format must keep `format`, `id` and `owner` as they are here. */
export interface Row {
  format: number
  id: string
  owner: string
  name: string
  /** A packed `Request`. Without it, the row only keeps the place of an item that is in some tab's memory. */
  request?: unknown
  /** The idempotency key. */
  key: string
  status: OutboxItem['status']
  attempts: number
  /** How many answers have counted toward `maxAttempts`. */
  strikes: number
  /** When it was first sent under this key. From then on, the server's data may include it. */
  sentAt?: number
  /** Some attempt got no answer. */
  isUnanswered?: boolean
  /** The server has certainly not applied it, and may remember that under its key. */
  isRefused?: boolean
  /** It got a 401. */
  isPaused?: boolean
  error?: PackedError
}

/** What is left of a call in the tab that made it. */
export interface Caller {
  /** The options that cannot be stored, such as a hook's callbacks. */
  options: AnyUpdateOptions
  /** Settles the run. Unset once it has. */
  onEnd?(outcome: Outcome, wait?: Promise<unknown>): void
}

/** An item as one tab knows it. */
export interface Item {
  row: Row
  /** Its place among the patches, on the logical clock. */
  order: number
  /** It was in storage before this tab was open. */
  isInherited?: boolean
  /** Its place in storage. */
  slot?: number
  /** Storing it has been tried, so it may be sent. */
  isPlaced?: boolean
  /** Its request is in this tab's memory only. */
  isVolatile?: boolean
  /** Delivered or discarded. It may be in storage a moment longer. */
  isGone?: boolean
  /** Another tab added it while this one was open, and it has not been shown yet. */
  isNews?: boolean
  found?: Findings
  /** Lets go of the lock that tells other tabs that its request is still in memory here. */
  release?: () => void
  /** The temporary ids in its request. */
  uses?: Set<string>
  caller?: Caller
  /** Its patches and its job, for as long as it is shown. */
  update?: QueuedUpdate
  /** `row.error` as an error. `isNew` says that it has just been thrown in this tab. */
  thrown?: { packed: PackedError; error: Error; isNew?: boolean }
  view?: OutboxItem
  onPlaced?: () => void
  placed?: Promise<void>
}

/** Whether it is still to be sent. A newer format's status cannot be read, so such an item always is. */
export function isWaiting({ row, isGone }: Item): boolean {
  return !isGone && (row.format > FORMAT || row.status !== 'failed')
}

export function isDurable({ slot, isVolatile, row }: Item): boolean {
  return slot !== undefined && !isVolatile && (row.format > FORMAT || !!row.request)
}
