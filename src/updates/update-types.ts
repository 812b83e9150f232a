import type { AttemptOptions, WithContext } from '../http/options'
import type { CallOptions, Normalizer } from '../cache/options'
import type { Patch } from '../cache/patch'
import type { RunResult } from '../calls/run'
import type { Schema } from '../base/schema'
import type { Target } from '../cache/target'

/** What the callbacks of an update are told about its call. */
export interface UpdateContext<Client = unknown> {
  /** Unique to the call, so it can serve as a temporary id. */
  requestId: string
  /** The client that the update runs on. */
  client: Client
}

/** The options of an update. The client is a parameter, since its own methods take these. */
export interface UpdateOptionsOn<Client, Data, Input, Failure> extends AttemptOptions<Failure>, WithContext {
  /** Shows the change at once. A failure takes it back. The updaters may be replayed, so keep them pure. */
  optimistic?: (patch: Patch, input: Input, context: UpdateContext<Client>) => void
  /**
   * The entries to invalidate when the update settles. That happens on failure too, since a lost answer may hide a
   * write.
   */
  invalidates?: Target
  /** Called after a success, once the patches have become the entries' data. */
  onSuccess?: (data: Data, input: Input, context: UpdateContext<Client>) => unknown
  /** Called after a failure, once the patches are gone. An abort does not count as an error. */
  onError?: (error: Failure, input: Input, context: UpdateContext<Client>) => unknown
  /**
   * Called last, after a success, a failure or an abort, but not after a `reset`. If it returns a promise, the run and
   * `loading` wait for that, unless they are aborted.
   * @example
   * endpoint<string, { params: { slug: string } }>('POST /articles/:slug/comments', {
   *   onSettled: (_, { params }, { client }) => client.invalidate(listComments({ params })),
   * })
   */
  onSettled?: (
    outcome: RunResult<Data, Failure, unknown, Data | undefined>,
    input: Input,
    context: UpdateContext<Client>,
  ) => unknown
  /** Calls with the same string go out one at a time, in order. */
  serial?: string
  /** Checks and types the answer. It may be async. */
  schema?: Schema<unknown, Data>
  /** Stores the entities in the answer, so that every hook that shows one follows. */
  normalize?: Normalizer
}

export type AnyUpdateOptions = CallOptions & Omit<UpdateOptionsOn<unknown, unknown, unknown, Error>, 'retry'>
