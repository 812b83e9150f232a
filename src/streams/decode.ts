// Turns a body's bytes into text as they arrive.

import { ParseError } from '../base/errors'
import { onAbort } from '../base/signal'
import type { Reader } from '../extend/http'

/** Some text, and what ended the body after it: `true` for its proper end, or else the error. */
export type Piece = [text: string, end?: boolean | Error]

/** Gives the text of one more chunk. `failure` is set if it had to stop at bytes that are not valid. */
type Decoder = (bytes: Uint8Array, isLast: boolean) => [text: string, failure?: unknown]

const NO_BYTES = /*#__PURE__*/ new Uint8Array()

function concat(start: Uint8Array, rest: Uint8Array): Uint8Array {
  if (!start.length) return rest
  const bytes = new Uint8Array(start.length + rest.length)
  bytes.set(start)
  bytes.set(rest, start.length)
  return bytes
}

/** A strict decoder gives nothing of a chunk that it refuses, so a lenient one beside it supplies the text before the fault. */
function nativeDecoder(encoding: string): Decoder {
  const lenient = new TextDecoder(encoding)
  const strict = new TextDecoder(encoding, { fatal: true })
  return (bytes, isLast) => {
    const options = { stream: !isLast }
    const text = lenient.decode(bytes, options)
    try {
      return [strict.decode(bytes, options)]
    } catch (failure) {
      return [text.split('\ufffd')[0], failure]
    }
  }
}

/** For an encoding that the runtime does not know. It holds back what may be the start of a character in UTF-8. */
function unaidedDecoder(encoding: string, reader: Reader): Decoder {
  let held: Uint8Array = NO_BYTES
  return (chunk, isLast) => {
    const bytes = concat(held, chunk)
    let end = bytes.length
    if (!isLast) while (bytes[end - 1] >= 0x80 && bytes[--end] < 0xc0);
    held = bytes.subarray(end)
    try {
      return [reader.decode(bytes.subarray(0, end), encoding)]
    } catch (failure) {
      return ['', failure]
    }
  }
}

/** Gives a body's text piece by piece. It rejects if the connection breaks. */
export function piecesOf(
  response: Response,
  reader: Reader,
  shape: 'events' | 'records' | 'text',
  label: string,
  signal: AbortSignal,
): () => Promise<Piece> {
  const body = response.body?.getReader?.()
  // React Native's own `fetch` has only the whole body, and an app's own may have only its text.
  if (!body) return async () => [await ('arrayBuffer' in Object(response) ? reader.readText() : response.text()), true]
  // The app's own `fetch` may not follow the signal.
  onAbort(signal, () => void body.cancel().catch(() => {}))
  let start: Uint8Array = NO_BYTES
  let encoding: string
  let decode: Decoder | undefined
  return async () => {
    const { value: chunk } = await body.read()
    const bytes = concat(start, chunk ?? NO_BYTES)
    if (!decode) {
      // The first bytes may tell the encoding. One letter of plain text is shown without waiting for a second.
      const needed = bytes[0] === 0xef ? 3 : shape === 'text' && bytes[0] > 0 && bytes[0] < 0x80 ? 1 : 2
      start = bytes
      if (chunk && bytes.length < needed) return ['']
      start = NO_BYTES
      // The standard has server-sent events in UTF-8, whatever their label.
      encoding = shape === 'events' ? 'utf-8' : reader.encodingOf(bytes)
      try {
        decode = nativeDecoder(encoding)
      } catch {
        decode = unaidedDecoder(encoding, reader)
      }
    }
    // Half a server-sent event at the end is dropped, and so is half a character in it.
    if (!chunk && shape === 'events') return ['', true]
    const [text, cause] = decode(bytes, !chunk)
    return [text, cause ? new ParseError(`${label} sent bytes that cannot be read as ${encoding}.`, { cause }) : !chunk]
  }
}
