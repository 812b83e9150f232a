import type { Normalizer } from '../cache/options'
import type { TypedTarget } from '../cache/patch'

/** `1` and `'1'` name the same entity, and so does `1n`. */
export type EntityId = string | number

/** Where entities are nested. A function lets a relation name an entity that is defined later, or itself. */
export type Relations<Field extends PropertyKey = string> = { [Name in Field]?: Normalizer | (() => Normalizer) }

/** The options of `entity`. */
export interface EntityOptions<Item> {
  /**
   * The field that holds the id, or a function that gives it.
   * @default 'id'
   */
  id?: NoInfer<keyof Item & string> | ((item: Item) => EntityId | bigint)
  /** The fields that hold other entities. */
  relations?: Relations<NoInfer<keyof Item>> | (() => Relations<NoInfer<keyof Item>>)
  /**
   * Orders `ids` and `useEntities`. Lists keep the server's order.
   * @default the order of arrival
   */
  sort?: (one: Item, other: Item) => number
}

/** A kind of entity. As `normalize`, it matches one object or an array of them. */
export interface Entity<Item> extends Normalizer {
  /** Tells an entity from a shape. */
  readonly kind: 'entity'
  /** The name of its table. */
  readonly name: string
  /** One entity, as a target for `patch`, or for `invalidate`, where it means the entries that show it or may be about to. */
  byId(id: EntityId | bigint): TypedTarget<Item>
  /** For the type checker only. */
  readonly '~item'?: Item
}

/** Every stored entity of one kind. */
export interface TableState<Item> {
  /** The ids, in `sort` order. */
  ids: readonly EntityId[]
  /** The entities, by id. */
  entities: Readonly<Record<EntityId, Item | undefined>>
}

/** The entities of a table in order. It is also the table's state, so one can be looked up by id. */
export type EntityList<Item> = readonly Item[] & TableState<Item>

/** Reads and writes the entities of one kind. Every hook that shows one follows. */
export interface Table<Item> {
  /** Gives every stored entity of this kind. */
  get(): TableState<Item>
  /** Adds an entity, or merges into the stored one. */
  upsertOne(item: Partial<Item>): void
  /** Does what `upsertOne` does, for each item. */
  upsertMany(items: readonly Partial<Item>[]): void
  /** Merges into an entity, if it is stored. */
  updateOne(update: { id: EntityId | bigint; changes: Partial<Item> }): void
  /** Removes an entity, from lists too. Another entity's field that held it becomes `null`. An entry of it, wrapped or not, keeps its last copy. */
  removeOne(id: EntityId | bigint): void
}
