import { ParseError } from '../base/errors'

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
function encodingOf(bytes: Uint8Array, contentType: string): string {
  const [first, second] = [bytes[0], bytes[1]]
  if (first === 0xef && second === 0xbb) return 'utf-8'
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be'
  return /charset\s*=\s*["']?([^\s"';,]+)/.exec(contentType)?.[1] ?? 'utf-8'
}

let utf8: TextDecoder | undefined

/** Reads a body as text, refusing what is too large or not valid in its encoding. */
export async function readText(
  response: Response,
  label: string,
  contentType: string,
  maxBytes: number,
): Promise<string> {
  // Older React Native and jsdom have no decoder, and can only read UTF-8.
  if (typeof TextDecoder === 'undefined') {
    const text = await response.text()
    if (text.length > maxBytes) throw tooLarge(label, maxBytes)
    return text
  }
  const bytes = await readBytes(response, label, maxBytes)
  const encoding = encodingOf(bytes, contentType)
  try {
    if (encoding === 'utf-8') return (utf8 ??= new TextDecoder(encoding, { fatal: true })).decode(bytes)
    // Some versions of Node read windows-1252 as Latin-1 unless they are asked to stream.
    const decoder = new TextDecoder(encoding, { fatal: true })
    return decoder.decode(bytes, { stream: true }) + decoder.decode()
  } catch (cause) {
    throw new ParseError(`${label} sent bytes that cannot be read as ${encoding}.`, { cause })
  }
}
