import { attempt, type Plan, requestDefaults } from './attempts'
import { abortError, UsageError } from '../base/errors'
import type { AttemptOptions, HttpConfig, RequestOptions } from './options'
import { isSafeMethod, prepare } from './prepare'
import { type HttpAnswer, send, type Sender } from './send'
import { onAbort } from '../base/signal'

/** The task or the client on whose behalf a request is made. */
export interface Caller extends Sender {
  signal: AbortSignal
  isUpdate: boolean
  /** What the task's own call set. That covers the whole task, so its requests must not add their defaults to it. */
  options: AttemptOptions
  onFailure(error: Error): void
  mayRetry?(): boolean
  wrap?: Plan<HttpAnswer>['wrap']
}

/** Plain HTTP: a promise of the data. */
export function sendRequest<Data>(
  config: HttpConfig,
  url: string,
  given?: RequestOptions,
  caller?: Sender & Partial<Caller>,
): Promise<Data> {
  // Copied, so that a retry does not see what the caller has changed since.
  const options = { ...given }
  const listeners: (() => void)[] = []
  return new Promise<Data>((resolve, reject) => {
    if (!url || typeof url !== 'string') throw new UsageError('request needs a URL.')
    const request = prepare(config, url, options)
    const { label } = request
    const signals = [options.signal, caller?.signal]
    if (signals.some((signal) => signal?.aborted)) throw abortError(label)

    // A write that times out may still be applied, so an update is given no limit that it did not ask for.
    const defaults = caller?.isUpdate && !isSafeMethod(request.method) ? undefined : requestDefaults(config, request)
    const cancel = attempt(
      {
        label,
        work: (signal) => send(config, request, signal, caller),
        own: options,
        defaults: {
          retry: caller?.options?.retry === undefined && defaults?.retry,
          timeout: caller?.options?.timeout === undefined && defaults?.timeout,
        },
        onFailure: caller?.onFailure,
        mayRetry: caller?.mayRetry,
        wrap: caller?.wrap,
      },
      (result) => ('error' in result ? reject(result.error) : resolve(result.data as Data)),
    )
    const abort = (reason?: string): void => {
      const error = abortError(label, reason)
      cancel(error)
      reject(error)
    }
    for (const signal of signals) listeners.push(onAbort(signal, abort))
  }).finally(() => listeners.forEach((stop) => stop()))
}
