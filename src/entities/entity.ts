import { keepsNothing } from '../cache/cache'
import type { Linker } from '../cache/model'
import type { Cache, Entry, Selector } from '../cache/model'
import type { Normalizer } from '../cache/options'
import type { SelfPatching } from '../cache/patch'
import { linkers } from '../cache/stored'
import type { Selectable } from '../cache/target'
import { UsageError } from '../base/errors'
import { canHold, checkEntities, type EntityLayout, type Item, type Layout } from './layout'
import { attach } from './link'
import { storeLoose } from './loose'
import { entriesAbove } from './row'
import { layersOfRow } from './row-layers'
import { tablesOf } from './tables'
import type { Entity, EntityId, EntityOptions, Relations } from './types'

/** A normalizer in stored state: an entity's name, or a wrapper's fields. */
type Outline = string | { [name: string]: Outline }

const MAX_OUTLINE_DEPTH = 8

class Shape implements Layout, Linker {
  readonly kind: Normalizer['kind'] = 'shape'
  private resolved: Map<string, Shape> | undefined

  constructor(private readonly given: Relations | (() => Relations) = {}) {}

  // Not before it is needed, so that a relation can name what is defined later.
  relations(): Map<string, Shape> {
    if (this.resolved) return this.resolved
    const pairs = Object.entries(typeof this.given === 'function' ? this.given() : this.given).map(
      ([name, relation]) => {
        const inner: unknown = typeof relation === 'function' ? relation() : relation
        if (inner instanceof Shape) return [name, inner] as const
        throw new UsageError(
          `The relation "${name}" must be an entity or a shape. For one defined later, write () => it.`,
        )
      },
    )
    return (this.resolved = new Map(pairs))
  }

  outline(depth = 0): Outline {
    const relations = depth < MAX_OUTLINE_DEPTH ? [...this.relations()] : []
    return Object.fromEntries(relations.map(([name, inner]) => [name, inner.outline(depth + 1)]))
  }

  attach(entry: Entry): void {
    attach(entry, this, () => JSON.stringify(this.outline()))
  }

  check(data: unknown, label: string): void {
    checkEntities(data, this, label)
  }

  absorb(cache: Cache, data: unknown, since: number): void {
    if (!keepsNothing(cache)) storeLoose(cache, data, this, 'update', since)
  }
}

class EntityType extends Shape implements EntityLayout {
  override readonly kind = 'entity'
  readonly sort: EntityLayout['sort']
  readonly idOf: (item: Item) => unknown

  constructor(
    readonly name: string,
    { id = 'id', relations, sort }: EntityOptions<Item>,
  ) {
    super(relations)
    this.sort = sort as EntityLayout['sort']
    this.idOf = typeof id === 'function' ? id : (item) => item[id]
  }

  override outline(): Outline {
    return this.name
  }

  byId(id: EntityId): SelfPatching & Selectable {
    return {
      info: { path: this.name, query: {}, page: 0, pages: 1 },
      layersIn: (cache) => {
        const row = tablesOf(cache).live(this, id)
        return row && layersOfRow(tablesOf(cache), row)
      },
      toSelector: (): Selector => ({ find: (cache) => this.entriesShowing(cache, id) }),
    }
  }

  /** With the first loads that may be about to show it, so that an invalidation is not lost on them. */
  private entriesShowing(cache: Cache, id: EntityId): Entry[] {
    const tables = tablesOf(cache)
    const row = tables.live(this, id)
    const entries = row ? entriesAbove(row) : []
    for (const job of tables.jobs) {
      const entry = cache.entries.get(job.call.key)
      if (entry?.load?.job === job && !entry.hasData && canHold(job.call.options.normalize as Shape, this.name))
        entries.push(entry)
    }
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
  throw new UsageError('Expected an entity. Make one with entity(name).')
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
  if (!name || typeof name !== 'string') throw new UsageError("entity needs a name, as in entity('users').")
  const type = new EntityType(name, options as EntityOptions<Item>)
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
