import { type Format, formatOf } from './format'
import { parseJson } from './json'
import type { HttpConfig } from './options'
import type { Prepared } from './prepare'
import { contentTypeOf, readFailure, refusePage } from './response'
import { decode, DEFAULT_MAX_BYTES, encodingOf, readText } from './text'

/** The steps by which a request reads a whole response, for one who reads it piece by piece. */
export interface Reader {
  /** In lower case. */
  contentType: string
  format: Format
  maxBytes: number
  /** The encoding of a body that starts with these bytes. It looks at three. */
  encodingOf(start: Uint8Array): string
  /** Decodes whole characters, with or without the runtime's help. */
  decode(bytes: Uint8Array, encoding: string): string
  /** Throws a `ParseError` if the text is the start of an HTML page. */
  refusePage(text: string): void
  parseJson(text: string): unknown
  /** The whole body, of any size. */
  readText(): Promise<string>
  /** Rejects with the response's `HttpError`. */
  readFailure(): Promise<never>
}

export function readerOf(response: Response, request: Prepared, config: HttpConfig): Reader {
  const contentType = contentTypeOf(response)
  const maxBytes = (request.options as HttpConfig).maxBytes ?? config.maxBytes ?? DEFAULT_MAX_BYTES
  return {
    contentType,
    format: formatOf(contentType),
    maxBytes,
    encodingOf: (start) => encodingOf(start, contentType),
    decode,
    refusePage: (text) => refusePage(text, contentType, request.label),
    parseJson: (text) => parseJson(text, config, request),
    readText: () => readText(response, request.label, contentType, Infinity),
    readFailure: () => readFailure(response, request, config, maxBytes),
  }
}
