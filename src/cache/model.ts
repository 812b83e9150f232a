// The state of a cache. The rules that change it live beside this file, one concern each.

import type { Cancel } from '../http/attempts'
import type { Timer } from '../base/timer'
import type { CallOptions, ClientConfig } from './options'

/** How a job ended. It succeeded if there is no `error`. */
export interface Outcome {
  data?: unknown
  meta?: unknown
  error?: Error
  aborted?: boolean
  /** What the caller gave `abort`. */
  reason?: string
  /** A task's `condition` said no. */
  refused?: boolean
  /** A task ended with `rejectWithValue`. */
  rejectedWithValue?: boolean
}

/** A source and its options, checked and ready to run. URLs, tasks and lists of pages all become one. */
export interface Call {
  key: string
  /** The key counts something by identity, so it means nothing to another process. */
  volatile: boolean
  /** Names the call in a message. */
  label: string
  /** The prefix of its actions. */
  type: string
  options: CallOptions
  /** Present for a task. */
  task?: TaskParts
  /** The data is an array of pages. */
  paged?: boolean
  /** Announces the job, does the work, and calls `done` once unless it is cancelled first. */
  start(job: Job, done: (outcome: Outcome) => void): Cancel | undefined
  /** Replaces the usual way in which an answer becomes the entry's data. */
  accept?(entry: Entry, job: Job, outcome: Outcome): void
}

/** What a job and its actions need from a task. */
export interface TaskParts {
  arg: unknown
  createId(): string | undefined
  pendingMeta(requestId: string): object | undefined
  serializeError?(error: Error): unknown
  dispatchConditionRejection?: boolean
}

/** One execution of a call, retries included. It ends exactly once. */
export interface Job {
  cache: Cache
  call: Call
  requestId: string
  /** On the logical clock. */
  startedAt: number
  epoch: object
  isUpdate: boolean
  /** Its `pending` action is out, and so its work may be. */
  announced: boolean
  ended: boolean
  /** Something newer happened to the entry after this read began. */
  outdated: boolean
  cancel: Cancel | undefined
  onEnd(outcome: Outcome): void
}

/** Whoever needs an entry: a mounted hook, or a `client.fetch` that has not settled. */
export interface Holder {
  /** How to load the entry again. A hook has none while it waits out a debounce. */
  call: Call | undefined
  changed?(): void
  /** The app aborted the entry, so nothing that is planned for it may go out. */
  aborted?(): void
  /** The client was reset. */
  reset?(refetch: boolean): void
}

export type Updater = (data: unknown) => unknown

/** Marks data as made here, from `from`. Only what differs between the two is written to an entity. */
export interface Edit {
  from: unknown
}

/** Adds to `due` the entries that must be read again, because the lock kept an answer out. */
export type Unlock = (due: Set<Entry>) => void

/** Patches that lie over confirmed data. */
export interface Overlay {
  /** The data to show. */
  apply(base: unknown): unknown
  /** The data with the patches of finished updates only. */
  confirmed(base: unknown): unknown
  /** A local write. It goes beneath the patches that are still pending, unless `onTop` is set. */
  write(update: Updater, onTop?: boolean): void
}

/** Ties an entry's data to the entity tables. */
export interface Link {
  /** Names the normalizer in stored state. */
  id: string
  /** Stores the entities in `data`, and returns it as the tables now have it. */
  store(data: unknown, since: number, edit?: Edit): unknown
  /** The entry's base without any entity's pending patch. */
  confirmed(): unknown
  /** Keeps answers away from the fields that a patch changes, until the function it returns is called. */
  lock(from: unknown, patched: unknown): Unlock
}

/** What is known about one key. */
export interface Entry {
  cache: Cache
  key: string
  volatile: boolean
  /** A task's argument. */
  arg: unknown
  /** The data without pending patches. */
  base: unknown
  /** The data as shown. */
  data: unknown
  /** Kept apart from `data`, since a task may succeed with `undefined`. */
  hasData: boolean
  meta: unknown
  /** The last failure. It stays during a request, so that an abort can return to it. */
  error: Error | undefined
  /** The app asked for the request in flight. */
  loading: boolean
  /** Invalidated. Only a read that began afterwards clears it. */
  stale: boolean
  /** When the data arrived, on the wall clock. */
  updatedAt: number
  /** When the last request ended, on the wall clock. */
  answeredAt: number
  /** How new the data is, on the logical clock. */
  since: number
  /** Grows with every change, so that a hook can tell cheaply that there was none. */
  version: number
  holders: Set<Holder>
  /** The only job that may write here. */
  job: Job | undefined
  /** They wait for the entry, not for one job, and so they settle with a replacement. */
  waiters: ((outcome: Outcome) => void)[] | undefined
  /** The longest that any holder asked for. */
  gcTime: number | undefined
  unusedSince: number
  /** Not collected before this time, whatever `gcTime` says. */
  keepUntil: number
  layers: Overlay | undefined
  link: Link | undefined
  /** For a list of pages: how each was asked for, and what came with it. */
  pages: { cursors: unknown[]; metas: unknown[] } | undefined
  /** What a server rendered from, which hydration must see too. `at` is on the server's clock. */
  server: (Pick<Entry, 'data' | 'meta' | 'pages'> & { at: number }) | undefined
  /** The `name`s that it was loaded under. */
  names: string[] | undefined
}

/** One target, reduced to what picks its entries. All but `find` survive being sent to another tab. */
export type Selector =
  | { url: string }
  | { task: string }
  | { key: string }
  | { name: string }
  | { all: true }
  | { find(cache: Cache): Iterable<Entry> }

/** Lets an optional feature follow a cache, so that the cache need not import it. */
export interface Tap {
  added?(entry: Entry): void
  changed?(entry: Entry): void
  removed?(entry: Entry): void
  started?(job: Job): void
  ended?(job: Job, outcome: Outcome): void
  invalidated?(selectors: Selector[]): void
  reset?(options: { refetch?: boolean }): void
}

export interface Cache {
  config: ClientConfig
  entries: Map<string, Entry>
  /** Entries that nobody holds, oldest first. */
  unused: Set<Entry>
  taps: Set<Tap>
  /** Replaced by `reset`. Whatever remembers an earlier one must be forgotten. */
  epoch: object
  /** The one timer that collects unused entries. */
  sweep?: { timer: Timer; at: number }
}
