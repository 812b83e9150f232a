import { isBrowserBuild } from '../base/runtime'
import { copy } from '../base/copy'
import { kindOf, toJsonKind } from '../base/kind'
import type { HttpConfig } from './options'
import { pairsOf, writePairs } from '../base/pairs'

export interface Payload {
  body: BodyInit
  /** A form or a typed blob is `typed`: the client's content type must not replace its own. */
  format: 'json' | 'typed' | 'raw' | 'stream'
  /** The content type, where the runtime cannot tell it from the body. */
  type?: string
  /** A stream has been handed to `fetch`, which would send it again as an empty body. */
  isSpent?: boolean
}

function stringify(body: unknown): string {
  return JSON.stringify(body, (_, value: unknown) => toJsonKind(value))
}

/** Encodes a body now, so that a retry or a queued update sends it as it was when the call was made. */
export function encodeBody(body: unknown, { stringifyJson = stringify }: HttpConfig = {}): Payload {
  const kind = kindOf(body)
  if (kind === 'FormData') {
    const form = new (body as { constructor: new () => FormData }).constructor()
    // In React Native a file is a plain object.
    for (const [name, value] of pairsOf(body)) form.append(name, isBrowserBuild ? value : copy(value))
    return { body: form, format: 'typed' }
  }
  if (kind === 'URLSearchParams') {
    // As text, since React Native's `fetch` sends nothing for the object.
    return { body: writePairs(pairsOf(body)), format: 'typed', type: 'application/x-www-form-urlencoded;charset=UTF-8' }
  }
  if (kind === 'ArrayBuffer' || ArrayBuffer.isView(body)) {
    const { buffer = body as ArrayBuffer, byteOffset, byteLength } = body as ArrayBufferView
    return { body: new Uint8Array(buffer, byteOffset, byteLength).slice(), format: 'raw' }
  }
  if (/^(String|Blob|File)$/.test(kind)) return { body: body as Blob, format: (body as Blob).type ? 'typed' : 'raw' }
  // Babel's name for the method on Hermes, which has no such symbol. No `fetch` knows it.
  const isCompiled = !isBrowserBuild && (body as Record<string, unknown>)['@@asyncIterator']
  if (isCompiled || kind === 'ReadableStream' || (body as AsyncIterable<unknown>)[Symbol.asyncIterator]) {
    // Firefox and React Native would send the words "[object ReadableStream]".
    if (isCompiled || !('body' in Request.prototype)) throw new TypeError('this runtime cannot send a stream')
    return { body: body as ReadableStream, format: 'stream' }
  }
  // JSON would write a forgotten `await` as an empty object.
  const json: unknown = kind !== 'Promise' && stringifyJson(body)
  if (typeof json !== 'string') throw new TypeError(`a ${kind} cannot be a body`)
  return { body: json, format: 'json', type: 'application/json' }
}
