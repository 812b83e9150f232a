// The state of the entity tables.

import type { Cache, Entry, Job, Updater } from '../extend'
import type { Edit, Overlay } from '../extend/entities'
import type { Timer } from '../base/timer'
import type { EntityId, EntityList, TableState } from './types'

/** An entity as an object: as it came, or as hooks show it. */
export type Fields = Record<string, unknown>

/** Says where the entities are in some data: an entity, or a wrapper around some. */
export interface Layout {
  /** Unset for a wrapper. */
  readonly name?: string
  nested(): Map<string, Layout>
}

export interface EntityLayout extends Layout {
  readonly name: string
  readonly sort?: (one: Fields, other: Fields) => number
  idIn(fields: Fields): unknown
}

/** Stands where an entity stood. */
export class Ref {
  constructor(
    readonly referent: StoredEntity,
    /** How many levels of relations that copy had. */
    readonly depth = 0,
    /** What to show while the entity is missing, or once it is removed. */
    readonly standIn?: Skeleton,
  ) {}
}

/** Data with a `Ref` in place of each entity. */
export type Skeleton = unknown

/** Where an answer had ids in place of entities. Its entry shows ids there, whatever another answer brings. */
export interface Form {
  /** The same for equal forms. */
  key: string
  /** Unset where the ids are. */
  nested?: Map<string, Form>
}

/** Who stores data, and how new it is. */
export interface Write {
  /** A read's answer, an update's answer, an upsert, or a change that was made to data as it was shown. */
  origin: 'read' | 'result' | 'upsert' | Edit['origin']
  /** When the work that brought the data began, on the logical clock. */
  since: number
  /** The key of the entry, or the entity, that it was addressed to. */
  addressee?: string | StoredEntity
}

/** One field of an entity. Its times are on the logical clock. */
export interface Field {
  value: Skeleton
  /** The write that `at` is the time of. */
  lastWrite: Write
  /** A read that began before this time has an older value. */
  at: number
  /** The same for a read over which `write` is replayed, which may be older than that write. */
  replayedFrom: number
  /** An update that began before this time has an older value. */
  writtenAt: number
  /** A read that began before this time adds nothing to the value, since it was replaced whole. */
  replacedAt: number
  /** An answer dropped it, and it stayed for another's sake. It goes with the first read after which none has it. */
  isDisowned?: boolean
}

/** An entity's objects, by depth and form. */
export type Views = Map<number | string, { version: number; fields: Fields }>

export interface StoredEntity {
  readonly table: EntityTable
  readonly layout: EntityLayout
  readonly id: EntityId
  /** What fields of other entities hold. There is one, so that equal relations compare as equal. */
  ref: Ref
  readonly fields: Map<string, Field>
  readonly parents: Set<Parent>
  refersTo: Set<StoredEntity>
  /** The pages whose own answers had a copy of it. */
  readonly sources: Set<Page>
  /** `unknown` and `asked` have only an id. `asked` says that the entries that need the rest have been reloaded. */
  state: 'unknown' | 'asked' | 'stored' | 'removed' | 'collected'
  /** Made by a patch and never seen from the server, as an entity with a temporary id is. */
  isLocal: boolean
  /** On the logical clock. It stays in its table for a while, so that an older answer cannot bring it back. */
  removedAt: number
  /** Of the deepest copy so far. */
  depth: number
  /** Grows when it changes, or any entity below it. */
  version: number
  readonly views: Views
  /** Its uncut view, while that is up to date. It saves a long list a look-up for each entity. */
  view: Fields | undefined
  /** How many levels of entities lie below it: `Infinity` over a cycle. Unset when that must be worked out again. */
  levelsBelow: number | undefined
  /** Its last view without its own pending patches. */
  base?: Fields
  layers?: Overlay
  /** The fields that its pending patches change, as they have them. */
  overlay?: Fields
  /** The fields that answers must not change, with how many patches say so and the last value that was kept out. */
  fieldLocks?: Map<string, { count: number; refused?: [Skeleton] }>
}

/** An entry's data, or one page of it. */
export interface Page {
  readonly link: PageLink
  skeleton: Skeleton
  /** The skeleton as it was last expanded. */
  data: unknown
  isOutdated: boolean
  refersTo: Set<StoredEntity>
  /** Each entity as the page's own answer had it. No other read may take any of that away. */
  readonly copies: Map<StoredEntity, Fields[]>
  /** The relations that came as objects in that answer, such as `articles.comments.commenter`. */
  readonly objectPlaces: Set<string>
  idForm?: Form
}

/** An entry, as far as the tables are concerned. */
export interface PageLink {
  readonly entry: Entry
  /**
   * Reloads it, because its data lacks something that its server sends: an unknown entity, a value that a plain patch
   * kept out, or else fields that a shorter copy took away.
   */
  repeat(cause?: StoredEntity | 'patch'): void
  /** Its last answer came from `repeat`. */
  readonly isRepeat: boolean
}

export type Parent = StoredEntity | Page

/** The entities of one kind. */
export interface EntityTable {
  readonly members: Map<string, StoredEntity>
  /** The hooks that read one id. Those that read the whole table are under `undefined`. */
  readonly readers: Map<string | undefined, Set<() => void>>
  version: number
  listings?: WeakMap<EntityLayout, Listing>
}

/** A table's contents at one version. */
export interface Listing {
  version: number
  list: EntityList<unknown>
  state: TableState<unknown>
}

/** A write to one entity that is applied again over the reads that were in flight. */
export interface Replay {
  layout: EntityLayout
  id: EntityId
  update: Updater
  at: number
}

/** Every entity of one cache. */
export interface Tables {
  readonly cache: Pick<Cache, 'config'>
  readonly byName: Map<string, EntityTable>
  /** The running jobs whose answers will be normalized, oldest first. */
  readonly jobs: Set<Job>
  /** The entities that have pending patches. */
  readonly withPatches: Set<StoredEntity>
  /** The entities whose `overlay` must be worked out again before anything is shown. */
  readonly unapplied: Set<StoredEntity>
  /** Oldest first. */
  readonly replays: Replay[]
  /** The time of the last replay that was dropped. A read that began before it can no longer be replayed over. */
  forgottenAt: number
  /** Entities that may be unused, each with the time until which it is kept anyway. Earliest first. */
  readonly doubted: Map<StoredEntity, number>
  sweep?: Timer
  /** How many changes this tick has had. */
  changeCount: number
  /** The entries and hooks that have yet to hear of them. */
  readonly untold: Set<Entry | (() => void)>
  /** The `linkers.find` that restored entries were last offered to. */
  lastFind?: unknown
}
