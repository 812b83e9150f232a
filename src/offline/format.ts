// Outbox format 1: a row for each item, under a numbered slot, and one head. Tabs of different releases share these, so
// a field never changes its name or meaning, a new one is optional, and unknown ones are kept.

import { uniqueId } from '../base/clock'
import { isPlain } from '../base/kind'
import type { PackedError } from './packing'
import type { OutboxItem } from './types'

export const FORMAT = 1

/** An item as it is stored. Every later format keeps `format`, `id` and `owner` as they are here. @external */
export interface Row {
  format: number
  id: string
  owner: string
  name: string
  /** Its packed input and options. Without it, the row only keeps the place of an item in some tab's memory. */
  request?: unknown
  /** The idempotency key. */
  key: string
  status: OutboxItem['status']
  attempts: number
  /** How many failures have counted toward `maxAttempts`. */
  strikes: number
  /** When it was first sent under this key. From then on, the server's data may include it. */
  sentAt?: number
  /** Some attempt may have been applied, or still be at work. */
  isUnanswered?: boolean
  /** The server has certainly not applied it, and may remember that under its key. */
  isRefused?: boolean
  /** It got a 401. */
  isPaused?: boolean
  /** The server's `Retry-After`. */
  wait?: [since: number, ms: number]
  error?: PackedError
}

/** Slots from the first number up to, but without, the second. */
export type Range = [from: number, to: number]

/** What became of a temporary id: its real id, packed; `null` if it was delivered without one; `false` if discarded. */
export type Fate = [id: string, realId: unknown, answer?: unknown]

/** How the items ended whose ids are this prefix and a number from `first` to `last`. A tab numbers its ids in turn. */
export type Outcomes = [prefix: string, first: number, last: number, outcome: 'delivered' | 'discarded']

/** The one record that is no item. @external */
export interface Head {
  /** Changes when the storage is wiped. */
  id: string
  /** Counts the writes. */
  revision: number
  /** The slots in use, in order. */
  slots: Range[]
  /** The slots that each of the last writes touched. A tab that is further behind reads them all. */
  log: number[][]
  /** A unique text for each of the last writes. A tab that misses its own knows that it was written over. */
  stamps?: string[]
  /** The last outcomes. The first release records none, but tells of each delivery on the channel. */
  outcomes?: Outcomes[]
  fates: Fate[]
  /** Names each large row, since some storages take a value that they cannot read back. */
  labels?: [slot: number, row: Pick<Row, 'id' | 'owner' | 'name'>][]
  /** For each owner, the token of the leader. */
  senders: [owner: string, token: string][]
  /** A tab without a channel waits for an answer that another will get. */
  hasListener?: boolean
  /** Without a channel, a leader counts here to show that it is alive. */
  beat?: number
}

/** How many outcomes, real ids and other fates the head holds. */
export const REMEMBERED = 200

export function newRow({ id, owner, name }: Pick<Row, 'id' | 'owner' | 'name'>, key: string, request?: unknown): Row {
  return { format: FORMAT, id, owner, name, request, key, status: 'queued', attempts: 0, strikes: 0 }
}

export const newHead = (): Head => ({ id: uniqueId(), revision: 0, slots: [], log: [], fates: [], senders: [] })

export function isHead(value: unknown): value is Head {
  if (!isPlain(value)) return false
  const { revision, slots, log, fates, senders, outcomes = [], labels = [], stamps = [] } = value
  const isTable = (rows: unknown): boolean => Array.isArray(rows) && rows.every(Array.isArray)
  const isRange = ([from, to]: Range): boolean => [from, to].every(Number.isInteger) && to - from < 1e7
  const tables = [slots, log, fates, senders, outcomes, labels, [stamps]]
  return Number.isInteger(revision) && tables.every(isTable) && (slots as Range[]).every(isRange)
}

export function isRow(value: unknown): value is Row {
  if (!isPlain(value) || typeof value.id !== 'string' || typeof value.owner !== 'string') return false
  if (value.format !== FORMAT) return (value.format as number) > FORMAT
  return typeof value.key === 'string' && [value.attempts, value.strikes].every(Number.isInteger)
}

export const slotsIn = (ranges: Range[]): number[] =>
  ranges.flatMap(([from, to]) => Array.from({ length: to - from }, (_, index) => from + index))

export const hasSlot = (ranges: Range[], slot: number): boolean =>
  ranges.some(([from, to]) => slot >= from && slot < to)

export const endOf = (ranges: Range[]): number => ranges[ranges.length - 1]?.[1] ?? 0

/** `slot` must lie past the others. */
export function withSlot(ranges: Range[], slot: number): Range[] {
  const last = ranges[ranges.length - 1]
  return last?.[1] === slot ? [...ranges.slice(0, -1), [last[0], slot + 1]] : [...ranges, [slot, slot + 1]]
}

export function withoutSlot(ranges: Range[], slot: number): Range[] {
  const before = ranges.map(([from, to]): Range => [from, Math.min(to, slot)])
  const after = ranges.map(([from, to]): Range => [Math.max(from, slot + 1), to])
  return [...before, ...after].filter(([from, to]) => from < to)
}

function splitId(id: string): [prefix: string, number: number] {
  const at = id.search(/[1-9]\d{0,8}$|$/)
  return [id.slice(0, at), +id.slice(at)]
}

export function outcomeOf({ outcomes }: Head, id: string): Outcomes[3] | undefined {
  const [prefix, number] = splitId(id)
  return outcomes?.find(([own, first, last]) => own === prefix && number >= first && number <= last)?.[3]
}

/** Adds an outcome, joined with the like ones that it touches. */
export function withOutcome(all: Outcomes[] = [], id: string, outcome: Outcomes[3]): Outcomes[] {
  const [prefix, number] = splitId(id)
  let [first, last] = [number, number]
  const others = all.filter(([own, from, to, ownOutcome]) => {
    if (own !== prefix || ownOutcome !== outcome || from > last + 1 || to < first - 1) return true
    first = Math.min(first, from)
    last = Math.max(last, to)
  })
  return [...others, [prefix, first, last, outcome]]
}

/** Real ids are counted apart, so that a run of discards does not push them out. */
export const lastFates = (fates: Fate[]): Fate[] =>
  [false, true].flatMap((isReal) => fates.filter((fate) => hasRealId(fate) === isReal).slice(-REMEMBERED))

export const hasRealId = (fate: Fate | undefined): fate is Fate => (fate?.[1] ?? false) !== false
