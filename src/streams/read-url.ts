// One connection to a URL: from the request to the last event of its response.

import { messageOf, ParseError } from '../base/errors'
import { formatOf } from '../http/format'
import { parseJson } from '../http/json'
import type { HttpConfig } from '../http/options'
import type { Prepared } from '../http/prepare'
import { contentTypeOf, htmlError, readFailure } from '../http/response'
import { open, type Sender, toFetchError } from '../http/send'
import { onAbort } from '../base/signal'
import { DEFAULT_MAX_BYTES, encodingOf } from '../http/text'
import { eventParser, type Limit, lineParser, type Message, type Parser } from './lines'
import type { Connection, Sink } from './sink'

const ACCEPT = 'text/event-stream, application/x-ndjson, */*;q=0.1'

/** These headers belong to the connection, and so are no part of the key. */
function withHeaders(request: Prepared, lastId: string | undefined): Prepared {
  const headers = new Headers(request.headers)
  if (!headers.has('accept')) headers.set('accept', ACCEPT)
  // A header holds bytes, and the standard asks for those of UTF-8.
  if (lastId) headers.set('last-event-id', unescape(encodeURIComponent(lastId)))
  return { ...request, headers, isStream: true }
}

/** Pieces of text as they come, unless they turn out to be the page that a server sends for every unknown path. */
function textParser(onText: (text: string) => void, mayBePage: boolean, label: string): Parser {
  let start = ''
  return (text, isLast) => {
    if (mayBePage) {
      text = start += text
      if (/^\s*</.test(text)) throw htmlError(label)
      if (!isLast && !text.trim()) return
      mayBePage = false
    }
    if (text) onText(text)
  }
}

function decoderFor(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal: true })
  } catch {
    return new TextDecoder('utf-8', { fatal: true })
  }
}

/** Gives a body's text piece by piece, each with whether it is the last. */
function textReader(
  response: Response,
  encoding: string,
  label: string,
  signal: AbortSignal,
): () => Promise<[string, boolean]> {
  const reader = typeof TextDecoder !== 'undefined' && response.body?.getReader?.()
  // React Native's own `fetch` has only the whole body.
  if (!reader) return async () => [await response.text(), true]
  // The app's own `fetch` may not follow the signal.
  onAbort(signal, () => void reader.cancel().catch(() => {}))
  const decoder = decoderFor(encoding)
  return async () => {
    const { value, done } = await reader.read()
    try {
      return [decoder.decode(value, { stream: true }), done]
    } catch (cause) {
      throw new ParseError(`${label} sent bytes that cannot be read as ${encoding}.`, { cause })
    }
  }
}

async function readEvents(
  response: Response,
  config: HttpConfig,
  request: Prepared,
  sink: Sink,
  signal: AbortSignal,
  heard: () => void,
): Promise<void> {
  const { label, options } = request
  const maxBytes = (options as HttpConfig).maxBytes ?? config.maxBytes ?? DEFAULT_MAX_BYTES
  const contentType = contentTypeOf(response)
  const isEvents = contentType.startsWith('text/event-stream')
  const isText = options.type === 'text'
  const mayBePage = !isText && contentType.startsWith('text/html')
  const isLines = formatOf(contentType) === 'lines' || (options.type === 'json' && !mayBePage)
  const isJson = !isText && (isEvents || isLines)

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
      ? // A JSON sequence starts each line with a record separator.
        lineParser((line) => line.trim() && add(line[0] === '\x1e' ? line.slice(1) : line), limit)
      : textParser(add, mayBePage, label)
  const toEvent = (data: string): unknown => {
    try {
      return isJson ? parseJson(data, config, request) : data
    } catch (cause) {
      throw new ParseError(`${label} sent an event that is not JSON: ${messageOf(cause)}. Set type: 'text'.`, { cause })
    }
  }

  const read = textReader(response, isEvents ? 'utf-8' : encodingOf([], contentType), label, signal)
  for (;;) {
    const [text, isLast] = await read().catch((cause) => Promise.reject(toFetchError(label, cause)))
    let failure: unknown
    heard()
    try {
      parse(text, isLast)
    } catch (error) {
      // The events before it count, wherever the chunk happened to end.
      failure = error
    }
    for (const { data, event, id } of messages.splice(0)) {
      if (signal.aborted || (isJson && data?.trim() === '[DONE]')) return
      sink.lastId = id === undefined ? sink.lastId : id || undefined
      // Servers send an empty event to keep the connection open, or to hand over an id.
      const checking = data !== undefined && (!isJson || data.trim()) && sink.push(toEvent(data), event)
      if (checking) await checking
    }
    if (failure) throw failure
    if (isLast || signal.aborted) return
  }
}

/** The connection gives the response's status. */
export function urlConnection(config: HttpConfig, request: Prepared, sender: Sender, sink: Sink): Connection<number> {
  return async (signal, heard) => {
    const response = await open(config, withHeaders(request, sink.lastId), signal, sender)
    const { ok, status, headers } = response
    heard()
    if (!ok) await readFailure(response, request, config)
    if (!signal.aborted) sink.opened({ status, headers })
    await readEvents(response, config, request, sink, signal, heard)
    return status
  }
}
