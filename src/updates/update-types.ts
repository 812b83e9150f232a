import type { Settled } from '../base/inference'
import type { FetchError } from '../base/errors'
import type { AttemptOptions, WithContext } from '../http/options'
import type { Client } from '../client/client-types'
import type { CallOptions, Normalizer } from '../cache/options'
import type { Patch } from '../cache/patch'
import type { RunResult } from '../sources/run'
import type { Schema } from '../base/schema'
import type { Target } from '../cache/target'
import type { Checking, EndpointTypes } from '../sources/endpoint-types'

/** What the callbacks of an update are told about its call. */
export interface UpdateContext {
  /** Unique to the call, so it can serve as a temporary id. */
  requestId: string
  /** The client that the update runs on. */
  client: Client
}

/** The options of `useUpdate` and `client.run`, besides what to send. */
export interface UpdateOptions<Data, Input, Failure = FetchError> extends AttemptOptions<Failure>, WithContext {
  /** Shows the change at once. A failure takes it back. The updaters may be replayed, so keep them pure. */
  optimistic?: (patch: Patch, input: Input, context: UpdateContext) => void
  /**
   * The entries to invalidate when the update settles. That happens on failure too, since a lost answer may hide a
   * write.
   */
  invalidates?: Target
  /** Called after a success, once the patches have become the entries' data. */
  onSuccess?: (data: Data, input: Input, context: UpdateContext) => unknown
  /** Called after a failure, once the patches are gone. An abort does not count as an error. */
  onError?: (error: Failure, input: Input, context: UpdateContext) => unknown
  /**
   * Called last, after a success, a failure or an abort, but not after a `reset`. If it returns a promise, the run and
   * `loading` wait for that, unless they are aborted.
   * @example
   * useUpdate('POST /posts/:post/comments', {
   *   onSettled: (_, { params }, { client }) => client.invalidate(`/posts/${params?.post}/comments`),
   * })
   */
  onSettled?: (
    outcome: RunResult<Data, Failure, unknown, Data | undefined>,
    input: Input,
    context: UpdateContext,
  ) => unknown
  /** Calls with the same string go out one at a time, in order. */
  serial?: string
  /** Checks and types the answer. It may be async. */
  schema?: Schema<unknown, Data>
  /** Stores the entities in the answer, so that every hook that shows one follows. */
  normalize?: Normalizer
}

/** `UpdateOptions` for a task. Only a schema can change the type of its data: a callback's annotation cannot. */
export type TaskUpdateOptions<Data, Arg, Failure> = UpdateOptions<NoInfer<Data>, NoInfer<Arg>, NoInfer<Failure>> & {
  schema?: Schema<unknown, Data>
}

/** `UpdateOptions` for an endpoint, with any part of its input. `Data` is what a `schema` given here makes of its data. */
export type EndpointUpdateOptions<Types extends EndpointTypes, Data> = UpdateOptions<
  Settled<Data>,
  Types['input'],
  Types['failure']
> &
  Checking<unknown, Data> &
  Types['overrides']

export type AnyUpdateOptions = CallOptions & Omit<UpdateOptions<unknown, unknown, Error>, 'retry'>
