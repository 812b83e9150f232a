import { buffer } from 'node:stream/consumers'
import { startServer } from '../support/server.mjs'

/** Configs for the two ways that a request takes to `fetch`: as a URL, and as a `Request`. */
export const CLIENTS = {
  'with no middleware': () => ({}),
  'through a middleware': () => ({ middleware: [(request, next) => next(request)] }),
}

/** A handler that answers with `body`. */
export function reply(body, type = 'application/json', status = 200, headers = {}) {
  return (response) => response.writeHead(status, { ...(type && { 'content-type': type }), ...headers }).end(body)
}

/**
 * A server whose `answer(...handlers)` sets what the next requests get, the last handler repeating. It returns a list
 * that those requests are added to, each with the bytes of its body.
 */
export async function scriptedServer(t, folder) {
  let script
  async function api(request, response) {
    const { handlers, received } = script
    const { method, url, headers, socket } = request
    const bytes = await buffer(request).catch(() => undefined)
    const seen = { method, url, headers, socket, bytes }
    received.push(seen)
    // A browser sends a request again by itself if it fails on a connection that was used before.
    response.setHeader('connection', 'close').setHeader('cache-control', 'no-store')
    handlers[Math.min(received.length, handlers.length) - 1](response, seen)
  }
  const { url } = await startServer(t, { api, folder })
  return { url, answer: (...handlers) => (script = { handlers, received: [] }).received }
}

/** Opens the library's page on a scripted server. */
export async function openSite(t, page, folder) {
  const server = await scriptedServer(t, folder)
  await page.goto(server.url)

  /**
   * Runs `work(client, input)` in the page, with a client made from what `configure()` returns there. Resolves to
   * `{ data }`, or to `{ error }` with the error's name. An `HttpError` adds `status` and `body`.
   */
  async function attempt(work, { configure = () => ({}), input } = {}) {
    const functions = await page.evaluateHandle(`[${work}, ${configure}]`)
    return functions.evaluate(async ([work, configure], input) => {
      try {
        const client = window.fetchwell.createClient({ baseURL: '/api', ...configure() })
        return { data: await work(client, input) }
      } catch ({ name, status, data }) {
        return { error: name, ...(status && { status, body: data }) }
      }
    }, input)
  }

  return { ...server, page, attempt }
}
