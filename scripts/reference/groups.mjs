// The sections of a reference page, and the order of what is in them.
import { isClass, isType } from './model.mjs'

/** A page with more types than this has them by topic. */
const FEW_TYPES = 20

/** The types that an app writes, the most used first. Any other is listed last. */
const TOPICS = {
  'Endpoint types': `TypesOf Endpoint EndpointCall EndpointOptions EndpointInput AnyEndpoint Source EndpointSource
    EndpointTypes UrlTypes InputDefaults InputOverrides ParamValue Skip Schema`,
  'Read types': `FetchOptions FetchResult SkippableResult SuspenseResult SkippableSuspenseResult Refetch LoadOptions
    CacheOptions TriggerOptions UrlOptions`,
  'Update and cache types': `UpdateOptions Run RunResult Target Patch PatchInfo PatchOptions DataUpdate EntryInfo
    EntryState TypedTarget TargetObject Normalizer`,
  'Error types': 'FetchError TaskError EndpointError StatusError ErrorStatus ThrownError ValidationIssue ErrorInfo',
  'Client types': 'Client ClientConfig Plugin ResetOptions RequestState CallInfo AppState',
  'HTTP types': 'Middleware RequestOptions RequestFields AttemptOptions Retry ResponseMeta ProgressTracker',
  'Infinite list types': `PageOptions InfiniteOptions InfiniteResult SkippableInfiniteResult SuspenseInfiniteResult
    SkippableSuspenseInfiniteResult List ListCall ListSource`,
  'Task and action types': `Task TaskContext TaskOptions TaskCall TaskSource TaskTypes TaskUpdateOptions Action
    PendingAction FulfilledAction RejectedAction ActionCreator SerializedError`,
  'Hydration types': 'DehydratedState DehydrateOptions HydrateOptions StoredEntry StoreOptions',
}

export const byName = (a, b) => a.name.localeCompare(b.name, 'en')

function byTopic(types) {
  const topics = Object.entries(TOPICS).map(([title, names]) => [
    title,
    names.split(/\s+/).flatMap((name) => types.filter((type) => type.name === name)),
  ])
  const placed = new Set(topics.flatMap(([, members]) => members))
  return [
    ...topics,
    [placed.size ? 'Types that an app seldom writes' : 'Types', types.filter((type) => !placed.has(type))],
  ]
}

/** @returns the sections that have something in them, as `{ title, members }` */
export function groupsOf(items) {
  const sorted = items.toSorted(byName)
  const types = sorted.filter(isType)
  return [
    ['Functions and values', sorted.filter((item) => !isType(item) && !isClass(item))],
    ['Classes', sorted.filter(isClass)],
    ...(types.length > FEW_TYPES ? byTopic(types) : [['Types', types]]),
  ]
    .filter(([, members]) => members.length)
    .map(([title, members]) => ({ title, members }))
}
