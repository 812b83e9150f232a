import { UsageError } from '../base/errors'
import type { Fetch, Middleware } from './options'
import { isSafeMethod } from './prepare'
import { onAbort } from '../base/signal'

/** The settings of a `Request` that `fetch` also takes in its `init`. */
const SETTINGS = ['method', 'headers', 'cache', 'credentials', 'integrity', 'keepalive', 'mode', 'redirect'] as const

/**
 * Sends a request through the client's middleware. What the last one hands to `next` is what goes out.
 * `finish` may add headers to it, and `confirm` is asked just before each `fetch`.
 */
export function throughMiddleware(
  middleware: readonly Middleware[],
  fetch: Fetch,
  label: string,
  first: Request,
  init: RequestInit,
  finish: (sent: Request) => Promise<void> | void,
  confirm: () => void,
): Promise<Response> {
  // A `Request` drops the fields that it does not know, such as Next's `next`. Firefox's has a body, but no such field.
  const unknown = Object.fromEntries(Object.entries(init).filter(([name]) => name !== 'body' && !(name in first)))
  const misuse = (what: string): Error => new UsageError(`${label}: a middleware ${what}.`)

  const step = async (index: number, current: Request): Promise<Response> => {
    if (!current?.headers || current.bodyUsed) throw misuse('passed on no Request, or read it without a clone')
    if (index < middleware.length) {
      const response = await middleware[index](current, (next) => step(index + 1, next))
      if (!response?.headers || (!index && response.bodyUsed)) {
        throw misuse('returned no Response, or read it without a clone')
      }
      return response
    }
    // A clone goes out, so that `next` can be called again and finds neither a used body nor an old token.
    const sent = current.clone()
    const finishing = finish(sent)
    if (finishing) await finishing
    confirm()
    // A middleware may have given the request a signal of its own.
    const either = new AbortController()
    for (const one of [init.signal, current.signal]) onAbort(one, () => either.abort(one!.reason))
    // Any `init` resets the referrer, so it is given again.
    const { referrer, referrerPolicy } = sent
    const own = { referrer, referrerPolicy, signal: either.signal }
    if (!isSafeMethod(sent.method)) return fetch(sent, { ...unknown, ...own })
    // Next answers a repeated GET from memory, failures included, unless it is a URL with a signal beside it.
    const settings = Object.fromEntries(SETTINGS.map((name) => [name, sent[name] ?? init[name]]))
    return fetch(sent.url, { ...init, body: undefined, ...settings, ...own })
  }
  return step(0, first)
}
