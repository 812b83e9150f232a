import { kindOf, toJsonKind } from '../base/kind'

export interface Payload {
  body: BodyInit
  /** Who knows the content type: we do for JSON, and the runtime does for a form or a typed blob. */
  format: 'json' | 'typed' | 'raw'
}

/** Encodes a body now, so that a retry or a queued update sends it as it was when the call was made. */
export function encodeBody(body: unknown): Payload {
  const kind = kindOf(body)
  if (kind === 'FormData' || kind === 'URLSearchParams') {
    const copy = new (body as { constructor: new () => FormData }).constructor()
    for (const [name, value] of body as FormData) copy.append(name, value)
    return { body: copy, format: 'typed' }
  }
  if (/^(String|Blob|File|ArrayBuffer|ReadableStream)$/.test(kind) || ArrayBuffer.isView(body)) {
    return { body: body as BodyInit, format: (body as Blob).type ? 'typed' : 'raw' }
  }
  const json = JSON.stringify(body, (_, value: unknown) => toJsonKind(value)) as string | undefined
  if (!json) throw new TypeError(`a ${kind} cannot be a body`)
  return { body: json, format: 'json' }
}
