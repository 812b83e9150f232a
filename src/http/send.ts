import {
  AbortError,
  blame,
  HttpError,
  messageOf,
  NetworkError,
  ParseError,
  TimeoutError,
  UsageError,
} from '../base/errors'
import { mayReceiveHeaders, toHeaders } from './headers'
import { type HttpConfig, passedInit, type ResponseMeta } from './options'
import type { Prepared } from './prepare'
import { readResponse } from './response'
import { onAbort } from './signal'
import { joinBase } from './url'

export interface HttpAnswer {
  data: unknown
  meta: ResponseMeta
}

/** Whoever a request is sent for. */
export interface Sender {
  /** Asked last before each `fetch`, a middleware's resend included. It throws if the request must not go out. */
  confirm(): void
}

/**
 * Adds the client's headers under those set explicitly. `guessedType` is the content type that nobody chose:
 * the client's may replace it, unless the body knows its own.
 */
async function addClientHeaders(
  config: HttpConfig,
  request: Prepared,
  url: string,
  headers: Headers,
  guessedType: string | null,
): Promise<void> {
  if (!config.headers || !mayReceiveHeaders(config, url)) return
  const given = typeof config.headers === 'function' ? await config.headers() : config.headers
  const mayRetype = request.payload?.format !== 'typed' && !request.headers?.has('content-type')
  try {
    toHeaders(given).forEach((value, name) => {
      const isFree = name === 'content-type' ? mayRetype && headers.get(name) === guessedType : !headers.has(name)
      if (isFree) headers.set(name, value)
    })
  } catch (cause) {
    throw blame(`${request.label} cannot be sent`, cause)
  }
}

function throughMiddleware(
  config: HttpConfig,
  request: Prepared,
  url: string,
  init: RequestInit,
  sender?: Sender,
): Promise<Response> {
  const { middleware = [], fetch = globalThis.fetch } = config
  const { signal } = init
  const first = new Request(url, init)
  const guessedType = first.headers.get('content-type')
  // A `Request` drops the fields that it does not know, such as Next's `next`.
  const unknown = Object.fromEntries(Object.entries(init).filter(([name]) => !(name in first)))

  const step = async (index: number, current: Request): Promise<Response> => {
    if (index < middleware.length) {
      const response = await middleware[index](current, (next) => step(index + 1, next))
      if (!response?.headers) throw new UsageError(`${request.label}: a middleware returned no Response.`)
      return response
    }
    // A clone goes out, so that `next` can be called again and finds neither a used body nor an old token.
    const sent = current.clone()
    await addClientHeaders(config, request, sent.url, sent.headers, guessedType)
    if (signal?.aborted) throw signal.reason
    sender?.confirm()
    // A middleware may have given the request a signal of its own.
    const either = new AbortController()
    for (const one of [signal, current.signal]) onAbort(one, () => either.abort(one!.reason))
    // Any `init` resets the referrer, so it is given again.
    const { referrer, referrerPolicy } = sent
    return fetch(sent, { ...unknown, referrer, referrerPolicy, signal: either.signal })
  }
  return step(0, first)
}

/** The URL made absolute, or `undefined` where there is no page to resolve it against. */
function absolute(url: string, label: string): string | undefined {
  try {
    return new URL(url, globalThis.location?.href).href
  } catch {
    // The runtime's own error quotes the query.
    if (/^([a-z][\w+.-]*:|\/\/)/i.test(url)) throw new UsageError(`${label} is not a valid URL. Check baseURL too.`)
  }
}

/** One attempt: sends the request and reads the response. It rejects with one of our errors only. */
export async function send(
  config: HttpConfig,
  request: Prepared,
  signal: AbortSignal,
  sender?: Sender,
): Promise<HttpAnswer> {
  const { label, payload, options, search } = request
  const written = joinBase(config.baseURL, request.path) + (search && `?${search}`)
  const resolved = absolute(written, label)
  const url = resolved ?? written
  const init = passedInit(config, options)
  init.method = request.method
  init.signal = signal
  if (payload) init.body = payload.body
  // Most reads have no headers at all, and a `Headers` is costly to make.
  const headers = (payload || request.headers || config.headers) && (init.headers = new Headers(request.headers))
  if (payload?.format === 'json' && !headers?.has('content-type')) headers?.set('content-type', 'application/json')

  let response: Response | undefined
  try {
    if (config.middleware?.length && options.middleware !== false) {
      response = await throughMiddleware(config, request, url, init, sender)
    } else {
      const { fetch = globalThis.fetch } = config
      if (headers && config.headers) await addClientHeaders(config, request, url, headers, headers.get('content-type'))
      if (signal.aborted) throw signal.reason
      sender?.confirm()
      response = await fetch(url, init)
    }
    const data = await readResponse(response, request, config.maxBytes)
    return { data, meta: { status: response.status, headers: response.headers } }
  } catch (cause) {
    if (
      [HttpError, NetworkError, TimeoutError, ParseError, AbortError, UsageError].some((own) => cause instanceof own)
    ) {
      throw cause
    }
    if (!resolved && !response && /\bURLs?\b/i.test(messageOf(cause))) {
      throw new UsageError(`${label} is relative, and there is no page to resolve it against. Set baseURL.`, { cause })
    }
    const detail = (cause as Error | undefined)?.cause
    const reason = messageOf(cause) + (detail ? ` (${messageOf(detail)})` : '')
    throw new NetworkError(`${label} got no complete answer: ${reason}`, { cause })
  }
}
