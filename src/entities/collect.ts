// Drops the entities that nothing leads to. It looks upward from an entity, so cycles go too and the cost stays local.

import { inBackground } from '../base/timer'
import { type Weak, weak } from '../base/weak'
import { tell } from '../extend'
import { DEFAULT_GC_TIME } from '../extend/entities'
import { adopt, isPage } from './graph'
import type { Parent, StoredEntity, Tables } from './model'

/** How long a removal that is still needed waits before it is looked at again. */
const RECHECK_TIME = 1000

/** When the oldest job that may still bring entities began. */
export function oldestStart({ jobs }: Tables): number {
  const [oldest] = jobs
  return oldest?.startedAt ?? Infinity
}

function isRead({ table: { readers }, id, isLocal, state }: StoredEntity): boolean {
  return state !== 'removed' && (readers.has(String(id)) || (!isLocal && readers.has(undefined)))
}

/** Depth first, so that an entity with very many parents is settled by the first that is needed. */
function isNeeded(tables: Tables, start: StoredEntity, visited: Set<StoredEntity>): boolean {
  const stack: Iterator<Parent, undefined>[] = [[start].values()]
  while (stack.length) {
    const next = stack[stack.length - 1].next().value
    if (!next) stack.pop()
    else if (isPage(next) || next.layers || tables.doubted.has(next) || isRead(next)) return true
    else if (!visited.has(next)) {
      visited.add(next)
      stack.push(next.parents.values())
    }
  }
  return false
}

export function collect(tables: Tables, entities: StoredEntity[]): void {
  const candidates = new Set(entities)
  for (const candidate of candidates) {
    candidates.delete(candidate)
    const visited = new Set<StoredEntity>()
    if (isNeeded(tables, candidate, visited)) continue
    for (const entity of visited) {
      const { table, id } = entity
      if (table.members.get(String(id)) === entity) table.members.delete(String(id))
      if (entity.state !== 'removed') entity.state = 'collected'
      table.version++
      // With no hook to ask for a new listing, the last one would keep its entities for ever.
      if (!table.readers.has(undefined)) table.listings = undefined
      table.readers.get(undefined)?.forEach(tell)
      for (const child of adopt(entity)) if (!visited.has(child)) candidates.add(child)
    }
  }
}

function plan(tables: Tables): void {
  // First, since a `Map` steps over every deleted key to find its first.
  if (tables.sweep !== undefined || !tables.doubted.size) return
  const [first] = tables.doubted.values()
  tables.sweep = inBackground(sweep.bind(undefined, weak(tables)), first - Date.now())
}

function sweep(ref: Weak<Tables>): void {
  const tables = ref.deref()
  if (!tables) return
  const now = Date.now()
  const due: StoredEntity[] = []
  for (const [entity, until] of tables.doubted) {
    if (until > now) break
    tables.doubted.delete(entity)
    // An answer that may bring a removed entity back is still to come.
    if (oldestStart(tables) < entity.removedAt) tables.doubted.set(entity, now + RECHECK_TIME)
    else due.push(entity)
  }
  tables.sweep = undefined
  collect(tables, due)
  plan(tables)
}

/** Looks at these entities again after `gcTime`. One that only a patch had made goes at once. */
export function doubt(tables: Tables, entities: Iterable<StoredEntity>): void {
  const until = Date.now() + (tables.cache.config.gcTime ?? DEFAULT_GC_TIME)
  const local: StoredEntity[] = []
  for (const entity of entities) {
    tables.doubted.delete(entity)
    if (entity.isLocal && !isRead(entity)) local.push(entity)
    else tables.doubted.set(entity, until)
  }
  collect(tables, local)
  plan(tables)
}
