import { warnOfOtherCopy } from '../base/copies'
import { abortError, UsageError } from '../base/errors'
import type { RequestOptions } from '../http/options'
import { sendRequest } from '../http/request'
import { type Configured, SETTINGS } from '../http/send'
import { settings } from '../http/settings'
import { defaultCache } from '../cache/cache'
import { RESET_REASON, wrapAttempt } from '../cache/job'
import { emit } from '../cache/notify'
import type { Cache } from '../cache/model'
import { checkTriggers, type ClientConfig } from '../cache/options'
import { reporterOf } from './report'

const AMOUNTS = ['staleTime', 'gcTime', 'debounce', 'maxBytes', 'maxEntries'] as const

function checkConfig(config: ClientConfig): void {
  for (const name of AMOUNTS) {
    if (!((config[name] ?? 0) >= 0)) throw new UsageError(`${name} must be a number of 0 or more.`)
  }
  for (const name of ['middleware', 'origins'] as const) {
    if (!Array.isArray(config[name] ?? [])) throw new UsageError(`${name} must be an array.`)
  }
  if (typeof (config.baseURL ?? '') !== 'string') throw new UsageError('baseURL must be a string.')
  for (const name of ['fetch', 'serializeQuery', 'parseJson', 'stringifyJson', 'onError'] as const) {
    if (config[name] && typeof config[name] !== 'function') throw new UsageError(`${name} must be a function.`)
  }
  checkTriggers(config, 'the client')
}

export function configureCache(cache: Cache, config: ClientConfig): void {
  if (process.env.NODE_ENV !== 'production') checkConfig(config)
  const merged: ClientConfig & Configured = { ...cache.config, ...config, [SETTINGS]: settings }
  cache.config = merged
  emit(cache, 'configured')
  if (config.onError) cache.extensions.add(reporterOf(cache))
}

/** Plain HTTP with a client's settings. Like any other request, it is not sent once the client has been reset. */
export function requestThrough<Data>(cache: Cache, url: string, options?: RequestOptions): Promise<Data> {
  const { epoch } = cache
  const mayRetry = (): boolean => cache.epoch === epoch
  const confirm = (): void => {
    emit(cache, 'sending')
    if (!mayRetry()) throw abortError('The request', RESET_REASON)
  }
  return sendRequest(cache.config, url, options, {
    confirm,
    mayRetry,
    wrap: (next) => wrapAttempt(cache, next) as typeof next,
  })
}

/**
 * Sets up `defaultClient`. Each call merges into the config, one level deep.
 * @example
 * configure({ baseURL: '/api', staleTime: 30_000 })
 */
export function configure(config: ClientConfig): void {
  if (process.env.NODE_ENV !== 'production') warnOfOtherCopy()
  configureCache(defaultCache, config)
}

/**
 * Sends a plain HTTP request through `defaultClient`, with no cache. The promise gives the data, or rejects with the
 * error.
 * @example await request<Todo>('PATCH /todos/:id', { params: { id }, body: { completed: true } })
 */
export function request<Data = unknown>(url: string, options?: RequestOptions): Promise<Data> {
  return requestThrough(defaultCache, url, options)
}
