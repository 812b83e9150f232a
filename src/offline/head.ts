// The one stored record that is no item. Its fields are the same in every format, and unknown ones are kept.

import { uniqueId } from '../base/clock'
import { isPlain } from '../base/kind'
import { FORMAT, type Row } from './item'
import type { Read } from './shelf'

/** Slots from the first number up to, but without, the second. */
export type Range = [from: number, to: number]

/** How an item ended: its real id, packed; `null` if it was delivered without one; `false` if it was discarded. */
export type Fate = [id: string, realId: unknown, answer?: unknown]

export interface Head {
  /** Changes when the storage is wiped, so that nobody takes that for delivery. */
  id: string
  /** Counts the writes. */
  revision: number
  /** The slots in use, in order. */
  slots: Range[]
  /** The slots that each of the last writes touched. A tab that is further behind reads them all. */
  log: number[][]
  /** The last items that were discarded, or that others may refer to. Any other that has gone was delivered. */
  fates: Fate[]
  /** For each owner, the token of the tab that may send. */
  senders: [owner: string, token: string][]
  /** A tab without a channel waits for an answer that another will get. */
  hasListener?: boolean
  /** Without a channel, a sender counts here to show that it is alive. */
  beat?: number
}

export function newHead(slots: Range[] = []): Head {
  return { id: uniqueId(), revision: 0, slots, log: [], fates: [], senders: [] }
}

export function isHead(value: unknown): value is Head {
  const isTable = (rows: unknown): boolean => Array.isArray(rows) && rows.every(Array.isArray)
  return (
    isPlain(value) &&
    Number.isInteger(value.revision) &&
    [value.slots, value.log, value.fates, value.senders].every(isTable) &&
    (value.slots as Range[]).every(([from, to]) => Number.isInteger(from) && Number.isInteger(to) && to - from < 1e7)
  )
}

export function isRow(value: unknown): value is Row {
  if (!isPlain(value) || typeof value.id !== 'string' || typeof value.owner !== 'string') return false
  if (value.format !== FORMAT) return (value.format as number) > FORMAT
  return typeof value.key === 'string' && Number.isInteger(value.attempts) && Number.isInteger(value.strikes)
}

export function slotsIn(ranges: Range[]): number[] {
  return ranges.flatMap(([from, to]) => Array.from({ length: to - from }, (_, index) => from + index))
}

export function endOf(ranges: Range[]): number {
  return ranges[ranges.length - 1]?.[1] ?? 0
}

/** `slot` must lie past the others. */
export function withSlot(ranges: Range[], slot: number): Range[] {
  const last = ranges[ranges.length - 1]
  return last?.[1] === slot ? [...ranges.slice(0, -1), [last[0], slot + 1]] : [...ranges, [slot, slot + 1]]
}

export function withoutSlot(ranges: Range[], slot: number): Range[] {
  return ranges
    .flatMap<Range>(([from, to]) => [
      [from, Math.min(to, slot)],
      [Math.max(from, slot + 1), to],
    ])
    .filter(([from, to]) => from < to)
}

/** A head for whatever rows there are. A storage of text cannot list its keys, so it looks until `gap` in a row are empty. */
export async function rebuildHead(read: Read, gap: number): Promise<Head> {
  let slots: Range[] = []
  for (let from = 0; from < endOf(slots) + gap; from += gap) {
    const values = await Promise.all(slotsIn([[from, from + gap]]).map(read))
    values.forEach((value, index) => isRow(value) && (slots = withSlot(slots, from + index)))
  }
  return newHead(slots)
}
