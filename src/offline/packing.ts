// Values as they are stored: JSON in which each array is `[kind, contents]`. This is part of the stored format.

import { HttpError, NetworkError, ParseError, TimeoutError, UsageError } from '../base/errors'
import { deeper, isPlain, kindOf } from '../base/kind'
import { pairsOf } from '../base/pairs'

type Pairs = [string, string][]
type FileParts = [bytes: Blob | ArrayBuffer, type: string, name?: string, lastModified?: number]

/** What `pack` met. */
export interface Findings {
  /** Something is held as it is, which no storage can do. */
  isInexact?: boolean
  hasBytes?: boolean
  /** Blobs, whose bytes must be read before they are stored. */
  files?: FileParts[]
}

/** A snapshot of a value, which later changes to it do not reach. */
export function pack(value: unknown, found: Findings = {}, depth = 0): unknown {
  if (value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)) return value
  const packItem = (item: unknown): unknown => pack(item, found, deeper(depth))
  const kind = kindOf(value)
  if (isPlain(value)) return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, packItem(item)]))
  if (/^(Array|Set|Map|Headers)$/.test(kind)) return [kind, Array.from(value as unknown[], packItem)]
  if (/^(FormData|URLSearchParams)$/.test(kind)) {
    // In React Native a form's file is a plain object that points at one.
    const pairs = pairsOf(value)
    found.isInexact ||= pairs.some(([, part]) => isPlain(part))
    return [kind, pairs.map(packItem)]
  }
  if (/^(Undefined|Number|BigInt|Date)$/.test(kind)) return [kind, String(kind === 'Date' ? +(value as Date) : value)]
  if (/^(Blob|File)$/.test(kind)) {
    const { type, name, lastModified } = value as File
    const parts: FileParts = [value as Blob, type, name, lastModified]
    found.hasBytes = true
    ;(found.files ??= []).push(parts)
    return [kind, parts]
  }
  if (kind === 'ArrayBuffer' || ArrayBuffer.isView(value)) {
    const { buffer = value as ArrayBuffer, byteOffset = 0, byteLength } = value as Partial<ArrayBufferView>
    found.hasBytes = true
    return [kind, buffer.slice(byteOffset, byteOffset + byteLength!)]
  }
  found.isInexact = true
  return ['Kept', value]
}

/** A stored `File` would only point at the disk, where it can change or go. */
export async function readFiles({ files = [] }: Findings): Promise<void> {
  for (const parts of files) parts[0] = await (parts[0] as Blob).arrayBuffer()
}

const CLASSES = /^(Set|Map|Headers|URLSearchParams|DataView|(Big)?(Int|Uint|Float)\d+(Clamped)?Array)$/

/** Throws for what `pack` did not write. */
export function unpack(packed: unknown): unknown {
  if (isPlain(packed)) return Object.fromEntries(Object.entries(packed).map(([name, item]) => [name, unpack(item)]))
  if (!Array.isArray(packed)) return packed
  const [kind, stored] = packed as [string, unknown]
  if (kind === 'Kept' || kind === 'ArrayBuffer') return stored
  if (kind === 'Undefined') return
  if (kind === 'Number') return Number(stored)
  if (kind === 'BigInt') return BigInt(stored as string)
  if (kind === 'Date') return new Date(Number(stored))
  if (kind === 'Blob' || kind === 'File') {
    const [bytes, type, name, lastModified] = stored as FileParts
    return kind === 'File' ? new File([bytes], name!, { type, lastModified }) : new Blob([bytes], { type })
  }
  const contents = Array.isArray(stored) ? stored.map(unpack) : stored
  if (kind === 'Array') return contents
  if (kind === 'FormData') {
    const form = new FormData()
    for (const [name, part] of contents as Pairs) form.append(name, part)
    return form
  }
  if (!CLASSES.test(kind)) throw new TypeError(`a ${kind} cannot be read`)
  return new (globalThis as unknown as Record<string, new (from: unknown) => unknown>)[kind](contents)
}

export interface PackedError {
  name: string
  message: string
  status?: number
  data?: unknown
}

/** Without a response's headers, which may hold a secret. */
export function packError({ name, message, status, data }: PackedError): PackedError {
  const found: Findings = {}
  try {
    const packed = pack(data ?? null, found)
    return { name, message, status, data: found.isInexact || found.hasBytes ? null : packed }
  } catch {
    return { name, message, status }
  }
}

export function unpackError({ name, message, status, data }: PackedError): Error {
  if (status) return new HttpError(message, { status, data: unpack(data), headers: new Headers() })
  const Known = ({ NetworkError, TimeoutError, ParseError, UsageError } as Record<string, new (text: string) => Error>)[
    name
  ]
  return Object.assign(new (Known ?? Error)(message), { name })
}
