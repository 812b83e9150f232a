// The state of the entity tables.

import type { Layers } from '../cache/layers'
import type { Entry } from '../cache/model'
import type { Answer } from './answer'
import type { EntityLayout, Item, Layout } from './layout'
import type { EntityId, EntityList, TableState } from './types'

/** Stands where an entity stood. `depth` is how many levels of relations that copy had. */
export class Ref {
  constructor(
    readonly row: Row,
    readonly depth: number,
    /** What to show while the row is missing, or once it is removed. */
    readonly standIn?: Skeleton,
  ) {}
}

/** An array or a wrapper that may hold refs. */
export class Branch {
  constructor(
    readonly isArray: boolean,
    readonly parts: [name: string, value: Skeleton][],
  ) {}
}

/** Data with its entities taken out: a `Ref`, a `Branch`, or any value that holds none. */
export type Skeleton = unknown

export interface Field {
  value: Skeleton
  /** A read that began before this time has an older value. */
  readGuard: number
  /** An update that began before this time has an older value. */
  writeGuard: number
  /** When an update or the app last set it. A read that began before then adds nothing to it. */
  writtenAt: number
  /** An answer dropped it, and it stayed for another's sake. It goes with the first read after which none has it. */
  isDisowned: boolean
}

/** The data of one entry, as far as the tables are concerned. */
export interface Root {
  entry: Entry
  layout: Layout
  children: Set<Row>
  /** Rebuilds the entry's data from the tables, in which only these rows differ. */
  rebuild(changed: Set<Row | Root>): void
  /** Whether the entry's own answer had objects in this place. */
  hasObjectsAt(place: string): boolean
  /** Lets go of its rows, since the entry is gone. */
  release(): void
}

/** One stored entity. */
export interface Row {
  table: Rows
  layout: EntityLayout
  id: EntityId
  fields: Map<string, Field>
  parents: Set<Row | Root>
  children: Set<Row>
  /** The answers of the entries that brought it. */
  answers: Set<Answer>
  /** Set while only its id is known. It says whether the entries that need it have been reloaded. */
  missing: 'unasked' | 'asked' | undefined
  /** The deepest copy so far. */
  depth: number
  /** Grows when this row or any below it changes. */
  version: number
  views: Map<number | string, { version: number; item: Item }>
  /** How many levels of rows lie below it: `Infinity` over a cycle. Unset when that must be worked out again. */
  height: number | undefined
  /** Made by a patch and never seen from the server, as a row with a temporary id is. */
  isLocal: boolean
  /** When it was removed, on the logical clock. It stays for a while, so that an older answer cannot bring it back. */
  removedAt: number
  layers?: Layers
  /** The fields as its pending patches have them. */
  overlay?: Map<string, Skeleton>
  /** The fields that pending patches change, with how many do and the last answer that was kept out. */
  locks?: Map<string, { count: number; refused?: { value: Skeleton } }>
}

/** The rows of one kind of entity. */
export interface Rows {
  rows: Map<string, Row>
  /** The hooks that read one id. Those that read the whole table are under `undefined`. */
  readers: Map<string | undefined, Set<() => void>>
  version: number
  listings?: WeakMap<EntityLayout, Listing>
}

/** A table's contents at one version. */
export interface Listing {
  version: number
  list: EntityList<unknown>
  state: TableState<unknown>
}

export function isRow(parent: Row | Root): parent is Row {
  return 'fields' in parent
}

/** Whether a row is in its table, and neither removed nor missing. */
export function isLive(row: Row | undefined): row is Row {
  return !!row && !row.removedAt && !row.missing && row.table.rows.get(String(row.id)) === row
}

export function rowsIn(skeleton: Skeleton, found = new Set<Row>()): Set<Row> {
  if (skeleton instanceof Ref) found.add(skeleton.row)
  if (skeleton instanceof Ref && skeleton.row.missing) rowsIn(skeleton.standIn, found)
  if (skeleton instanceof Branch) for (const [, part] of skeleton.parts) rowsIn(part, found)
  return found
}

/** The given rows, with every row and entry that shows one of them. */
export function above(rows: Iterable<Row>): Set<Row | Root> {
  const found = new Set<Row | Root>(rows)
  for (const item of found) if (isRow(item)) for (const parent of item.parents) found.add(parent)
  return found
}

export function entriesAbove(row: Row): Entry[] {
  return [...above([row])].flatMap((item) => (isRow(item) ? [] : item.entry))
}
