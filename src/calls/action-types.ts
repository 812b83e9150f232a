/** An error as plain data. */
export interface SerializedError {
  /** The error's `name`, if that is a string. */
  name?: string
  /** The error's `message`, if that is a string. */
  message?: string
  /** The error's `stack`, if that is a string. */
  stack?: string
  /** The error's `code`, if that is a string. */
  code?: string
}

/** A load has begun. */
export type PendingAction<Arg = unknown> = {
  /** The task's type, the hook's `name` or the method and path, and then `/pending`, `/fulfilled` or `/rejected`. */
  type: string
  /** The data once the load has succeeded. A pending action has none. */
  payload: undefined
  /** Says which call this is and how far it has come. */
  meta: { arg: Arg; requestId: string; requestStatus: 'pending' }
}

/** A load has succeeded. `Meta` is what a task gave `fulfillWithValue`. */
export type FulfilledAction<Data = unknown, Arg = unknown, Meta = unknown> = {
  /** Ends in `/fulfilled`. */
  type: string
  /** The data. */
  payload: Data
  /** Says which call this is and how far it has come. */
  meta: { arg: Arg; requestId: string; requestStatus: 'fulfilled' } & ([Meta] extends [object] ? Meta : unknown)
}

/** A load has failed or was aborted. `payload` is what a task gave `rejectWithValue`. */
export type RejectedAction<Rejected = unknown, Arg = unknown> = {
  /** Ends in `/rejected`. */
  type: string
  /** What a task gave `rejectWithValue`. */
  payload: Rejected | undefined
  /** Why the load failed, as plain data. */
  error: SerializedError
  /** Says which call this is and how far it has come. */
  meta: {
    arg: Arg
    requestId: string
    requestStatus: 'rejected'
    aborted: boolean
    condition: boolean
    rejectedWithValue: boolean
  }
}

/** What `client.subscribe` hears: Flux Standard Actions in Redux Toolkit's shape. */
export type Action =
  (PendingAction & { error?: undefined }) | (FulfilledAction & { error?: undefined }) | RejectedAction
