// Writes that are addressed to one entity, and the locks that pending patches hold on fields.

import { tick } from '../base/clock'
import { safely, UsageError } from '../base/errors'
import { isPlain } from '../base/kind'
import type { Updater } from '../extend'
import type { Edit, Surface, Unlock } from '../extend/entities'
import { checkEntities } from './check'
import { doubt, oldestStart } from './collect'
import { entriesAbove, findStored, isStored, pagesAbove } from './graph'
import { eachObject } from './layout'
import { isEqual } from './merge'
import type { EntityLayout, Layout, PageOwner, StoredEntity, Tables } from './model'
import { applyPatches, baseOf, publish } from './publish'
import type { EntityId } from './types'
import { beforeOf, createWriter, editsOf } from './write'

/** Locks the fields that a patch changes: an answer that overlapped its update may or may not include it. */
export function lockChanges(tables: Tables, root: Layout, from: unknown, patched: unknown): Unlock {
  const before = beforeOf(tables, from, root)
  const unlocks: Unlock[] = []
  eachObject(patched, root, (fields, layout) => {
    if (before.has(fields)) return true
    const entity = layout.name && findStored(tables, layout as EntityLayout, (layout as EntityLayout).idOf(fields))
    if (!entity) return
    const locks: NonNullable<StoredEntity['locks']> = (entity.locks ??= new Map())
    for (const name of Object.keys(editsOf(before, entity, fields))) {
      const lock = locks.get(name) ?? { count: 0 }
      locks.set(name, lock)
      lock.count++
      unlocks.push((due) => {
        if (--lock.count) return
        locks.delete(name)
        if (lock.refused && !isEqual(entity.fields.get(name)?.value, lock.refused[0]))
          for (const entry of entriesAbove(entity)) due.add(entry)
      })
    }
  })
  return (due) => unlocks.forEach((unlock) => unlock(due))
}

function checkPatched({ layout, id }: StoredEntity, patched: unknown): void {
  const label = `A patch of ${layout.name} ${id}`
  if (!isPlain(patched) || String(layout.idOf(patched)) !== String(id)) {
    const advice = process.env.NODE_ENV !== 'production' ? ' To remove it, patch its lists.' : ''
    throw new UsageError(`${label} must return the entity, with the same id.${advice}`)
  }
  checkEntities(patched, layout, label)
}

/** Tells the entries that show these entities of a plain patch. */
export function notePatch(entities: Iterable<StoredEntity>): void {
  for (const { owner } of pagesAbove(entities)) owner.patched()
}

/** Returns the entities that the data had. */
function commit(
  tables: Tables,
  entity: StoredEntity,
  data: unknown,
  since: number,
  edit: Edit,
  by?: PageOwner,
): Set<StoredEntity> {
  const { origin, from } = edit
  const writer = createWriter(tables, { origin, since, target: entity }, beforeOf(tables, from, entity.layout))
  writer.store(data, entity.layout)
  if (origin === 'patch') notePatch(writer.changed)
  publish(tables, writer.changed, by)
  return writer.met
}

/** Changes an entity beneath all its patches. If the updater throws or loses the id, so does this, and nothing changes. */
export function editNow(
  tables: Tables,
  entity: StoredEntity,
  update: Updater,
  origin: Edit['origin'],
  since: number,
  by?: PageOwner,
): Set<StoredEntity> {
  applyPatches(tables, entity)
  const from = baseOf(entity)
  const data = update(from) ?? from
  checkPatched(entity, data)
  return commit(tables, entity, data, since, { origin, from }, by)
}

/** What the patches of one entity lie on. They show in every entry that shows it. */
export function surfaceOf(tables: Tables, entity: StoredEntity): Surface {
  return {
    layers: entity.layers,
    base: () => applyPatches(tables, entity) && baseOf(entity),
    lock(change) {
      const [from, patched] = change()
      checkPatched(entity, patched)
      return lockChanges(tables, entity.layout, from, patched)
    },
    commit: (data, since, edit) => isStored(entity) && commit(tables, entity, data, since, edit),
    show(layers) {
      entity.layers = layers
      if (layers) tables.patched.add(entity)
      else tables.patched.delete(entity)
      publish(tables, [entity])
      if (!layers && !entity.parents.size) doubt(tables, [entity])
    },
  }
}

/** Drops the replays that no job in flight began before. */
export function forgetReplays(tables: Tables): void {
  const { replays } = tables
  const oldest = oldestStart(tables)
  const needed = replays.findIndex(({ at }) => at > oldest)
  tables.forgottenAt = replays.splice(0, needed < 0 ? Infinity : needed).pop()?.at ?? tables.forgottenAt
}

/** Has a write run again over what the reads in flight bring of an entity. */
export function replayLater(tables: Tables, layout: EntityLayout, id: EntityId, update: Updater): void {
  tables.replays.push({ layout, id, update, at: tick() })
  forgetReplays(tables)
}

/** Runs the writes that are newer than some data over the entities that it had, or that an earlier one brings. */
export function replay(tables: Tables, met: Set<StoredEntity>, since: number, by: PageOwner): void {
  for (const { layout, id, update, at } of tables.replays) {
    const entity = findStored(tables, layout, id)
    if (at > since && entity && met.has(entity))
      safely(() => editNow(tables, entity, update, 'again', at, by).forEach((other) => met.add(other)))
  }
}
