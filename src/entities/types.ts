import type { Normalizer, TypedTarget } from '../extend/entities'

/** `1` and `'1'` name the same entity, and so does `1n`. */
export type EntityId = string | number

/** Where entities are nested. A function lets a relation name an entity that is defined later, or itself. */
export type Relations<Field extends PropertyKey = string> = { [Name in Field]?: Normalizer | (() => Normalizer) }

/** The options of `entity`. */
export interface EntityOptions<Value> {
  /**
   * The field that holds the id, or a function that gives it.
   * @default 'id'
   */
  id?: NoInfer<keyof Value & string> | ((item: Value) => EntityId | bigint)
  /** The fields that hold other entities. */
  relations?: Relations<NoInfer<keyof Value>> | (() => Relations<NoInfer<keyof Value>>)
  /**
   * Orders `ids` and `useEntities`. Lists keep the server's order.
   * @default the order of arrival
   */
  sort?: (one: Value, other: Value) => number
}

/** A kind of entity. As `normalize`, it matches one object or an array of them. */
export interface Entity<Value> extends Normalizer {
  /** Tells an entity from a shape. */
  readonly kind: 'entity'
  /** The name of its table. */
  readonly name: string
  /** One entity, as a target for `patch`, or for `invalidate`, where it means the entries that show it or may be about to. */
  byId(id: EntityId | bigint): TypedTarget<Value>
  /** For the type checker only. */
  readonly '~item'?: Value
}

/** Every stored entity of one kind. */
export interface TableState<Value> {
  /** The ids, in `sort` order. */
  ids: readonly EntityId[]
  /** The entities, by id. */
  entities: Readonly<Record<EntityId, Value | undefined>>
}

/** The entities of a table in order. It is also the table's state, so one can be looked up by id. */
export type EntityList<Value> = readonly Value[] & TableState<Value>

/** Reads and writes the entities of one kind. Every hook that shows one follows. */
export interface Table<Value> {
  /** Gives every stored entity of this kind. */
  get(): TableState<Value>
  /** Adds an entity, or merges into the stored one. */
  upsertOne(item: Partial<Value>): void
  /** Does what `upsertOne` does, for each item. */
  upsertMany(items: readonly Partial<Value>[]): void
  /** Merges into an entity, if it is stored. */
  updateOne(update: { id: EntityId | bigint; changes: Partial<Value> }): void
  /** Removes an entity, from lists too. Another entity's field that held it becomes `null`. An entry of it, wrapped or not, keeps its last copy. */
  removeOne(id: EntityId | bigint): void
}
