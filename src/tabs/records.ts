// What `persist` asks of a storage that tabs share, whichever format that keeps.

import type { StoredEntry } from '../extend'

/** Work that yields what a storage returns, and is given it back settled. It is synchronous if the storage is. */
export type Steps<Result = void> = Generator<unknown, Result, unknown>

/** @external */
export interface Copy extends StoredEntry {
  /** When the data last changed, if that was after it arrived. Of two copies, the one that changed last stays. */
  changedAt?: number
}

export function timeOf(copy: Copy): number {
  return copy.changedAt ?? copy.at
}

/** Puts `copy`, or nothing, in place of what is stored under `key`, unless that has changed after `time`. */
export interface Change {
  key: string
  time: number
  copy?: Copy
}

/** What a storage is told by `persist`. */
export interface RecordsHost {
  key: string
  version: string | number | undefined
  /** Whether what was stored in a session is from before a later reset. */
  isFormer(session: unknown): boolean
  /** When this tab last used an entry, or 0. */
  usedAt(key: string): number
  warn(problem: unknown): void
}

export interface Records {
  /** Whether a write replaces all entries, so that it must come straight after a read. */
  isWhole?: boolean
  /** Whether a value comes back as it went in. */
  keeps(value: unknown): boolean
  /** The stored copies, less those that `isKnown` picks. */
  read(isKnown: (key: string, time: number) => boolean): Steps<Copy[]>
  /** `isWanted` is asked if the write has had to wait, since the user may have changed. */
  write(changes: Change[], session: number | undefined, isWanted: () => boolean): Steps
  /** Removes everything, in any format, but for what was stored in the session `kept`. */
  clear(kept: number | undefined): Steps
  close?(): void
}

/** A storage for `persist` with a record for each entry, as `indexedDbStorage` makes. */
export interface RecordStorage {
  /** For `persist` only. */
  readonly '~records': unknown
}

/** What `'~records'` is. It gives nothing where the storage does not exist. */
export type OpenRecords = (host: RecordsHost) => Records | undefined
