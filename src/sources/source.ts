import type { AttemptOptions, RequestFields } from '../http/options'
import type { TypedTarget } from '../cache/patch'
import type { TargetObject } from '../cache/target'
import type { EndpointSource } from './endpoint-types'

/** A source that skips: nothing is requested. */
export type Skip = null | undefined | false | 0 | ''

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

/** Says what to load: a URL with an optional method, an endpoint call, a task call, or something falsy to skip. */
export type Source<Data = unknown> = string | EndpointSource<Data> | TaskSource<Data> | Skip

export type { TaskError, ThrownError } from '../base/errors'

/** What a URL takes, whoever loads it. */
export interface UrlOptions extends RequestFields, AttemptOptions {}

/** Names one entry: a source, or a source with the options that are part of its key. */
export type EntryRef<From = Source> =
  | From
  | (UrlOptions & {
      /** The URL or the call that the entry was loaded from. */
      source: From
    })
