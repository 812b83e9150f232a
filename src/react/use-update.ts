import type { Settled } from '../base/inference'
import { useEffect } from 'react'
import { useSyncExternalStore } from 'use-sync-external-store/shim'
import { perObject } from '../base/weak'
import type { Cache, Outcome } from '../cache/model'
import { tell } from '../cache/notify'
import { clientOf } from '../client/client'
import type { AnyEndpoint, AnyTask, EndpointTypes, RunOf, TypesFor, TypesOf } from '../calls/endpoint-types'
import type { CallInput, InputArgs, Naming, PartOf, Supplied } from '../calls/input-types'
import type { AnyRun, Run } from '../calls/run'
import type { FetchError, TaskError } from '../base/errors'
import type { UrlOptions } from '../calls/source'
import type { Task } from '../calls/task-types'
import { runUpdate } from '../updates/update'
import type { AnyUpdateOptions } from '../updates/update-types'
import type { EndpointUpdateOptions, TaskUpdateOptions, UpdateOptions } from '../client/client-types'
import type { AttemptOptions, RequestFields, ResponseMeta } from '../http/options'
import { useCache } from './context'
import { present, publish, type Snapshot, type Tracker } from './tracking'
import type { EventLike } from '../reads/read-types'
import { useEarlyEffect } from './use-early-effect'
import { useInstance } from './use-instance'

/** The state of an update's latest call. `PartialData` is what a stream has given so far. */
export type UpdateState<Data, Failure = FetchError, PartialData = undefined, Input = unknown> = (
  | {
      /** The state of the latest call in one word. It is `'idle'` before the first. */
      status: 'idle'
      /** The latest call is in flight. */
      loading: false
      /** The answer to the latest call. For a stream, it is the data so far. */
      data: PartialData
      /** Why the latest call failed, if it did. */
      error: undefined
    }
  | { status: 'loading'; loading: true; data: PartialData; error: undefined }
  | { status: 'error'; loading: false; data: PartialData; error: Failure }
  | { status: 'success'; loading: false; data: Data; error: undefined }
) & {
  /** The input of the latest call, so that a list can mark its busy row. An endpoint or a task gives it a type. */
  input?: Input | undefined
  /** Returns to idle. A call in flight carries on. */
  reset(): void
  /** Aborts this hook's calls in flight. */
  abort(reason?: string | EventLike): void
}

/** Sends an update. Its identity never changes. */
export type Send<Input, IsOptional, Result> = (
  ...args: IsOptional extends true ? [input?: Input | EventLike] : [input: Input]
) => Result

type Sender<Args extends unknown[], Result> = (
  ...args: [] extends Args ? [input?: Args[0] | EventLike] : Args
) => Result

/** The parameters of an update's function. Params that its hook gives are optional. */
type ArgsLeft<Types extends EndpointTypes, Given> = unknown extends Types['overrides']
  ? Types['args']
  : InputArgs<CallInput<Supplied<Types['input'], 'params', Given> & AttemptOptions<Types['failure']>>>

type EndpointUpdate<Types extends EndpointTypes, Data, Given> = [
  Sender<ArgsLeft<Types, Given>, RunOf<Types, Data>>,
  UpdateState<Data, Types['failure'], Types['partial'], Types['input']>,
]

type ParamName<Types extends EndpointTypes> = keyof PartOf<Types['input'], 'params', object>

/** The last overload takes every source, because it is the one that the compiler explains when none fits. */
export interface UseUpdate {
  <Arg, Data, Rejected, Meta, Checked = Data>(
    task: Task<Arg, Data, Rejected, Meta>,
    options?: TaskUpdateOptions<Checked, Arg, TaskError<Rejected>>,
  ): [
    Send<Arg, undefined extends Arg ? true : false, Run<Checked, TaskError<Rejected>, Meta>>,
    UpdateState<Checked, TaskError<Rejected>, undefined, Arg>,
  ]
  <Data = unknown, Input extends UrlOptions = UrlOptions, ErrorBody = unknown>(
    url: string,
    options?: RequestFields & UpdateOptions<Data, Input, FetchError<ErrorBody>>,
  ): [
    Send<
      Input & UrlOptions,
      Record<never, never> extends Input ? true : false,
      Run<Data, FetchError<ErrorBody>, ResponseMeta>
    >,
    UpdateState<Data, FetchError<ErrorBody>>,
  ]
  <From extends AnyEndpoint, Data = TypesOf<From>['data'], Given extends ParamName<TypesOf<From>> = never>(
    endpoint: From,
    options?: EndpointUpdateOptions<TypesOf<From>, Data> & Naming<'params', Given>,
  ): EndpointUpdate<TypesOf<From>, Settled<Data>, Given>
  <From extends string | AnyEndpoint | AnyTask, Data = TypesFor<From>['data']>(
    source: From,
    options?: EndpointUpdateOptions<TypesFor<From>, Data>,
  ): EndpointUpdate<TypesFor<From>, Settled<Data>, never>
}

interface Arguments {
  cache: Cache
  source: unknown
  options: AnyUpdateOptions
}

function isEvent(input: unknown): boolean {
  return typeof (input as Partial<EventLike> | undefined)?.preventDefault === 'function'
}

/** One extension for all the hooks of a cache. With one each, every write would cost as much as there are hooks. */
const updatersOf = /*#__PURE__*/ perObject((cache: Cache) => {
  const updaters = new Set<Updater>()
  cache.extensions.add({ reset: () => updaters.forEach((updater) => tell(updater.reset)) })
  return updaters
})

class Updater implements Tracker {
  tracked = 0
  shown: Snapshot | undefined
  private listener: (() => void) | undefined
  /** Stands for the call whose state is shown. */
  private latest: { input: unknown } | undefined
  private epoch: object | undefined
  private readonly runs = new Set<AnyRun>()

  constructor(private args: Arguments) {
    this.show('idle')
  }

  setArguments(args: Arguments): void {
    this.args = args
  }

  private show(status: string, { data, error }: Outcome = {}): void {
    const fields = {
      loading: status === 'loading',
      data,
      error,
      status,
      input: this.latest?.input,
      reset: this.reset,
      abort: this.abort,
    }
    if (present(this, publish(this, this.shown, true, fields))) this.listener?.()
  }

  readonly reset = (): void => {
    this.latest = this.epoch = undefined
    this.show('idle')
  }

  readonly abort = (reason?: string): void => this.runs.forEach((run) => run.abort(reason))

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listener = listener
    listener()
    return () => (this.listener = undefined)
  }

  readonly getSnapshot = (): Snapshot => this.shown!

  /** A client's `reset` forgets the state too, even one that happened while the hook was hidden. */
  follow(cache: Cache): () => void {
    if (this.epoch && this.epoch !== cache.epoch) this.reset()
    const updaters = updatersOf(cache)
    updaters.add(this)
    return () => void updaters.delete(this)
  }

  readonly send = (given?: unknown): AnyRun => {
    const { cache, source, options } = this.args
    const input = isEvent(given) ? undefined : given
    const call = (this.latest = { input })
    this.epoch = cache.epoch
    this.show('loading')
    let grows: boolean | undefined
    const show = (status: string, outcome: Outcome): void => void (this.latest === call && this.show(status, outcome))
    const run = runUpdate(cache, {
      client: clientOf(cache),
      source,
      input: typeof source === 'string' ? (input ?? {}) : input,
      appliesInput: true,
      options: {
        ...options,
        // Looked up when they are due, so that they see the latest props.
        onSuccess: (...args) => this.args.options.onSuccess?.(...args),
        onError: (...args) => this.args.options.onError?.(...args),
        onSettled: (...args) => this.args.options.onSettled?.(...args),
      },
      onJob: (job) => {
        grows = job.call.grows
        job.onData = (data) => show('loading', { data })
      },
      onEnd: (outcome) => {
        // Stopping an answer that grows is an ordinary way to end it.
        if (grows && outcome.aborted) show('idle', { data: outcome.data })
        else show(outcome.error ? 'error' : 'success', outcome)
      },
    })
    this.runs.add(run)
    void run.then(() => this.runs.delete(run))
    return run
  }
}

/**
 * Gives a function that sends a change, and the state of its latest call. The source is a URL, which is a POST by
 * default, an endpoint or a task. Optimistic patches roll themselves back.
 * @example
 * const [add, { loading, error }] = useUpdate<Todo, { body: { title: string } }>('/todos', { invalidates: '/todos' })
 * const onSubmit = (title: string) => add({ body: { title } })
 */
export const useUpdate = function useUpdate(source: unknown, options: AnyUpdateOptions = {}): unknown {
  const cache = useCache()
  const updater = useInstance(() => new Updater({ cache, source, options }))
  useEarlyEffect(() => updater.setArguments({ cache, source, options }))
  useEffect(() => updater.follow(cache), [updater, cache])
  return [updater.send, useSyncExternalStore(updater.subscribe, updater.getSnapshot, updater.getSnapshot).result]
} as UseUpdate
