import { HttpError, messageOf, ParseError } from '../base/errors'
import type { Prepared } from './prepare'
import { readText } from './text'

/** Reads text as JSON if it is JSON. Text that only resembles data is an error, never a string in its place. */
function parseText(text: string, label: string, mustBeJson: boolean, contentType: string): unknown {
  try {
    const data: unknown = JSON.parse(text)
    // A long id or a version such as 1.10, sent as text, must not lose digits.
    return mustBeJson || typeof data !== 'number' || String(data) === text.trim() ? data : text
  } catch (cause) {
    if (/^\s*<(!doctype html|html)/i.test(text) || (/text\/html/.test(contentType) && /^\s*</.test(text))) {
      throw new ParseError(`${label} sent an HTML page, not data. Check the URL and the proxy, or set type: 'text'.`)
    }
    if (!mustBeJson && !/^\s*(\{\s*"|\[\s*\{)|\0/.test(text)) return text
    if (!text.trim()) return null
    throw new ParseError(`${label} sent invalid JSON: ${messageOf(cause)}`, { cause })
  }
}

async function readBinary(
  response: Response,
  request: Prepared,
  contentType: string,
  maxBytes: number,
): Promise<unknown> {
  const blob = await response.blob()
  // File stores give this type to anything that was uploaded without one, JSON included.
  if (!request.options.type && /octet-stream/.test(contentType) && /^\W*[[{]/.test(await blob.slice(0, 16).text())) {
    try {
      return JSON.parse(await readText(new Response(blob), request.label, contentType, maxBytes))
    } catch {
      return blob
    }
  }
  return blob.size ? blob : null
}

async function readFailure(response: Response, label: string, contentType: string, maxBytes: number): Promise<never> {
  const { status, statusText, headers } = response
  let data: unknown
  try {
    data = (await readText(response, label, contentType, maxBytes)) || null
    data = JSON.parse(data as string)
  } catch {
    // The status is the news, so a body that is cut or not JSON must not replace it.
  }
  throw new HttpError(`${label} failed with ${status}${statusText ? ` ${statusText}` : ''}.`, { status, headers, data })
}

/** The data of a response, or a rejection with an `HttpError` or a `ParseError`. */
export async function readResponse(response: Response, request: Prepared, maxBytes = 100_000_000): Promise<unknown> {
  const { label, options } = request
  const { type } = options
  const contentType = response.headers.get('content-type')?.toLowerCase() ?? ''
  if (!response.ok) return readFailure(response, label, contentType, maxBytes)
  if (type === 'arrayBuffer') return response.arrayBuffer().then((buffer) => (buffer.byteLength ? buffer : null))

  const isJson = type ? type === 'json' : /^[^;]*[/+-]json\s*(;|,|$)/.test(contentType)
  const isText = type ? type === 'text' : /^$|^text\/|^[^;]*(json|[/+]xml|script|urlencoded)/.test(contentType)
  if (!isJson && !isText) return readBinary(response, request, contentType, maxBytes)
  const text = await readText(response, label, contentType, maxBytes)
  if (!text) return null
  return type === 'text' ? text : parseText(text, label, isJson, contentType)
}
