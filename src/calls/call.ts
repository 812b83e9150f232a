import { attempt, type Cancel, requestDefaults } from '../http/attempts'
import { blame, UsageError } from '../base/errors'
import type { AttemptOptions } from '../http/options'
import { type Prepared, prepare } from '../http/prepare'
import { send } from '../http/send'
import { announce, isCurrent, setBack, wrapAttempt } from '../cache/job'
import { urlKey } from '../cache/key'
import type { Cache, Call, Job, Outcome } from '../cache/model'
import type { CallOptions } from '../cache/options'

/** A task or an endpoint, or a call of one. It brings its own code, so that an app without them ships none. */
export interface Resolvable {
  toCall(cache: Cache, options: CallOptions): Call
}

/** What an endpoint's call stands for. */
export interface Expansion {
  source: unknown
  options: CallOptions
  /** What an update's callbacks are handed. */
  input: unknown
  /** Makes the source's call the endpoint's own. A read's is given the cache. */
  adapt?(call: Call, cache?: Cache): Call
}

/** An endpoint, or a call of one. */
export interface Expandable {
  expand(options: CallOptions, isUpdate?: boolean): Expansion
}

/** Makes a job's attempts, each inside the extensions' middleware, for as long as there has been no `reset`. */
export function attemptJob(
  job: Job,
  { label, options }: Call,
  work: (signal: AbortSignal) => Promise<Outcome>,
  done: (outcome: Outcome) => void,
  defaults?: AttemptOptions,
): Cancel {
  return attempt(
    {
      label,
      work,
      own: options,
      defaults,
      mayRetry: () => isCurrent(job),
      onFailure: (error) => setBack(job, error),
      wrap: (next) => wrapAttempt(job.cache, next, job),
    },
    done,
  )
}

function sendUrl(this: Call, job: Job, signal: AbortSignal): Promise<Outcome> {
  return send(job.cache.config, this.request!, signal, job)
}

function startUrl(this: Call, job: Job, done: (outcome: Outcome) => void): Cancel | undefined {
  if (!announce(job)) return
  const defaults = job.isUpdate ? undefined : requestDefaults(job.cache.config, this.request!)
  return attemptJob(job, this, (signal) => this.send!(job, signal), done, defaults)
}

/** A request's fields as the extensions would have them. */
export function throughExtensions<Fields>(cache: Cache, fields: Fields): Fields {
  for (const extension of cache.extensions) fields = extension.fields?.(fields) ?? fields
  return fields
}

/** Turns a source into a call, or into nothing if it skips. Throws a `UsageError` if it cannot be run. */
export function resolve(cache: Cache, source: unknown, options: CallOptions, defaultMethod?: string): Call | undefined {
  if (!source) return
  if (process.env.NODE_ENV !== 'production' && options.normalize && !options.normalize.kind)
    throw new UsageError('normalize needs one entity or shape.')
  if (typeof source !== 'string') {
    if ((source as Resolvable).toCall) return (source as Resolvable).toCall(cache, options)
    throw new UsageError(
      process.env.NODE_ENV !== 'production'
        ? 'A source must be a URL string, an endpoint, a task, or falsy to skip.'
        : 'A source must be a URL or a call.',
    )
  }
  let request: Prepared | undefined
  try {
    options = throughExtensions(cache, options)
    request = prepare(cache.config, source, options, defaultMethod)
    const { key, volatile } = urlKey(request)
    const type = options.name ?? `${request.method} ${request.template}`
    return { key, volatile, label: request.label, type, options, request, send: sendUrl, start: startUrl }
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

/** Options over others, one level deep. Only `params` merge by name, since each fills a place of its own. */
export function overlay<Options extends CallOptions>(under: Options, over: CallOptions | undefined): Options {
  const options = { ...under, ...over }
  if (under.params && over && 'params' in over) options.params = fillIn(under.params, over.params)
  return options
}

/** `given`, with `defaults` wherever it says `undefined`. */
export function fillIn<Fields extends object>(defaults: Fields, given: object | undefined): Fields {
  const defined = Object.entries(given ?? {}).filter(([, value]) => value !== undefined)
  return { ...defaults, ...Object.fromEntries(defined) }
}

/** The part of a URL's options that says what to send. */
export function inputOf({ params, query, body, method, headers }: CallOptions): object {
  return fillIn({}, { params, query, body, method, headers })
}
