// One connection to a URL: from the request to the last event of its response.

import { messageOf, ParseError } from '../base/errors'
import { isBrowser } from '../base/runtime'
import { type HttpConfig, open, type Prepared, type Reader, readerOf, type Sender, toFetchError } from '../extend/http'
import { countConnection } from './connection-limit'
import { piecesOf } from './decode'
import { documentParser, eventParser, type Limit, type Message, textParser, valueParser } from './records'
import type { Connection, Sink } from './sink'

const EVENTS = 'text/event-stream'

/** What belongs to the connection, and so is no part of the key. */
function forConnection(request: Prepared, config: HttpConfig, lastId: string | undefined, isLive?: boolean): Prepared {
  const options = { ...request.options }
  const headers = new Headers(request.headers)
  // Some servers know a live stream only by the exact header that `EventSource` sends.
  if (!headers.has('accept')) headers.set('accept', isLive ? EVENTS : `${EVENTS}, application/x-ndjson, */*;q=0.1`)
  // A header holds bytes, and the standard asks for those of UTF-8.
  if (lastId) headers.set('last-event-id', unescape(encodeURIComponent(lastId)))
  // A browser's cache makes a request wait for an open one to the same URL. React Native would change the URL.
  if (isBrowser()) options.cache ??= config.cache ?? 'no-store'
  return { ...request, options, headers, isStream: true }
}

async function readEvents(
  response: Response,
  reader: Reader,
  { label, options: { type } }: Prepared,
  sink: Sink,
  signal: AbortSignal,
  heard: () => void,
): Promise<void> {
  const { format, maxBytes } = reader
  const isEvents = reader.contentType.startsWith(EVENTS)
  const isLines = format === 'lines' || type === 'json'
  const isJson = type !== 'text' && (isEvents || isLines || format === 'json')

  const messages: Message[] = []
  const add = (data: string): unknown => messages.push({ data })
  const limit: Limit = (bytes) => {
    if (bytes > maxBytes) throw new ParseError(`${label} sent an event larger than maxBytes (${maxBytes}).`)
  }
  const parse = isEvents
    ? eventParser(
        (message) => messages.push(message),
        (ms) => (sink.retry = ms),
        limit,
      )
    : isLines
      ? valueParser(add, format !== 'lines', limit)
      : isJson
        ? documentParser(add, limit)
        : textParser(add, !type && format === 'loose' ? reader.refusePage : undefined, limit)
  const toEvent = (data: string): unknown => {
    try {
      return isJson ? reader.parseJson(data) : data
    } catch (cause) {
      reader.refusePage(data)
      const advice = isEvents || isLines ? "Set type: 'text'" : "For JSON lines, set type: 'json'"
      throw new ParseError(`${label} sent an event that is not JSON: ${messageOf(cause)}. ${advice}.`, { cause })
    }
  }

  const read = piecesOf(response, reader, isEvents ? 'events' : isLines || isJson ? 'records' : 'text', label, signal)
  for (;;) {
    const piece = await read().catch((cause) => Promise.reject(toFetchError(label, cause)))
    let [, end] = piece
    heard()
    try {
      parse(piece[0], end === true)
    } catch (error) {
      // The events before it count, wherever the chunk happened to end.
      end = error as Error
    }
    for (const { data, event, id } of messages.splice(0)) {
      if (signal.aborted || (isJson && data?.trim() === '[DONE]')) return
      sink.lastId = id === undefined ? sink.lastId : id || undefined
      // Servers send an empty event to keep the connection open, or to hand over an id.
      const checking = data !== undefined && (!isJson || data.trim()) && sink.push(toEvent(data), event)
      if (checking) await checking
    }
    if (end === true || signal.aborted) return
    if (end) throw end
  }
}

/** The connection gives the response's status. */
export function urlConnection(
  config: HttpConfig,
  request: Prepared,
  sender: Sender,
  sink: Sink,
  isLive?: boolean,
): Connection<number> {
  return async (signal, heard) => {
    const response = await open(config, forConnection(request, config, sink.lastId, isLive), signal, sender)
    const { ok, status, headers } = response
    const reader = readerOf(response, request, config)
    heard()
    if (!ok) await reader.readFailure()
    if (process.env.NODE_ENV !== 'production' && isLive) countConnection(response, request.label, config, signal)
    if (!signal.aborted) sink.opened({ status, headers })
    await readEvents(response, reader, request, sink, signal, heard)
    return status
  }
}
