// One job of a stream: its connections one after another, until it ends.

import { abortError, type FetchError, TimeoutError } from '../base/errors'
import type { Schema } from '../base/schema'
import { later, type Timer } from '../base/timer'
import { abortJob, isCurrent, RESET_REASON, setBack } from '../cache/job'
import type { Call, Job, Outcome, Extension } from '../cache/model'
import { batch } from '../cache/notify'
import type { CallOptions } from '../cache/options'
import { listen, type PageListener } from '../base/page'
import { type Cancel, requestDefaults } from '../http/attempts'
import type { Retry } from '../http/options'
import { retryDelay } from '../http/retry'
import type { TaskContext } from '../core'
import { onAbort } from '../base/signal'
import { type AnyStreamOptions, Feed } from './feed'
import { taskConnection } from './read-task'
import { urlConnection } from './read-url'
import { reconnectDelay, STEADY_TIME } from './reconnect'
import type { Connection } from './sink'

/** Runs a connection until it ends, is aborted, or has been silent for `timeout` ms. It is closed in every case. */
function supervise<Result>(
  connection: Connection<Result>,
  signal: AbortSignal,
  { label, options: { timeout } }: Call,
): Promise<Result> {
  const controller = new AbortController()
  let timer: Timer | undefined
  const close = (): void => {
    clearTimeout(timer)
    controller.abort(signal.reason ?? abortError(label))
  }
  return new Promise<Result>((resolve, reject) => {
    const heard = (): void => {
      clearTimeout(timer)
      if (timeout && !controller.signal.aborted)
        timer = later(() => reject(new TimeoutError(`${label} was silent for ${timeout} ms.`)), timeout)
    }
    onAbort(signal, close)
    heard()
    connection(controller.signal, heard).then(resolve, reject)
  }).finally(close)
}

class Flow implements PageListener, Extension {
  private readonly feed: Feed
  /** Ends the connection, or the wait for the next. */
  private cancel: Cancel | undefined
  private misses = 0

  constructor(
    private readonly call: Call,
    private readonly options: AnyStreamOptions,
    schema: Schema | undefined,
    private readonly job: Job,
    private readonly done: (outcome: Outcome) => void,
  ) {
    this.feed = new Feed(job, options, schema, (error) => this.end({ error }))
  }

  start(): Cancel {
    const { job, feed } = this
    job.soFar = () => feed.soFar()
    if (this.options.live && job.isUpdate) job.cache.extensions.add(this)
    this.connect()
    return (reason) => {
      this.close(reason)
      feed.stop()
    }
  }

  /** An update is left to finish, which a live one never would. */
  reset(): void {
    abortJob(this.job, RESET_REASON)
  }

  /** The network is back, so the wait is over. */
  onPageEvent(): void {
    this.cancel?.(abortError(this.call.label))
    this.connect()
  }

  /** The source's own call, made to read events. It brings its condition, its actions and its retries. */
  private attempts(): Call {
    const { call, job, feed } = this
    const { task, request } = call
    const { retry: own, live } = this.options
    let usual: Retry = 0
    const retry: Retry = (error, attempt) => !live && !feed.hasEvents && retryDelay(own ?? usual, !!own, error, attempt)
    // A task that sets no `retry` leaves its requests their own.
    const options: CallOptions = { ...call.options, timeout: false, retry: task ? own && retry : retry }
    if (task) {
      const work = (arg: unknown, context: TaskContext): unknown =>
        supervise(
          taskConnection({ type: call.type, work: task.work as never }, arg, context, feed),
          context.signal,
          call,
        )
      return { ...call, options, task: { ...task, work } }
    }
    const { config } = job.cache
    if (!job.isUpdate) usual = requestDefaults(config, request!).retry!
    const send: Call['send'] = async (_, signal) => ({
      data: await supervise(urlConnection(job.cache.config, request!, job, feed), signal, call),
    })
    return { ...call, options, send }
  }

  private connect(): void {
    const { job, feed } = this
    const { lastId } = feed
    if (!isCurrent(job)) return this.reset()
    feed.openedAt = Infinity
    this.cancel = this.attempts().start(job, (outcome) => {
      const error = outcome.error as FetchError | undefined
      // The data of a URL's connection is its status.
      if (!this.options.live || outcome.data === 204) return this.end(outcome)
      const madeHeadway = feed.lastId !== lastId || Date.now() - feed.openedAt >= STEADY_TIME
      this.misses = madeHeadway ? 0 : this.misses + 1
      const delay = reconnectDelay(error, this.misses, feed.retry, this.options.retry)
      if (delay === false) return this.end(outcome)
      this.wait(delay, error)
    })
    // A task or a listener can abort the job before there is anything to cancel it with.
    if (job.ended) this.close(abortError(this.call.label))
  }

  private wait(ms: number, error: FetchError | undefined): void {
    const timer = later(() => this.onPageEvent(), ms)
    // A server that has answered may have asked for this wait.
    listen('online', this, !!error && !error.status)
    this.cancel = () => {
      clearTimeout(timer)
      listen('online', this, false)
    }
    if (error) setBack(this.job, error)
  }

  private close(reason: Error): void {
    this.cancel?.(reason)
    this.job.cache.extensions.delete(this)
  }

  private end(outcome: Outcome): void {
    const { feed } = this
    this.close(outcome.error ?? abortError(this.call.label))
    const end = (): void => {
      const error = feed.flush(outcome.error ? undefined : 'whole')
      this.done(error ? { error } : outcome.error ? outcome : feed.soFar())
    }
    // Together, so that the last events and the end are one render.
    if (this.job.isUpdate) end()
    else batch(end)
  }
}

/** Makes a URL's or a task's call a stream. `schema` checks each event. */
export function streaming(call: Call, own: AnyStreamOptions, schema: Schema | undefined): Call {
  return {
    ...call,
    grows: true,
    start: (job, done) => new Flow(call, { ...own, ...call.options }, schema, job, done).start(),
    // The events are in the entry already.
    arrivalOf: () => undefined,
  }
}
