// Remembers the last reads and updates. This is all that runs while the panel is closed, so it does little for each.

import {
  type Attempt,
  type Cache,
  type Call,
  type Entry,
  extend,
  type Extension,
  isCurrent,
  type Job,
  type Outcome,
} from '../extend'
import { barrierOf, isCached, isNeeded, type Reason } from '../extend/devtools'
import { HELD_REASON } from './holds'
import { errorText } from './inspect'

export const HISTORY_LENGTH = 500
const KEPT_FAILURES = 10

/** A job's own reason, or `panel` for a button here. */
export type Cause = Exclude<Reason, Job> | 'panel'

/** One job. Once that has ended it refers to no answer and to no update's body, which may be large. */
export interface Request {
  readonly id: string
  /** A read's entry. */
  readonly key: string | undefined
  readonly title: string
  /** Why it ran, or the update that invalidated its entry. */
  readonly cause: Cause | Pick<Request, 'id' | 'title'>
  /** Its start on the logical clock, which is also how data says where it came from. */
  readonly since: number
  readonly startedAt: number
  /** How to make a read again. */
  readonly call: Call | undefined
  /** Set until it ends. */
  job: Job | undefined
  /** A read's request, until it ends. */
  load: Entry['load']
  /** An attempt of an update is out. One in an outbox is mostly waiting. */
  isSending: boolean
  endedAt: number
  failures: number
  /** The job's own count of those, which a stream starts over at each connection. */
  counted: number
  /** What the last few failed attempts said. */
  setbacks: readonly string[] | undefined
  result: 'done' | 'failed' | 'aborted' | undefined
  status: number | undefined
  /** The error, why it was aborted, or why its answer was not used. */
  note: string | undefined
}

/** An update's key is not shown, since it has a task's argument or the digest of a body in it. */
function titleOf({ call, isUpdate }: Job): string {
  return !isUpdate ? call.key : call.task ? call.label : call.key.replace(/ #\w+$/, '')
}

export class History implements Extension {
  private requests: Request[] = []
  private readonly running = new Map<Job, Request>()
  private readonly updates = new Map<string, Request>()
  private isPanelActing = false

  constructor(private readonly cache: Cache) {}

  start(): void {
    this.stop = extend(this.cache, this)
    // Whatever happened while it was stopped is unknown.
    this.requests = this.requests.filter(({ job }) => !job || (!job.ended && isCurrent(job)))
    for (const job of this.running.keys()) if (job.ended) this.running.delete(job)
    for (const job of this.cache.jobs) this.progressed(job)
  }

  stop = (): void => {}

  get runningCount(): number {
    return this.running.size
  }

  /** Newest first. */
  list(): Request[] {
    return this.requests.slice(-HISTORY_LENGTH).reverse()
  }

  /** Looks among all that are in flight too, however long ago they began. */
  find(test: (request: Request) => boolean): Request | undefined {
    for (const request of this.running.values()) if (test(request)) return request
    return this.list().find(test)
  }

  /** Forgets those that have ended. */
  clear(): void {
    this.requests = this.requests.filter(({ job }) => job)
  }

  /** Puts down to the panel whatever `work` starts or aborts. */
  byPanel(work: () => void): void {
    this.isPanelActing = true
    try {
      work()
    } finally {
      this.isPanelActing = false
    }
  }

  progressed(job: Job): void {
    if (job.ended || !isCurrent(job)) return
    const request = this.running.get(job) ?? this.add(job)
    const { setbacks } = job
    const { counted } = request
    request.counted = setbacks?.count ?? 0
    if (!setbacks || setbacks.count <= counted) return
    request.failures += setbacks.count - counted
    request.setbacks = [...(request.setbacks ?? []), errorText(setbacks.last)].slice(-KEPT_FAILURES)
  }

  attempt(next: Attempt<Outcome>, job: Job | undefined): Attempt<Outcome> {
    // By its id, since an outbox sends with a copy of the job.
    const request = job?.isUpdate && this.updates.get(job.requestId)
    if (!request) return next
    return (done) => {
      request.isSending = true
      const cancel = next((outcome) => ((request.isSending = false), done(outcome)))
      return (reason) => ((request.isSending = false), cancel(reason))
    }
  }

  private add(job: Job): Request {
    const { call, reason, isUpdate } = job
    const request: Request = {
      id: job.requestId,
      key: isUpdate ? undefined : call.key,
      title: titleOf(job),
      cause: typeof reason !== 'string' ? { id: reason.requestId, title: titleOf(reason) } : this.causeOf(reason),
      since: job.startedAt,
      startedAt: Date.now(),
      call: isUpdate || reason === 'page' || reason === 'server' ? undefined : call,
      job,
      load: job.entry?.load,
      isSending: false,
      endedAt: 0,
      failures: 0,
      counted: 0,
      setbacks: undefined,
      result: undefined,
      status: undefined,
      note: undefined,
    }
    this.running.set(job, request)
    if (isUpdate) this.updates.set(request.id, request)
    // Cut back now and then, which is cheaper than a shift for each.
    if (this.requests.push(request) >= 2 * HISTORY_LENGTH) this.requests = this.requests.slice(-HISTORY_LENGTH)
    return request
  }

  private causeOf(reason: Cause): Cause {
    return this.isPanelActing && (reason === 'refetch' || reason === 'invalidate') ? 'panel' : reason
  }

  ended(job: Job, outcome: Outcome): void {
    const request = this.running.get(job)
    if (!request) return
    const { entry } = job
    const { error, aborted } = outcome
    const { status } = (error ?? outcome.meta ?? {}) as { status?: unknown }
    this.running.delete(job)
    if (this.updates.get(request.id) === request) this.updates.delete(request.id)
    const replays = request.load?.replays?.writes.length
    request.job = request.load = undefined
    request.endedAt = Date.now()
    request.result = aborted ? 'aborted' : error ? 'failed' : 'done'
    if (typeof status === 'number') request.status = status
    if (aborted) request.note = this.whyAborted(job, outcome)
    else if (error) request.note = errorText(error)
    else if (entry && entry.since !== job.startedAt && !job.call.land)
      request.note = barrierOf(entry)
        ? 'Its answer was not used, as an update was pending'
        : 'Its answer was not used, as newer data had been written'
    else if (replays) request.note = `${replays} ${replays > 1 ? 'writes were' : 'write was'} replayed over its answer`
  }

  private whyAborted(job: Job, { reason, refused }: Outcome): string {
    const { entry } = job
    if (refused) return 'Its condition returned false'
    if (entry && !isCached(entry)) return reason === HELD_REASON ? 'Its entry was held' : 'Its entry was removed'
    if (entry?.load && entry.load.job !== job) return 'Replaced by a newer request'
    if (this.isPanelActing) return 'Aborted from this panel'
    if (reason !== undefined) return `Aborted by the app: ${reason}`
    return entry && job.reason !== 'fetch' && !isNeeded(entry) ? 'Its last hook left' : 'Aborted by the app'
  }

  reset(): void {
    this.requests = []
    this.running.clear()
    this.updates.clear()
  }
}
