// The reads and updates in flight, as `useRequests` lists them.

import { UsageError } from '../base/errors'
import type { Cache, Job, Named, Extension } from '../cache/model'
import { tell } from '../cache/notify'
import type { CallInfo } from '../cache/options'
import { type Search, searchFor, selectorsOf, type Target } from '../cache/target'
import { describeCall } from './report'

/** A read or an update in flight. */
export interface RequestState extends CallInfo {
  /** The id that its run and its actions carry. */
  requestId: string
  /** How many of its attempts have failed. */
  failures: number
}

/** Which requests to list. */
export interface RequestFilter {
  /**
   * Lists only the requests that match. An update is picked by its method and path, as an entry is.
   * @default every request
   */
  target?: Target
  /**
   * Lists only reads, or only updates.
   * @default both kinds
   */
  kind?: 'read' | 'update'
}

const states = /*#__PURE__*/ new WeakMap<Job, RequestState>()

function kindOf(job: Job): CallInfo['kind'] {
  return job.isUpdate ? 'update' : 'read'
}

function stateOf(job: Job): RequestState {
  const { requestId, call, input } = job
  const failures = job.setbacks?.count ?? 0
  if (states.get(job)?.failures !== failures)
    states.set(job, { requestId, ...describeCall({ kind: kindOf(job), call, options: call.options, input }), failures })
  return states.get(job)!
}

function namedOf({ call, entry }: Job): Named {
  const { key, task, pattern, options } = call
  const names = options.name ? [options.name] : undefined
  return entry ?? { key, arg: task?.arg, data: undefined, names, patterns: pattern ? [pattern] : undefined }
}

/** Keeps up with the jobs that a filter picks, at the same cost for each however many there are. */
export class Requests implements Extension {
  version = 0
  private jobs = new Set<Job>()
  private listener: (() => void) | undefined
  private readonly searches: Search[] | undefined

  constructor(
    private readonly cache: Cache,
    private readonly filter: RequestFilter,
  ) {
    if (process.env.NODE_ENV !== 'production' && filter.kind && filter.kind !== 'read' && filter.kind !== 'update')
      throw new UsageError("The kind of useRequests must be 'read' or 'update'.")
    // As everywhere, a target that is still `undefined` picks nothing.
    this.searches = 'target' in filter ? selectorsOf(cache, filter.target).map(searchFor) : undefined
    this.catchUp()
  }

  private picks(job: Job): boolean {
    const { kind = kindOf(job) } = this.filter
    return kind === kindOf(job) && (this.searches?.some(({ picks }) => picks(namedOf(job), this.cache)) ?? true)
  }

  private catchUp(): void {
    this.jobs = new Set([...this.cache.jobs].filter((job) => this.picks(job)))
    this.version++
  }

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listener = listener
    this.cache.extensions.add(this)
    this.catchUp()
    listener()
    return () => void this.cache.extensions.delete(this)
  }

  progressed(job: Job): void {
    if (!(job.ended ? this.jobs.delete(job) : (this.jobs.has(job) || this.picks(job)) && this.jobs.add(job))) return
    this.version++
    tell(this.listener!)
  }

  /** What `select` makes of the list. The list is filled only if more than its length is read, as a loading bar's is not. */
  read(select?: (all: RequestState[]) => unknown): unknown {
    const { jobs } = this
    const list: RequestState[] = []
    const filled = (): RequestState[] => {
      if (!list.length) for (const job of jobs) list.push(stateOf(job))
      return list
    }
    if (!select) return filled()
    let isOpen = true
    const current = (): RequestState[] => (isOpen ? filled() : list)
    const lazy = new Proxy(list, {
      get: (_, name) =>
        name === 'length' && isOpen && !list.length ? jobs.size : (Reflect.get(current(), name) as unknown),
      has: (_, name) => name in current(),
      ownKeys: () => Reflect.ownKeys(current()),
      getOwnPropertyDescriptor: (_, name) => Reflect.getOwnPropertyDescriptor(current(), name),
    })
    const selected = select(lazy)
    // An object may lead to the list, which must then stay as it is now.
    if (Object(selected) === selected) filled()
    isOpen = false
    return selected === lazy ? list : selected
  }
}
