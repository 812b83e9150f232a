/** What `reduce` is told about an event. */
export interface EventInfo {
  /** The `event:` field of a server-sent event, or else `'message'`. */
  type: string
  /** The last `id:` that the server has sent, as `EventSource` has it. */
  id: string | undefined
}

/** Where a connection puts what it reads. */
export interface Sink {
  /** The id of the last event that was taken. */
  lastId: string | undefined
  /** The wait before a reconnect that the server has asked for, in ms. */
  retry: number | undefined
  /** The other side has answered. */
  opened(meta: unknown): void
  /** Takes an event. If it gives a promise, the next event must wait for that. */
  push(event: unknown, type?: string): Promise<void> | undefined
}

/** One try at reading a stream to its end. It calls `heard` at each sign of life, and stops when `signal` fires. */
export type Connection<Result> = (signal: AbortSignal, heard: () => void) => Promise<Result>
