import type { FulfilledAction, PendingAction, RejectedAction } from './action-types'
import type { TargetObject } from '../cache/target'
import type { TypedTarget } from '../cache/patch'

/** A task with its argument. It only describes the call: a hook or `client.run` starts it. */
export interface TaskCall<Data = unknown, Rejected = unknown, Meta = unknown, Arg = unknown> extends TypedTarget<Data> {
  /** The task's type. */
  readonly type: string
  /** The argument that the task will be run with. */
  readonly arg: Arg
  /** For the type checker only. */
  readonly '~types'?: { rejected: Rejected; meta: Meta }
}

/** A task call, or a task that needs no argument. */
export type TaskSource<Data = unknown, Rejected = unknown, Meta = unknown, Arg = unknown> =
  TaskCall<Data, Rejected, Meta, Arg> | (TargetObject & (() => TaskCall<Data, Rejected, Meta, Arg>))

/** Makes and recognises one of a task's actions, as Redux Toolkit's action creators do. */
export interface ActionCreator<Made, Args extends unknown[]> {
  (...args: Args): Made
  /** The type of the action. */
  readonly type: string
  /** Tells whether an action is of this type. */
  match(action: unknown): action is Made
}

/** An async function that can be used as a source. Calling it only describes the call. */
export interface Task<Arg = void, Data = unknown, Rejected = unknown, Meta = unknown> extends TypedTarget<Data> {
  (...args: undefined extends Arg ? [arg?: Arg] : [arg: Arg]): TaskCall<Data, Rejected, Meta, Arg>
  /** The prefix of its actions. It is also part of its keys, so no two tasks may share one. */
  readonly type: string
  /** Makes and recognises the action that says that a run has begun. */
  readonly pending: ActionCreator<PendingAction<Arg>, [requestId: string, arg: Arg]>
  /** Makes and recognises the action that says that a run has succeeded. */
  readonly fulfilled: ActionCreator<FulfilledAction<Data, Arg, Meta>, [payload: Data, requestId: string, arg: Arg]>
  /** Makes and recognises the action that says that a run has failed or was aborted. */
  readonly rejected: ActionCreator<
    RejectedAction<Rejected, Arg>,
    [error: Error | null, requestId: string, arg: Arg, payload?: Rejected]
  >
}
