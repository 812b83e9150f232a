import { isBrowserBuild } from '../base/runtime'
import { ParseError } from '../base/errors'

export const DEFAULT_MAX_BYTES = 100_000_000

function checkSize(size: number, label: string, maxBytes: number): void {
  if (size > maxBytes) throw new ParseError(`${label} sent a body larger than maxBytes (${maxBytes}).`)
}

/** Stops once it has too many, since a length header can be missing, false, or that of the compressed body. */
async function readBytes(response: Response, maxBytes: number): Promise<Uint8Array> {
  const reader = response.body?.getReader?.()
  if (!reader) return new Uint8Array(await response.arrayBuffer())
  const chunks: Uint8Array[] = []
  let length = 0
  for (let chunk; length <= maxBytes && (chunk = (await reader.read()).value); length += chunk.length)
    chunks.push(chunk)
  if (length > maxBytes) reader.cancel().catch(() => {})
  if (chunks.length === 1) return chunks[0]
  const bytes = new Uint8Array(length)
  for (const chunk of chunks.reverse()) bytes.set(chunk, (length -= chunk.length))
  return bytes
}

/**
 * A byte-order mark is believed first, and then the header. An early zero byte means UTF-16 where the header is
 * silent, and in JSON, which starts with ASCII.
 */
export function encodingOf([first, second, third]: Uint8Array, contentType: string): string {
  const label = /charset\s*=\s*["']?([^\s"';,]+)/.exec(contentType)?.[1]
  const zero = label && !/json/.test(contentType) ? NaN : 0
  if ((first === 0xff && second === 0xfe) || (first && second === zero)) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || (first === zero && second)) return 'utf-16be'
  // The pattern lets in MySQL's `utf8mb4`.
  if (!label || /^utf-?8/.test(label) || (first === 0xef && second === 0xbb && third === 0xbf)) return 'utf-8'
  return label.replace('utf1', 'utf-1')
}

const withoutMark = (text: string): string => text.replace(/^\ufeff/, '')

/** For an encoding that the runtime does not know: Latin-1 where that is what it is, and otherwise strict UTF-8. */
function decodeUnaided(bytes: Uint8Array, encoding: string): string {
  if (/^utf-?(16|32)/.test(encoding)) throw new TypeError(encoding)
  if (isBrowserBuild) return decode(bytes, 'utf-8')
  let latin = ''
  for (const byte of bytes) latin += String.fromCharCode(byte)
  // Windows-1252, which all these labels mean on the web, differs from Latin-1 only in this range.
  if (/^(iso-8859-1|latin1|windows-1252)$/.test(encoding) && !/[\x80-\x9f]/.test(latin)) return latin
  return withoutMark(decodeURIComponent(escape(latin)))
}

/** Kept, since making a decoder costs more than decoding a small answer. */
let utf8: TextDecoder | undefined

export function decode(bytes: Uint8Array, encoding: string): string {
  let decoder: TextDecoder
  try {
    decoder = (encoding === 'utf-8' && utf8) || new TextDecoder(encoding, { fatal: true })
  } catch {
    return decodeUnaided(bytes, encoding)
  }
  if (encoding === 'utf-8') return (utf8 = decoder).decode(bytes)
  // Some versions of Node read windows-1252 as Latin-1 unless they are asked to stream.
  return isBrowserBuild ? decoder.decode(bytes) : decoder.decode(bytes, { stream: true }) + decoder.decode()
}

/** Reads a body as text, refusing what is too large or not valid in its encoding. */
export async function readText(
  response: Response,
  label: string,
  contentType: string,
  maxBytes = DEFAULT_MAX_BYTES,
): Promise<string> {
  // React Native and jsdom may have no decoder, and then read UTF-8 far faster than we could.
  if (!isBrowserBuild && typeof TextDecoder === 'undefined' && !/charset(?!="?utf-8\b)/.test(contentType)) {
    const text = await response.text()
    checkSize(text.length, label, maxBytes)
    return withoutMark(text)
  }
  const bytes = await readBytes(response, maxBytes)
  checkSize(bytes.length, label, maxBytes)
  const encoding = encodingOf(bytes, contentType)
  try {
    return decode(bytes, encoding)
  } catch (cause) {
    throw new ParseError(`${label} sent bytes that cannot be read as ${encoding}.`, { cause })
  }
}
