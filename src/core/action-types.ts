/** An error as plain data. */
export interface SerializedError {
  name?: string
  message?: string
  stack?: string
  code?: string
}

/** A load has begun. */
export type PendingAction<Arg = unknown> = {
  type: string
  payload: undefined
  meta: { arg: Arg; requestId: string; requestStatus: 'pending' }
}

/** A load has succeeded. `Meta` is what a task gave `fulfillWithValue`. */
export type FulfilledAction<Data = unknown, Arg = unknown, Meta = unknown> = {
  type: string
  payload: Data
  meta: { arg: Arg; requestId: string; requestStatus: 'fulfilled' } & ([Meta] extends [object] ? Meta : unknown)
}

/** A load has failed or was aborted. `payload` is what a task gave `rejectWithValue`. */
export type RejectedAction<Rejected = unknown, Arg = unknown> = {
  type: string
  payload: Rejected | undefined
  error: SerializedError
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
