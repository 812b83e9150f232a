import { UsageError } from '../base/errors'
import { fulfilledAction, pendingAction, rejectedAction, serializeError } from '../client/actions'
import type { Resolvable } from '../calls/call'
import type { Cache, Call, Selector } from '../cache/model'
import type { CallOptions } from '../cache/options'
import type { Selectable } from '../cache/target'
import { taskCall, type TaskDefinition } from './task-run'
import type { DataOf, MetaOf, RejectedOf, TaskContext, TaskOptions } from './task-types'
import type { Task } from '../calls/task-types'

export class DescribedCall implements Resolvable, Selectable {
  readonly type: string

  constructor(
    readonly definition: TaskDefinition,
    readonly arg: unknown,
  ) {
    this.type = definition.type
  }

  toCall(_: Cache, options: CallOptions): Call {
    return taskCall(this.definition, this.arg, options)
  }

  toSelector(cache: Cache): Selector {
    return { key: this.toCall(cache, {}).key }
  }

  /** The same task with another argument, as the next page of a list needs. */
  withArg(arg: unknown): DescribedCall {
    return new DescribedCall(this.definition, arg)
  }
}

function actionCreator<Make extends object>(type: string, make: Make): Make {
  const match = (action: unknown): boolean => (action as { type?: unknown } | undefined)?.type === type
  return Object.assign(make, { type, match, toString: () => type })
}

/**
 * Makes any async function a source. The types of its argument, data and rejected value are inferred.
 * @example
 * const fetchUser = createTask('users/get', (id: number, { request }) => request<User>(`/users/${id}`))
 * const { data } = useFetch(fetchUser(7))
 */
export function createTask<Arg = void, Result = unknown, Extra = unknown>(
  type: string,
  work: (arg: Arg, context: TaskContext<Extra>) => Result,
  options?: TaskOptions<NoInfer<Arg>, NoInfer<Extra>>,
): Task<Arg, DataOf<Awaited<Result>>, RejectedOf<Awaited<Result>>, MetaOf<Awaited<Result>>> {
  if (process.env.NODE_ENV !== 'production' && (!type || typeof type !== 'string' || typeof work !== 'function')) {
    throw new UsageError("createTask needs a type and a function, as in createTask('users/get', async (id) => …).")
  }
  const definition = { ...options, type, work } as TaskDefinition
  const task = (arg: unknown): DescribedCall => new DescribedCall(definition, arg)
  const rejected = (error: Error | null, requestId: string, arg: unknown, payload?: unknown): unknown =>
    rejectedAction(type, requestId, arg, serializeError(error ?? 'Rejected'), payload, {
      rejectedWithValue: payload !== undefined,
      aborted: error?.name === 'AbortError',
    })

  return Object.assign(task, {
    type,
    pending: actionCreator(`${type}/pending`, (requestId: string, arg: unknown) => pendingAction(type, requestId, arg)),
    fulfilled: actionCreator(`${type}/fulfilled`, (payload: unknown, requestId: string, arg: unknown) =>
      fulfilledAction(type, requestId, arg, payload),
    ),
    rejected: actionCreator(`${type}/rejected`, rejected),
    toCall: (_: Cache, own: CallOptions): Call => taskCall(definition, undefined, own),
    toSelector: (): Selector => ({ task: type }),
    withArg: task,
  }) as never
}
