// Values as they are stored: JSON in which each array is `[kind, contents]`. This is part of the stored format.

import { HttpError, NetworkError, ParseError, safely, TimeoutError, UsageError } from '../base/errors'
import { deeper, isPlain, kindOf } from '../base/kind'
import { pairsOf } from '../base/pairs'

type FileParts = [bytes: Blob | ArrayBuffer, type: string, name?: string, lastModified?: number]

/** What `pack` met. */
export interface Findings {
  /** Something is held as it is, which no storage can do. */
  isInexact?: boolean
  hasBytes?: boolean
  /** How many characters its strings have, with one more for each value. */
  size?: number
  /** Blobs, whose bytes must be read before they are stored. */
  files?: FileParts[]
}

/** A snapshot of a value, which later changes to it do not reach. */
export function pack(value: unknown, found: Findings = {}, depth = 0): unknown {
  found.size = (found.size ?? 0) + (typeof value === 'string' ? value.length : 0) + 1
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

/** Whether some storage might take it and then fail to read it. Android's AsyncStorage does so past 2 MB. */
export const isLarge = ({ size = 0, hasBytes }: Findings): boolean => hasBytes || size > 50_000

/** Gives `null` for what is not safe to store beside something more important. */
export function packSmall(value: unknown): unknown {
  const found: Findings = {}
  try {
    const packed = pack(value, found)
    return found.isInexact || isLarge(found) ? null : packed
  } catch {
    return null
  }
}

/** A stored `File` would only point at the disk, where it can change or go. */
export async function readFiles(files: FileParts[]): Promise<void> {
  for (const parts of files.splice(0)) parts[0] = await (parts[0] as Blob).arrayBuffer()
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
  if (kind === 'FormData')
    return (contents as [string, string][]).reduce((form, pair) => (form.append(...pair), form), new FormData())
  if (!CLASSES.test(kind)) throw new TypeError(`a ${kind} cannot be read`)
  return new (globalThis as unknown as Record<string, new (from: unknown) => unknown>)[kind](contents)
}

/** @external */
export interface PackedError {
  name: string
  message: string
  status?: number
  data?: unknown
}

/** The errors that were thrown in this tab, and those that have been unpacked. */
export const thrownHere = /*#__PURE__*/ new WeakMap<PackedError, Error>()
const unpacked = /*#__PURE__*/ new WeakMap<PackedError, Error>()

/** Without a response's headers, which may hold a secret. */
export function packError(error: Error): PackedError {
  const { name, message, status, data } = error as PackedError
  const packed = { name, message, status, data: packSmall(data ?? null) }
  thrownHere.set(packed, error)
  return packed
}

function rebuildError({ name, message, status, data }: PackedError): Error {
  if (status) return new HttpError(message, { status, data: safely(() => unpack(data)), headers: new Headers() })
  const known: Record<string, new (text: string) => Error> = { NetworkError, TimeoutError, ParseError, UsageError }
  return Object.assign(new (known[name] ?? Error)(message), { name })
}

/** It gives the same error each time. */
export function unpackError(packed: PackedError): Error {
  if (!unpacked.has(packed)) unpacked.set(packed, thrownHere.get(packed) ?? rebuildError(packed))
  return unpacked.get(packed)!
}
