import { HttpError, messageOf, ParseError } from '../base/errors'
import { formatOf } from './format'
import { parseJson } from './json'
import type { HttpConfig } from './options'
import type { Prepared } from './prepare'
import { readText } from './text'

export function contentTypeOf(response: Response): string {
  return response.headers.get('content-type')?.toLowerCase() ?? ''
}

/** A page may start with an XML declaration or with comments. */
export function refusePage(text: string, contentType: string, label: string): void {
  const advice = process.env.NODE_ENV !== 'production' ? ", or set type: 'text'" : ''
  const page = /^[^;]*\/x?html/.test(contentType) ? /^\s*</ : /^\s*(<[?!][^>]*>\s*)*<(!doctype )?html[\s>]/i
  if (page.test(text))
    throw new ParseError(`${label} sent an HTML page, not data. Check the URL and the proxy${advice}.`)
}

/** Text that only resembles data is an error, never a string in its place. */
function parseText(text: string, format: string, contentType: string, config: HttpConfig, request: Prepared): unknown {
  const { label } = request
  const parse = (json: string): unknown => parseJson(json, config, request)
  try {
    if (format === 'lines') {
      // A JSON sequence starts each value with a record separator, and a value may then span lines.
      const lines = text.split(text.includes('\x1e') ? '\x1e' : /[\r\n]/)
      return lines.filter((line) => line.trim()).map(parse)
    }
    // A long id or a version such as 1.10, sent as text, must not lose digits.
    if (format === 'loose' && /^\s*-?\d/.test(text) && String(+text) !== text.trim()) return text
    return parse(text)
  } catch (cause) {
    refusePage(text, contentType, label)
    if (format === 'loose' && !/^\s*(\{\s*"|\[\s*\{)|\0/.test(text)) return text
    if (!text.trim()) return null
    throw new ParseError(`${label} sent invalid JSON: ${messageOf(cause)}`, { cause })
  }
}

/** The JSON object or array in a blob, or else the blob. React Native's blobs can be read only through a `Response`. */
async function sniffJson(blob: Blob, contentType: string, config: HttpConfig, request: Prepared): Promise<unknown> {
  try {
    const start = new Uint8Array(await new Response(blob.slice(0, 16)).arrayBuffer())
    if (!/^\W*[[{]/.test(String.fromCharCode(...start))) return blob
    return parseJson(await readText(new Response(blob), request.label, contentType, config.maxBytes), config, request)
  } catch {
    return blob
  }
}

/** Rejects with the `HttpError` for a response whose status is a failure. */
export async function readFailure(
  response: Response,
  request: Prepared,
  config: HttpConfig,
  maxBytes = config.maxBytes,
): Promise<never> {
  const { label } = request
  const { status, statusText, headers } = response
  let data: unknown
  try {
    data = (await readText(response, label, contentTypeOf(response), maxBytes)) || null
    if (data) data = parseJson(data as string, config, request)
  } catch {
    // The status is the news, so a body that is cut or not JSON must not replace it.
  }
  throw new HttpError(`${label} failed with ${status}${statusText ? ` ${statusText}` : ''}.`, { status, headers, data })
}

/** The data of a response, or a rejection with an `HttpError` or a `ParseError`. */
export async function readResponse(response: Response, request: Prepared, config: HttpConfig): Promise<unknown> {
  if (!response.ok) return readFailure(response, request, config)
  const contentType = contentTypeOf(response)
  const format = request.options.type ?? formatOf(contentType)
  if (format === 'arrayBuffer') return response.arrayBuffer().then((buffer) => (buffer.byteLength ? buffer : null))
  if (format === 'blob' || format === 'bytes') {
    const blob = await response.blob()
    if (!blob.size) return null
    return format === 'bytes' ? sniffJson(blob, contentType, config, request) : blob
  }
  const text = await readText(response, request.label, contentType, config.maxBytes)
  if (!text) return null
  return format === 'text' ? text : parseText(text, format, contentType, config, request)
}
