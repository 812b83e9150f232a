import { createClient, watch } from 'fetchwell/core'
import { serve, until } from '../support/server'

export const SSE = 'text/event-stream'
export const NDJSON = 'application/x-ndjson'

export const event = (data, id?) => `${id === undefined ? '' : `id: ${id}\n`}data: ${JSON.stringify(data)}\n\n`
export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms))

/** Opens a response, and leaves it open. */
export function begin(response, type = SSE) {
  response.writeHead(200, type ? { 'content-type': type } : {})
  response.flushHeaders()
  return response
}

/** A real server whose responses the test writes by hand, and a client for it. */
export async function openServer(config = {}, type = SSE) {
  const responses = []
  const server = await serve((_, response) => responses.push(begin(response, type)))
  /** The response to request number `count`, from 1. */
  const connection = async (count = 1) => (await until(() => responses.length >= count), responses[count - 1])
  return { ...server, connection, client: createClient({ baseURL: server.url, ...config }) }
}

/** A `fetch` that hands over exactly the chunks that the test writes. No socket or timer is involved. */
export function stubFetch(type = SSE) {
  const calls = []
  const fetch = async (url, init) => {
    const call = { url, init, at: Date.now(), isClosed: false, write: undefined, end: undefined, cut: undefined }
    const body = new ReadableStream({
      start(controller) {
        call.write = (chunk) => controller.enqueue(typeof chunk === 'string' ? new TextEncoder().encode(chunk) : chunk)
        call.end = () => controller.close()
        call.cut = () => controller.error(new TypeError('terminated'))
      },
      cancel: () => void (call.isClosed = true),
    })
    calls.push(call)
    return new Response(body, { headers: { 'content-type': type } })
  }
  return { fetch, calls }
}

const stops = []
afterEach(() => stops.splice(0).forEach((stop) => stop()))

/** Watches a source until the test ends. */
export function follow(client, source, options?) {
  const seen = { results: [], last: undefined, stop: undefined }
  seen.stop = watch(client, source, (result) => seen.results.push((seen.last = result)), options)
  stops.push(seen.stop)
  return seen
}
