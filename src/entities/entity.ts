import { UsageError } from '../base/errors'
import { batch, type Cache, type Entry, keepsNothing, type Selectable } from '../extend'
import { linkEntry, type Linker, linkers, type Normalizer, type SelfPatching } from '../extend/entities'
import { checkEntities } from './check'
import { entriesAbove, findStored } from './graph'
import { canHold } from './layout'
import { EntryLink } from './link'
import type { EntityLayout, Fields, Layout } from './model'
import { replayLater, surfaceOf } from './patches'
import { storeLoose, tablesOf } from './tables'
import type { Entity, EntityId, EntityOptions, Relations } from './types'

/** A normalizer in stored state: an entity's name, or a wrapper's fields. */
type Outline = string | { [name: string]: Outline }

const MAX_OUTLINE_DEPTH = 8

function valueOf<Value>(given: Value | (() => Value)): Value {
  return typeof given === 'function' ? (given as () => Value)() : given
}

class Shape implements Layout, Linker {
  readonly kind: Normalizer['kind'] = 'shape'
  private resolved: Map<string, Shape> | undefined

  constructor(private readonly given: Relations | (() => Relations) = {}) {}

  // Not before it is needed, so that a relation can name what is defined later.
  nested(): Map<string, Shape> {
    return (this.resolved ??= new Map(
      Object.entries(valueOf(this.given)).map(([name, relation]) => {
        const inner = valueOf(relation)
        if (inner instanceof Shape) return [name, inner]
        const advice = process.env.NODE_ENV !== 'production' ? ' For one defined later, write () => it.' : ''
        throw new UsageError(`The relation "${name}" must be an entity or a shape.${advice}`)
      }),
    ))
  }

  outline(depth = 0): Outline {
    const relations = depth < MAX_OUTLINE_DEPTH ? [...this.nested()] : []
    return Object.fromEntries(relations.map(([name, inner]) => [name, inner.outline(depth + 1)]))
  }

  /** The first `normalize` that an entry is given is the one it keeps. */
  attach(entry: Entry): void {
    if (entry.link || keepsNothing(entry.cache)) return
    const tables = tablesOf(entry.cache)
    // Asking for the tables links restored entries, and this may be one.
    if (!entry.link) batch(() => linkEntry(entry, new EntryLink(tables, entry, this, JSON.stringify(this.outline()))))
  }

  check(data: unknown, label: string): void {
    checkEntities(data, this, label)
  }

  absorb(cache: Cache, data: unknown, since: number): void {
    if (!keepsNothing(cache)) storeLoose(tablesOf(cache), data, this, { origin: 'result', since })
  }
}

class EntityType extends Shape implements EntityLayout {
  override readonly kind = 'entity'
  readonly sort: EntityLayout['sort']
  readonly idIn: (fields: Fields) => unknown

  constructor(
    readonly name: string,
    { id = 'id', relations, sort }: EntityOptions<Fields>,
  ) {
    super(relations)
    this.sort = sort
    this.idIn = typeof id === 'function' ? id : (fields) => fields[id]
  }

  override outline(): Outline {
    return this.name
  }

  byId(id: EntityId): SelfPatching & Selectable {
    return {
      info: { path: this.name, query: {}, page: 0, pages: 1 },
      surfaceIn: (cache) => {
        const tables = tablesOf(cache)
        const entity = findStored(tables, this, id)
        return entity && surfaceOf(tables, entity)
      },
      replay: (cache, update) => replayLater(tablesOf(cache), this, id, update),
      toSelector: () => ({ find: (cache) => this.entriesShowing(cache, id) }),
    }
  }

  /** With the first loads that may be about to show it, so that an invalidation is not lost on them. */
  private entriesShowing(cache: Cache, id: EntityId): Entry[] {
    const tables = tablesOf(cache)
    const entity = findStored(tables, this, id)
    const entries = entity ? entriesAbove(entity) : []
    for (const { entry } of tables.jobs)
      if (entry?.link && !entry.hasData && canHold((entry.link as EntryLink).layout, this.name)) entries.push(entry)
    return entries
  }
}

const defined = /*#__PURE__*/ new Map<string, EntityType>()

/** The normalizer that an outline stands for, if all its entities have been defined by now. */
function fromOutline(outline: Outline): Shape | undefined {
  if (typeof outline === 'string') return defined.get(outline)
  const pairs = Object.entries(outline).map(([name, inner]) => [name, fromOutline(inner)] as const)
  return pairs.every(([, inner]) => inner) ? new Shape(Object.fromEntries(pairs) as Relations) : undefined
}

export function layoutOf(type: unknown): EntityLayout {
  if (type instanceof EntityType) return type
  throw new UsageError(
    `Expected an entity.${process.env.NODE_ENV !== 'production' ? ' Make one with entity(name).' : ''}`,
  )
}

/**
 * Defines a kind of entity. Its name picks the table, so no two kinds may share one.
 * @example
 * const user = entity<User>('users')
 * const article = entity<Article>('articles', { relations: { author: user } })
 * const { data } = useFetch<Article[]>('/articles', { normalize: article })
 */
export function entity<Value = Record<string, unknown>>(
  name: string,
  options: EntityOptions<Value> = {},
): Entity<Value> {
  if (!name || typeof name !== 'string') throw new UsageError('entity needs a name.')
  const type = new EntityType(name, options as EntityOptions<Fields>)
  defined.set(name, type)
  linkers.find = (id) => fromOutline(JSON.parse(id) as Outline)
  return type as unknown as Entity<Value>
}

/**
 * Reaches into a wrapper that is not an entity itself.
 * @example useFetch('/search', { normalize: shape({ results: article }) })
 */
export function shape(relations: Relations): Normalizer {
  return new Shape(relations)
}
