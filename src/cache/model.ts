// The state of a cache. An entry changes only in this folder: data.ts has its data, load.ts its request, and
// lifetime.ts who holds it and when it goes.

import type { Timer } from '../base/timer'
import type { Attempt, Cancel } from '../http/attempts'
import type { Prepared } from '../http/prepare'
import type { Sender } from '../http/send'
import type { CallOptions, ClientConfig, Normalizer } from './options'

/** How a job ended. It succeeded if there is no `error`. Only a call that `grows` has `data` beside one. */
export interface Outcome {
  data?: unknown
  meta?: unknown
  pages?: Pages
  error?: Error
  aborted?: boolean
  /** What the caller gave `abort`. */
  reason?: string
  /** A task's `condition` said no. */
  refused?: boolean
  /** A task ended with `rejectWithValue`. */
  rejectedWithValue?: boolean
}

/**
 * A source and its options, checked and ready to run. URLs, tasks, endpoints and lists of pages all become one. A URL's
 * or a task's is a plain object, so `{ ...call, start }` is a call that runs in another way.
 */
export interface Call {
  key: string
  /** The key counts something by identity, so it means nothing to another process. */
  volatile: boolean
  /** Names the call in a message. */
  label: string
  /** The prefix of its actions. */
  type: string
  /** With an endpoint's defaults filled in. */
  options: CallOptions
  /** Present for a URL. */
  request?: Prepared
  /** One attempt of a URL's call. */
  send?(job: Job, signal: AbortSignal): Promise<Outcome>
  /** Present for a task. */
  task?: TaskParts
  /** The URL pattern of the endpoint that it was made from. */
  pattern?: string
  /** The data is an array of pages. */
  paged?: boolean
  /** Its job gives data in parts, before it has ended. */
  grows?: boolean
  /** Announces the job, does the work, and calls `done` once unless it is cancelled first. */
  start(job: Job, done: (outcome: Outcome) => void): Cancel | undefined
  /** For a list that must have more pages than the entry's: loads one more. */
  topUp?(entry: Entry): Promise<Outcome> | undefined
  /** Puts an answer into the entry, if it does not simply replace the entry's data. */
  land?(load: Load, outcome: Outcome): void
}

/** What a job and its actions need from a task. */
export interface TaskParts {
  arg: unknown
  /** The task's function. */
  work(arg: unknown, context: never): unknown
  createId(): string | undefined
  pendingMeta(requestId: string): object | undefined
  serializeError?(error: Error): unknown
  dispatchConditionRejection?: boolean
}

/** Why a job runs. A read that an update set off has that update's job. */
export type Reason =
  | 'mount'
  | 'fetch'
  | 'deps'
  | 'refetch'
  | 'poll'
  | 'focus'
  | 'reconnect'
  | 'invalidate'
  | 'page'
  | 'reset'
  | 'server'
  | 'update'
  | Job

/** One execution of a call, retries included. It ends exactly once. */
export interface Job extends Sender {
  readonly cache: Cache
  readonly call: Call
  readonly reason: Reason
  readonly requestId: string
  /** On the logical clock. */
  readonly startedAt: number
  readonly epoch: object
  readonly isUpdate: boolean
  /** What an update was called with. */
  readonly input: unknown
  /** The entry that a read is for. */
  entry: Entry | undefined
  /** Its `pending` action is out, and so its work may be. */
  announced: boolean
  ended: boolean
  /** Its attempts that have failed so far. */
  setbacks: { count: number; last: Error; isPaused?: boolean } | undefined
  cancel: Cancel | undefined
  onEnd(outcome: Outcome): void
  /** Set by a call that `grows`: the data that a failure or an abort keeps. */
  soFar?(): Outcome
  /** Told of an update's data as it grows. */
  onData?(data: unknown): void
}

/** Waits for an entry, not for one job, and so is settled by a replacement. */
export type Waiter = (outcome: Outcome) => void

/** Why an entry is requested, and who waits for it. */
export interface Demand {
  reason: Reason
  /** The app asked and is waiting, so hooks say `loading`. */
  isAsked?: boolean
  /** It makes up for a request that an invalidation or a write outdated, so the next invalidation lets it land. */
  isRestart?: boolean
  /** How many requests in a row before it were overlapped by local writes. */
  repeats?: number
  waiter?: Waiter
}

/** What has become of a request in flight. */
export type LoadState =
  | 'sent'
  /** A patch without `replay` has overlapped it. Its answer is discarded, and is still owed. */
  | 'patched'
  /** `setData` has overlapped it. Its answer is discarded, and is owed only if the entry was invalidated. */
  | 'replaced'
  /** An update's patches or a server's data have overlapped it. Its answer never lands. */
  | 'superseded'
  /** It has written a part of its data, and the entry is its own until it ends. */
  | 'growing'

/** The writes that are to run again over a request's answer. They bring their own code. */
export interface Replays {
  /** Oldest first, each with when it was made on the logical clock. */
  writes: { update: Updater; at: number }[]
  /** What they make of an answer. */
  over(data: unknown, pages: Pages | undefined, page?: number): unknown
  /** Makes that the entry's base. */
  land(data: unknown, since: number, pages: Pages | undefined, page?: number): void
}

/** An entry's request in flight. */
export interface Load {
  /** The only job whose answer may land. */
  job: Job
  state: LoadState
  isRestart: boolean
  repeats: number
  isAsked: boolean
  waiters: Waiter[]
  replays: Replays | undefined
  /** The request that must follow, because the entry was invalidated after this one began. */
  next: { reason: Reason; waiters: Waiter[] } | undefined
}

/** Whether an entry's data may be used for as long as its age allows. */
export type Freshness =
  | { readonly state: 'valid' }
  /** Only a read that began afterwards makes it valid again. */
  | { readonly state: 'invalid' }
  /** An answer has landed over local writes. The timer reloads the entry once they have paused. */
  | { readonly state: 'contested'; readonly timer: Timer }

/** How much of its data an entry has. `partial` is half an answer, and `ongoing` is usable but will never be whole. */
export type Completeness = 'none' | 'partial' | 'ongoing' | 'whole'

/** Whoever needs an entry. */
export interface Holder {
  /** A hook shows the entry, a run waits for it, and a follower only looks on and keeps no request alive. */
  readonly role: 'hook' | 'run' | 'follower'
  /** How to load the entry again. It is unset while the holder must send nothing, as during a debounce. */
  readonly call: Call | undefined
  /** `isAnswer` says that the change is the end of a request. */
  changed?(isAnswer?: boolean): void
  /** The app aborted the entry, so nothing that is planned for it may go out. */
  aborted?(): void
  /** The entry was removed from the cache. A holder that stays takes the new one for its key, and sends nothing yet. */
  dropped(): void
  /** Follows `dropped`. `isLate` says that the app has made it wait, and may have begun a transition meanwhile. */
  restart?(reloads: boolean, isLate: boolean): void
}

/** Gives new data, or `undefined` for no change. `page` names the only page of a list that it has not seen yet. */
export type Updater = (data: unknown, page?: number) => unknown

/** For a list of pages: how each was asked for, and what came with it. */
export interface Pages {
  cursors: unknown[]
  metas: unknown[]
  /** How many of the first pages were reached by going backward. */
  before: number
}

/** Data, with what belongs to it. */
export interface Contents {
  /** As shown, with pending patches. */
  readonly data: unknown
  /** Kept apart from `data`, since a task may succeed with `undefined`. */
  readonly hasData: boolean
  readonly meta?: unknown
  readonly pages?: Pages
}

/** A whole value on its way into an entry. */
export interface Arrival {
  origin: 'answer' | 'server' | 'storage' | 'initial'
  data: unknown
  meta?: unknown
  pages?: Pages
  /** How new it is, on the logical clock. */
  since: number
  /** When its age begins, on the wall clock. */
  at: number
  isStale?: boolean
}

/** Where data comes from: a whole value, a page, a part of an answer that grows, or a local write. */
export type Origin = Arrival['origin'] | 'page' | 'part' | 'set' | 'patch' | 'replay'

/** Marks data as made here, from `from`. Only what differs between the two is written to an entity. */
export interface Edit {
  from: unknown
  /**
   * `update` is a plain patch that its update has kept. `again` is a `replay` that was made earlier and now runs over
   * an answer, and so must not undo what has been written since.
   */
  origin: Origin | 'update' | 'again'
}

/** Adds to `due` the entries that must be read again, because the lock kept an answer out. */
export type Unlock = (due: Set<Entry>) => void

/** Patches that lie over confirmed data. */
export interface Overlay {
  /** The layers, from the bottom up. */
  readonly list: readonly unknown[]
  /** What `apply` last gave. */
  readonly shown: unknown
  /** Names the update whose patch is on top. */
  readonly label: string | undefined
  /** The data to show. The patches run only if they or `base` have changed. */
  apply(base: unknown): unknown
  /** The data with the patches of finished updates only. */
  confirmed(base: unknown): unknown
  /** A local write, which goes beneath the patches that are pending. A page goes over them. Says if it changed anything. */
  write(update: Updater, origin: Origin): boolean
  /** Whether data from there may land beneath the patches: it cannot include them, or they may be replayed. */
  admits(origin: Origin): boolean
}

/** What a normalizer does for the core. It brings its own code, so that an app without entities ships none. */
export interface Linker extends Normalizer {
  /** Links an entry, and the data that it already has, to the tables. */
  attach(entry: Entry): void
  /** Throws a `UsageError` if an entity in the data has no id. */
  check(data: unknown, label: string): void
  /** Stores the entities in an update's answer. */
  absorb(cache: Cache, data: unknown, since: number): void
}

/** Ties an entry's data to the entity tables. */
export interface Link {
  /** Names the normalizer in stored state. */
  id: string
  /** Stores the entities in `data`. */
  store(data: unknown, since: number, edit?: Edit): void
  /** The data as the tables now have it, or `given` until some has been stored. */
  read(given: unknown): unknown
  /** The entry's base without any entity's pending patch. */
  confirmed(): unknown
  /** Keeps answers away from the fields that a patch changes, until the function it returns is called. */
  lock(from: unknown, patched: unknown): Unlock
}

/** An entry as this folder sees it. */
export interface WritableEntry {
  readonly cache: Cache
  readonly key: string
  readonly volatile: boolean
  /** A task's argument. */
  arg: unknown
  /** The hook `name`s that it was loaded under. */
  names: readonly string[] | undefined
  /** The patterns of the endpoints that it was loaded through. */
  patterns: readonly string[] | undefined

  /** The last data that was set while it had no link. */
  given: unknown
  /** The data without pending patches. A link builds it when it is read, so a burst of changes builds it once. */
  readonly base: unknown
  /** The data as shown. Patches are run when it is read, so a burst of changes runs them once. */
  readonly data: unknown
  completeness: Completeness
  readonly hasData: boolean
  /** The data is `partial` or `ongoing`. */
  readonly isPartial: boolean
  meta: unknown
  pages: Pages | undefined
  /** The base from before an update's patches became part of it, until the next answer replaces their guess. */
  unguessed: { data: unknown; label: string } | undefined
  layers: Overlay | undefined
  link: Link | undefined
  /** What a server rendered from, which hydration must see too. `at` is on the server's clock. */
  server: (Contents & { readonly at: number }) | undefined
  /** Where the data last came from. */
  origin: Origin | undefined
  /** When the data arrived, on the wall clock. */
  updatedAt: number
  /** How new the data is, on the logical clock. `initialData` is at 0. */
  since: number
  freshness: Freshness
  /** Its freshness is not `valid`. */
  readonly stale: boolean

  load: Readonly<Load> | undefined
  /** The last failure. It stays during a request, so that an abort can return to it. */
  error: Error | undefined
  /** When the last request ended, on the wall clock. */
  answeredAt: number

  /** Grows with every change, so that a hook can tell cheaply that there was none. */
  version: number
  readonly holders: ReadonlySet<Holder>
  /** The longest that any holder asked for. */
  gcTime: number | undefined
  /** Unset until it is first parked. A 0 that became a time would change the engine's layout of every entry. */
  unusedSince: number | undefined
  /** Not collected before this time, whatever `gcTime` says, since a suspended render may come back for it. */
  keepUntil: number
}

/** What is known about one key. */
export type Entry = Readonly<WritableEntry>

/**
 * A selector that can be sent to another tab. `paged` picks only lists of pages.
 * @external
 */
export type PlainSelector = { paged?: true } & (
  { url: string; pattern?: string } | { task: string } | { key: string } | { name: string } | { all: true }
)

/** One target, reduced to what picks its entries. */
export type Selector =
  PlainSelector | ({ paged?: true } & ({ test(entry: Named): boolean } | { find(cache: Cache): Iterable<Entry> }))

/** What a target is compared with: an entry, or an update, which has none. */
export type Named = Pick<Entry, 'key' | 'arg' | 'data' | 'names' | 'patterns'>

/** A failure that the app is to hear of. There is no call if the arguments were at fault. */
export interface Failure {
  error: Error
  kind: 'read' | 'update'
  source?: unknown
  options: CallOptions
  call?: Call
  input?: unknown
  /** Each hook finds it for itself, and again with every change, so it may have been told of already. */
  isRepeated?: boolean
}

/** How an optional feature follows a cache and wraps its work, so that the cache need not import it. */
export interface Extension {
  /** Wraps each attempt of a read, an update or a `client.request`, which has no job. Its timeout is inside. */
  attempt?(next: Attempt<Outcome>, job: Job | undefined): Attempt<Outcome>
  /** May change the `params`, `query` and `body` of a URL's call before its key is made. */
  fields?<Fields>(fields: Fields): Fields

  /** `client.configure` has replaced the cache's config. */
  configured?(): void
  /** A `fetch` is about to be called. A `reset` from here stops it. */
  sending?(): void
  added?(entry: Entry): void
  /** Data has landed, and nobody has been told yet. */
  arrived?(entry: Entry, isFirst: boolean, origin: Origin): void
  changed?(entry: Entry): void
  /** Nobody needs it any more. */
  released?(entry: Entry): void
  removed?(entry: Entry): void
  /** A job was made, has had a setback, or has ended. */
  progressed?(job: Job): void
  /** A job's work is about to go out. */
  started?(job: Job): void
  /** A job's outcome has been applied. */
  ended?(job: Job, outcome: Outcome): void
  failed?(failure: Failure): void
  /** `isLocal` says that other tabs need not hear of it. */
  invalidated?(selectors: Selector[], isLocal?: boolean): void
  /** The app removed whatever these pick. */
  forgot?(selectors: Selector[]): void
  reset?(options: { refetch?: boolean }): void
  /** What an update made under a temporary id has got its real one. Cached data changes afterwards. */
  renamed?(temporaryId: string, id: unknown): void
  /** Brings a stored copy of the cache up to date. It gives a promise unless that is done at once. */
  save?(): Promise<void> | undefined
}

export interface Cache {
  config: ClientConfig
  readonly entries: Map<string, Entry>
  /** Entries that nobody holds, oldest first. */
  readonly unused: Set<Entry>
  /** The reads and updates that have not ended, oldest first. */
  readonly jobs: Set<Job>
  readonly extensions: Set<Extension>
  /** Replaced by `reset`. Whatever remembers an earlier one must be forgotten. */
  epoch: { isFirst?: true }
  /** The one timer that collects unused entries. */
  sweep: { timer: Timer; at: number } | undefined
}
