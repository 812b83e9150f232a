// What a client's `baseURL`, `headers` and `middleware` do to a request.

import { isThenable } from '../base/kind'
import { blame } from '../base/errors'
import { askForType, toHeaders } from './headers'
import { throughMiddleware } from './middleware'
import type { HeadersInput, HttpConfig } from './options'
import type { Prepared } from './prepare'
import type { Settings } from './send'
import { absolute, joinBase } from './url'

const warned = /*#__PURE__*/ new WeakSet<HttpConfig>()

/** Without a page, every relative URL has the empty origin. Anything that a parser might take for a host has another. */
function originOf(url: string): string {
  const whole = (absolute(url) ?? url).replace(/\s/g, '').toLowerCase()
  const origin = /^([a-z][\w+.-]*:\/{0,2}|[/\\]{2})[^/?#]*/.exec(whole)?.[0] ?? ''
  // Parsers disagree about a backslash before the `@`, so such an origin is left to match nothing.
  return origin.replace(/\/\/[^\\]*@/, '//').replace(/^(http:.*):80$|^(https:.*):443$/, '$1$2')
}

/** Whether the client's headers may go to a URL. It is resolved first, so `//host` and `/\host` cannot slip by. */
function mayReceiveHeaders(config: HttpConfig, url: string): boolean {
  const origin = originOf(url)
  const known = [config.baseURL ?? '', ...(config.origins ?? [])].some((own) => originOf(own) === origin)
  if (process.env.NODE_ENV !== 'production' && !known && !warned.has(config)) {
    warned.add(config)
    console.warn(
      `fetchwell: the client's headers were not sent to ${origin}. List it in \`origins\` if they should be.`,
    )
  }
  return known
}

/**
 * Adds the client's headers under those set explicitly, and ours under both. `guessedType` is the content type that
 * nobody chose: the client's may replace it, unless the body knows its own.
 *
 * It gives a promise only if the app's `headers` did, so that a request which can leave in this tick does: a logout
 * that is followed by a `reset` still goes out.
 */
function addDefaultHeaders(
  config: HttpConfig,
  request: Prepared,
  url: string,
  headers: Headers,
  guessedType: string | null,
): Promise<void> | void {
  const add = (given: HeadersInput | undefined): void => {
    const mayRetype = request.payload?.format !== 'typed' && !request.headers?.has('content-type')
    try {
      if (given)
        toHeaders(given).forEach((value, name) => {
          const isFree = name === 'content-type' ? mayRetype && headers.get(name) === guessedType : !headers.has(name)
          if (isFree) headers.set(name, value)
        })
    } catch (cause) {
      throw blame(`${request.label} cannot be sent`, cause)
    }
    askForType(request.accept, headers)
  }
  const own = config.headers && mayReceiveHeaders(config, url) ? config.headers : undefined
  const given = typeof own === 'function' ? own() : own
  return isThenable(given) ? Promise.resolve(given).then(add) : add(given as HeadersInput)
}

export const settings: Settings = {
  urlOf: (config, { path, search }) => joinBase(config.baseURL, path, search),

  dispatch(config, request, url, init, fetch, confirm) {
    if (config.middleware?.length && request.options.middleware !== false) {
      const first = new Request(url, init)
      const guessedType = first.headers.get('content-type')
      const finish = (sent: Request): Promise<void> | void =>
        addDefaultHeaders(config, request, sent.url, sent.headers, guessedType)
      return throughMiddleware(config.middleware, fetch, request.label, first, init, finish, confirm)
    }
    const { headers } = init
    const go = (): Promise<Response> => {
      confirm()
      return fetch(url, init)
    }
    const adding = headers && addDefaultHeaders(config, request, url, headers, headers.get('content-type'))
    return adding ? adding.then(go) : go()
  },
}
