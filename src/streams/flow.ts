// One job of a stream: its connections one after another, until it ends.

import { abortError, type FetchError, TimeoutError } from '../base/errors'
import { listen, type PageListener } from '../base/page'
import type { Schema } from '../base/schema'
import { onAbort } from '../base/signal'
import { later, type Timer } from '../base/timer'
import type { Retry, TaskContext } from '../core'
import { abortJob, batch, extend, isCurrent, RESET_REASON, retryDelay, setBack } from '../extend'
import type { Call, CallOptions, Cancel, Job, Outcome } from '../extend'
import { requestDefaults } from '../extend/http'
import { type AnyStreamOptions, Feed } from './feed'
import { taskConnection } from './read-task'
import { urlConnection } from './read-url'
import { reconnectDelay, STEADY_TIME } from './reconnect'
import type { Connection } from './sink'
import { Visibility } from './visibility'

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

type State =
  | { phase: 'connected'; cancel: Cancel | undefined }
  /** For the next connection. */
  | { phase: 'waiting'; timer: Timer }
  /** It is not connected, and only the page's return will connect it. */
  | { phase: 'paused' }
  | { phase: 'closed' }

class Flow implements PageListener {
  private readonly feed: Feed
  private state: State = { phase: 'closed' }
  private visibility: Visibility | undefined
  private stopExtending: (() => void) | undefined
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
    // A `reset` leaves an update to finish, which a live one never would.
    if (this.options.live && job.isUpdate)
      this.stopExtending = extend(job.cache, { reset: () => abortJob(job, RESET_REASON) })
    if (this.options.pauseWhenHidden) this.visibility = new Visibility(() => this.onVisibility())
    this.connect()
    return (reason) => {
      this.close(reason)
      feed.stop()
    }
  }

  /** The network is back, so the wait is over. */
  onPageEvent(): void {
    this.connect()
  }

  /** A wait runs on, since the server may have asked for it. */
  private onVisibility(): void {
    if (this.state.phase === (this.visibility!.isAway ? 'connected' : 'paused')) this.connect()
  }

  /** Ends the connection, or the wait for the next. */
  private enter(next: State, reason: Error = abortError(this.call.label)): void {
    const { state } = this
    this.state = next
    if (state.phase === 'connected') state.cancel?.(reason)
    if (state.phase !== 'waiting') return
    clearTimeout(state.timer)
    listen('online', this, false)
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
        supervise(taskConnection(call, arg, context, feed), context.signal, call)
      return { ...call, options, task: { ...task, work } }
    }
    if (!job.isUpdate) usual = requestDefaults(job.cache.config, request!).retry!
    const send: Call['send'] = async (_, signal) => ({
      data: await supervise(urlConnection(job.cache.config, request!, job, feed, live), signal, call),
    })
    return { ...call, options, send }
  }

  private connect(): void {
    const { job, feed } = this
    const { lastId } = feed
    if (!isCurrent(job)) return abortJob(job, RESET_REASON)
    if (this.visibility?.isAway) return this.enter({ phase: 'paused' })
    const state: State = { phase: 'connected', cancel: undefined }
    this.enter(state)
    feed.openedAt = Infinity
    state.cancel = this.attempts().start(job, (outcome) => {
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
    if (job.ended) state.cancel?.(abortError(this.call.label))
  }

  private wait(ms: number, error: FetchError | undefined): void {
    this.enter({ phase: 'waiting', timer: later(() => this.connect(), ms) })
    // A server that has answered may have asked for this wait.
    listen('online', this, !!error && !error.status)
    if (error) setBack(this.job, error)
  }

  private close(reason?: Error): void {
    this.enter({ phase: 'closed' }, reason)
    this.visibility?.stop()
    this.stopExtending?.()
  }

  private end(outcome: Outcome): void {
    const { feed } = this
    this.close(outcome.error)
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
    land() {},
  }
}
