import {
  AbortError,
  abortError,
  HttpError,
  isControlFlow,
  messageOf,
  NetworkError,
  ParseError,
  TimeoutError,
  UsageError,
} from '../base/errors'
import { kindOf } from '../base/kind'
import { isBrowser, isBrowserBuild } from '../base/runtime'
import { askForType } from './headers'
import { type Fetch, type HttpConfig, passedInit, type ResponseMeta } from './options'
import { isSafeMethod, type Prepared } from './prepare'
import { readResponse } from './response'
import { passOn } from './retry'
import { absolute, hasScheme } from './url'

export interface HttpAnswer {
  data: unknown
  meta?: ResponseMeta
}

/** Whoever a request is sent for. */
export interface Sender {
  /** Asked last before each `fetch`, a middleware's resend included. It throws if the request must not go out. */
  confirm(): void
  /** The browser's HTTP cache may hold an outdated answer, or another user's, so the server must be asked. */
  revalidates?: boolean
}

/** The code behind a client's settings. It comes with them, so that an app that configures nothing ships none of it. */
export interface Settings {
  urlOf(config: HttpConfig, request: Prepared): string
  dispatch(
    config: HttpConfig,
    request: Prepared,
    url: string,
    init: Init,
    fetch: Fetch,
    confirm: () => void,
  ): Promise<Response>
}

export const SETTINGS = /*#__PURE__*/ Symbol()

export type Configured = HttpConfig & { [SETTINGS]?: Settings }

type Init = RequestInit & { headers?: Headers }

const OWN_ERRORS = [HttpError, NetworkError, TimeoutError, ParseError, AbortError, UsageError]

/** What was thrown while a request was sent or read, as one of our errors. A framework's signal stays as it is. */
export function toFetchError(label: string, cause: unknown): Error {
  if (isControlFlow(cause) || OWN_ERRORS.some((own) => cause instanceof own)) return passOn(cause as Error)
  const detail = (cause as Error | undefined)?.cause
  const reason = messageOf(cause) + (detail ? ` (${messageOf(detail)})` : '')
  return new NetworkError(`${label} got no complete answer: ${reason}`, { cause })
}

/** `fetch` rejects in the same way for a mistake in the call as for a broken network. This tells them apart. */
function explain(config: HttpConfig, { label, method, options }: Prepared, url: string, cause: unknown): Error {
  const error = toFetchError(label, cause)
  if (error === cause) return error
  if (!isBrowserBuild && !hasScheme(url)) {
    // React Native has one message for every failure.
    if (!/\bURLs?\b|^Network request failed/i.test(messageOf(cause))) return error
    return new UsageError(`${label} is relative, and there is no page to resolve it against. Set baseURL.`, { cause })
  }
  try {
    // The app's own `fetch` may accept more than the standard does.
    if (!config.fetch && globalThis.Request) new Request(url, { ...passedInit(config, options), method })
    return error
  } catch (refusal) {
    return new UsageError(`${label} cannot be sent: ${messageOf(refusal).replace(url, 'its URL')}`, { cause })
  }
}

function initFor(config: HttpConfig, request: Prepared, signal: AbortSignal): Init {
  const { payload, options } = request
  const init = passedInit(config, options) as Init & { duplex?: 'half' }
  init.method = request.method
  init.signal = signal
  // Most reads have no headers at all, and a `Headers` is costly to make.
  if (!(payload || request.headers || config.headers || request.accept)) return init
  const headers = (init.headers = new Headers(request.headers))
  if (!payload) return init

  const { body, type, format } = payload
  const written = headers.get('content-type')
  init.body = body
  if (type && written === null) headers.set('content-type', type)
  // Only the runtime knows a form's boundary, and it adds none to a header that is there already.
  if (kindOf(body) === 'FormData' && /form-data/i.test(written ?? '')) headers.delete('content-type')
  if (format === 'stream') init.duplex = 'half'
  return init
}

/** Stands behind a `progress` tracker. It brings its own code, so that an app without one ships none. */
export interface Tracking {
  wrapFetch(fetch: Fetch, config: HttpConfig, request: Prepared, confirm: () => void): Fetch
}

function fetchFor(config: HttpConfig, request: Prepared, confirm: () => void): Fetch {
  const { fetch = globalThis.fetch } = config
  const tracking = request.options.progress as Partial<Tracking> | undefined
  if (!tracking) return fetch
  if (tracking.wrapFetch) return tracking.wrapFetch(fetch, config, request, confirm)
  throw new UsageError(`The progress of ${request.label} must come from useProgress or createProgress.`)
}

/** The first half of an attempt: sends the request, and gives the response unread, whatever its status. */
export async function open(
  config: HttpConfig,
  request: Prepared,
  signal: AbortSignal,
  sender?: Sender,
): Promise<Response> {
  const { label, payload, path, search } = request
  const settings = (config as Configured)[SETTINGS]
  const url = absolute(settings ? settings.urlOf(config, request) : search ? `${path}?${search}` : path)
  // The runtime's own error would quote the query.
  if (url === undefined) throw new UsageError(`${label} is not a valid URL. Check baseURL too.`)
  if (payload?.format === 'stream') {
    if (payload.isSpent) throw new UsageError(`${label} cannot be retried, as its body is a stream.`)
    payload.isSpent = true
  }
  const confirm = (): void => {
    // React Native's signals may have no reason.
    if (signal.aborted) throw signal.reason ?? abortError(label)
    sender?.confirm()
  }
  try {
    const init = initFor(config, request, signal)
    // React Native's `fetch` changes the URL for this option, and a server's has its own meaning for it.
    if (sender?.revalidates && isSafeMethod(request.method) && isBrowser()) init.cache ??= 'no-cache'
    const fetch = fetchFor(config, request, confirm)
    if (settings) return await settings.dispatch(config, request, url, init, fetch, confirm)
    askForType(request.accept, init.headers)
    confirm()
    return await fetch(url, init)
  } catch (cause) {
    throw explain(config, request, url, cause)
  }
}

/** One attempt: sends the request and reads the response. */
export async function send(
  config: HttpConfig,
  request: Prepared,
  signal: AbortSignal,
  sender?: Sender,
): Promise<HttpAnswer> {
  const response = await open(config, request, signal, sender)
  try {
    const data = await readResponse(response, request, config)
    return { data, meta: { status: response.status, headers: response.headers } }
  } catch (cause) {
    throw toFetchError(request.label, cause)
  }
}
