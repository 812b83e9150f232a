import { attempt, type Cancel, requestDefaults } from '../http/attempts'
import { blame, UsageError } from '../base/errors'
import { type Prepared, prepare } from '../http/prepare'
import { send } from '../http/send'
import { announce, isCurrent } from '../cache/job'
import { urlKey } from '../cache/key'
import type { Cache, Call, Job, Outcome } from '../cache/model'
import type { CallOptions } from '../cache/options'

/** A task or a task call. It brings its own code, so that an app without tasks ships none. */
export interface Resolvable {
  toCall(options: CallOptions): Call
}

class UrlCall implements Call {
  key: string
  volatile: boolean
  label: string

  constructor(
    private readonly request: Prepared,
    readonly options: CallOptions,
  ) {
    const { key, volatile } = urlKey(request)
    this.key = key
    this.volatile = volatile
    this.label = request.label
  }

  get type(): string {
    return this.options.name ?? `${this.request.method} ${this.request.template}`
  }

  start(job: Job, done: (outcome: Outcome) => void): Cancel | undefined {
    if (!announce(job)) return
    const { request } = this
    const { cache } = job
    return attempt(
      {
        label: this.label,
        work: (signal) => send(cache.config, request, signal),
        own: this.options,
        defaults: job.isUpdate ? undefined : requestDefaults(cache.config, request),
        mayRetry: () => isCurrent(job),
      },
      done,
    )
  }
}

/** Turns a source into a call, or into nothing if it skips. Throws a `UsageError` if it cannot be run. */
export function resolve(cache: Cache, source: unknown, options: CallOptions, defaultMethod?: string): Call | undefined {
  if (!source) return
  if (options.normalize && !options.normalize.kind) throw new UsageError('normalize needs one entity or shape.')
  if (typeof source !== 'string') {
    if ((source as Resolvable).toCall) return (source as Resolvable).toCall(options)
    throw new UsageError('A source must be a URL string, a task from createTask, or falsy to skip.')
  }
  let request: Prepared | undefined
  try {
    request = prepare(cache.config, source, options, defaultMethod)
    return new UrlCall(request, options)
  } catch (cause) {
    throw blame(`${request?.label ?? 'The request'} cannot be sent`, cause)
  }
}

/** Takes `{ source, ...options }` apart. A bare source has no options. */
export function splitItem(item: unknown): { source: unknown; options: CallOptions } {
  if (typeof item !== 'object' || !item || !('source' in item)) return { source: item, options: {} }
  const { source, ...options } = item
  return { source, options }
}
