import { ParseError } from '../base/errors'

export const DEFAULT_MAX_BYTES = 100_000_000

function tooLarge(label: string, maxBytes: number): ParseError {
  return new ParseError(`${label} sent a body larger than maxBytes (${maxBytes}).`)
}

/** Counts while it reads, since a length header can be missing, false, or that of the compressed body. */
async function readBytes(response: Response, label: string, maxBytes: number): Promise<Uint8Array> {
  const reader = response.body?.getReader?.()
  if (!reader) {
    const bytes = new Uint8Array(await response.arrayBuffer())
    if (bytes.length > maxBytes) throw tooLarge(label, maxBytes)
    return bytes
  }
  const chunks: Uint8Array[] = []
  let length = 0
  for (let chunk; (chunk = (await reader.read()).value);) {
    chunks.push(chunk)
    if ((length += chunk.length) > maxBytes) {
      reader.cancel().catch(() => {})
      throw tooLarge(label, maxBytes)
    }
  }
  if (chunks.length === 1) return chunks[0]
  const bytes = new Uint8Array(length)
  for (const chunk of chunks.reverse()) bytes.set(chunk, (length -= chunk.length))
  return bytes
}

/** The bytes are believed before the header. JSON starts with ASCII, so an early zero byte means UTF-16. */
export function encodingOf(bytes: ArrayLike<number>, contentType: string): string {
  const first = bytes[0]
  const second = bytes[1]
  if (first === 0xef && second === 0xbb) return 'utf-8'
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be'
  const label = /charset\s*=\s*["']?([^\s"';,]+)/.exec(contentType)?.[1]
  // Such as MySQL's `utf8mb4`.
  return !label || /^utf-?8/.test(label) ? 'utf-8' : label
}

const withoutMark = (text: string): string => text.replace(/^\ufeff/, '')

/** For an encoding that the runtime does not know: Latin-1 where that is what it is, and otherwise strict UTF-8. */
function decodeUnaided(bytes: Uint8Array, encoding: string): string {
  let latin = ''
  for (const byte of bytes) latin += String.fromCharCode(byte)
  // Windows-1252, which all these labels mean on the web, differs from Latin-1 only in this range.
  if (/^(iso-8859-1|latin1|windows-1252)$/.test(encoding) && !/[\x80-\x9f]/.test(latin)) return latin
  return withoutMark(decodeURIComponent(escape(latin)))
}

let utf8: TextDecoder | undefined

function decode(bytes: Uint8Array, encoding: string): string {
  let decoder: TextDecoder
  try {
    decoder = (encoding === 'utf-8' && utf8) || new TextDecoder(encoding, { fatal: true })
  } catch {
    return decodeUnaided(bytes, encoding)
  }
  if (encoding === 'utf-8') return (utf8 = decoder).decode(bytes)
  // Some versions of Node read windows-1252 as Latin-1 unless they are asked to stream.
  return decoder.decode(bytes, { stream: true }) + decoder.decode()
}

/** Reads a body as text, refusing what is too large or not valid in its encoding. */
export async function readText(
  response: Response,
  label: string,
  contentType: string,
  maxBytes = DEFAULT_MAX_BYTES,
): Promise<string> {
  // React Native and jsdom may have no decoder, and then read UTF-8 far faster than we could.
  if (typeof TextDecoder === 'undefined' && !/charset(?!="?utf-8\b)/.test(contentType)) {
    const text = await response.text()
    if (text.length > maxBytes) throw tooLarge(label, maxBytes)
    return withoutMark(text)
  }
  const bytes = await readBytes(response, label, maxBytes)
  const encoding = encodingOf(bytes, contentType)
  try {
    return decode(bytes, encoding)
  } catch (cause) {
    throw new ParseError(`${label} sent bytes that cannot be read as ${encoding}.`, { cause })
  }
}
