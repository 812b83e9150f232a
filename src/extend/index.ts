// All that an add-on may use beyond the public API and base/. It is private, since what is exported is promised for ever.

// A client's cache, and its events
export { defaultCache, keepsNothing, requireOwnClient } from '../cache/cache'
export { batch, emit, extend, tell, withoutNotifying } from '../cache/notify'
export { clientOf } from '../client/client'
export { cacheOf } from '../client/owner'
export type { RepeatOptions } from '../client/reset'
export type { Cache, Extension } from '../cache/model'

// Entries: found by targets, read-only, and changed by these
export { infoOf, isPaged } from '../cache/info'
export { match, searchFor, selectorsOf } from '../cache/target'
export { write } from '../cache/write'
export { grow, keepsData } from '../cache/growth'
export { isNeeded } from '../cache/lifetime'
export { rewrite } from '../cache/entry-layers'
export { markStale } from '../cache/data'
export { invalidate } from '../cache/load'
export type { Arrival, Entry, PlainSelector, Selector, Updater } from '../cache/model'
export type { Search, Selectable } from '../cache/target'

// Patches, held by a handle
export { holdPatches } from '../cache/held-patches'
export type { HeldPatches } from '../cache/held-patches'
export type { AnyUpdater } from '../cache/patch'

// Calls and jobs
export { define, endpointOf } from '../sources/endpoint'
export { abortJob, abortOutcome, announce, createJob, endJob, enlist } from '../cache/job'
export { isCurrent, noteSetbacks, RESET_REASON, setBack } from '../cache/job'
export type { Call, Job, Linker, Outcome } from '../cache/model'
export { Verdict } from '../sources/task-run'
export type { CallOptions } from '../cache/options'
export type { DefinedEndpoint } from '../sources/endpoint'
export type { Attempt, Cancel } from '../http/attempts'
export { toHeaders } from '../http/headers'
export { backoff, retryAfter, retryDelay } from '../http/retry'
export { identityOf } from './identity'
export { requestFor, taskByJob } from './tasks'

// Updates
export { checkAnswer, concludeUpdate, showOptimistic } from '../updates/steps'
export { describeUpdate } from '../updates/update'
export { isQueued, type QueueExtension } from './queued'
export type { Checked, Update } from '../updates/steps'
export type { OpenUpdate, UpdateExtension, UpdatePlan } from '../updates/update'
export type { AnyUpdateOptions } from '../updates/update-types'

export * from './lists'
export * from './stored'
