import type { AttemptOptions, RequestFields } from '../http/options'
import type { Skip } from './input-types'
import type { TaskSource } from './task-types'
import type { EndpointSource } from './endpoint-types'

/** Says what to load: a URL with an optional method, an endpoint call, a task call, or something falsy to skip. */
export type Source<Data = unknown> = string | EndpointSource<Data> | TaskSource<Data> | Skip

/** What a URL takes, whoever loads it. */
export interface UrlOptions extends RequestFields, AttemptOptions {}

/** Names one entry: a source, or a source with the options that are part of its key. */
export type EntryRef<From = Source> =
  | From
  | (UrlOptions & {
      /** The URL or the call that the entry was loaded from. */
      source: From
    })
