// The text that `persist` stores: `{ format, version, entries }`.

import { FORMAT, isStoredEntry, type StoredEntry } from '../cache/stored'

export type Version = string | number | undefined

/** `rows` are entries as JSON. With none there is nothing to store. */
export function writeState(rows: string[], version: Version): string | null {
  const head = JSON.stringify({ format: FORMAT, version }).slice(0, -1)
  return rows.length ? `${head},"entries":[${rows.join()}]}` : null
}

export function isNewerFormat(text: string): boolean {
  // It is asked before each write, so what this format wrote is not parsed.
  if (text.startsWith(`{"format":${FORMAT},`)) return false
  try {
    return (JSON.parse(text) as { format: number }).format > FORMAT
  } catch {
    return false
  }
}

/** Throws, with the reason, if the entries must not be restored. */
export function readState(text: string, version: Version): StoredEntry[] {
  const state = JSON.parse(text) as { format?: unknown; version?: unknown; entries?: unknown } | null
  const entries = state?.entries
  if (state?.format !== FORMAT || !Array.isArray(entries) || !entries.every(isStoredEntry))
    throw new Error('it is not our state.')
  if (state.version !== version) throw new Error('it was stored under another version.')
  return entries
}
