// Writes that are addressed to one entity, and the locks that pending patches hold on fields.

import { tick } from '../base/clock'
import { safely, UsageError } from '../base/errors'
import { isPlain } from '../base/kind'
import type { Updater } from '../extend'
import type { Surface, Unlock } from '../extend/entities'
import { checkEntities } from './check'
import { doubt, oldestStart } from './collect'
import { entriesAbove, findStored, isStored, storedAs } from './graph'
import { eachObject } from './layout'
import { isEqual } from './merge'
import type { EntityLayout, Layout, PageLink, StoredEntity, Tables, Write } from './model'
import { applyPatches, baseOf, publish } from './publish'
import type { EntityId } from './types'
import { beforeOf, createWriter, editsOf } from './write'

type EntityWrite = Write & { addressee: StoredEntity }

/** Locks the fields that a patch changes: an answer that overlapped its update may or may not include it. */
export function lockChanges(tables: Tables, root: Layout, from: unknown, patched: unknown): Unlock {
  const before = beforeOf(tables, from, root)
  const unlocks: Unlock[] = []
  eachObject(patched, root, (fields, layout) => {
    if (before.has(fields)) return true
    const entity = storedAs(tables, layout, fields)
    if (!entity) return
    const locks: NonNullable<StoredEntity['fieldLocks']> = (entity.fieldLocks ??= new Map())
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
  if (!isPlain(patched) || String(layout.idIn(patched)) !== String(id)) {
    const advice = process.env.NODE_ENV !== 'production' ? ' To remove it, patch its lists.' : ''
    throw new UsageError(`${label} must return the entity, with the same id.${advice}`)
  }
  checkEntities(patched, layout, label)
}

/** Returns the entities that the data had. */
function commit(tables: Tables, write: EntityWrite, from: unknown, data: unknown, by?: PageLink): Set<StoredEntity> {
  const { layout } = write.addressee
  const writer = createWriter(tables, write, beforeOf(tables, from, layout))
  writer.store(data, layout)
  publish(tables, writer.changed, by, write.origin === 'patch')
  return writer.met
}

/** Changes an entity beneath all its patches. If the updater throws or loses the id, so does this, and nothing changes. */
export function editNow(tables: Tables, write: EntityWrite, update: Updater, by?: PageLink): Set<StoredEntity> {
  applyPatches(tables, write.addressee)
  const from = baseOf(write.addressee)
  const data = update(from) ?? from
  checkPatched(write.addressee, data)
  return commit(tables, write, from, data, by)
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
    commit: (data, since, { origin, from }) =>
      isStored(entity) && commit(tables, { origin, since, addressee: entity }, from, data),
    show(layers) {
      entity.layers = layers
      if (layers) tables.withPatches.add(entity)
      else tables.withPatches.delete(entity)
      publish(tables, [entity])
      if (!layers && !entity.parents.size) doubt(tables, [entity])
    },
  }
}

/** Drops the replays that no job in flight began before. */
export function forgetReplays(tables: Tables): void {
  const { replays } = tables
  while (replays[0]?.at < oldestStart(tables)) tables.forgottenAt = replays.shift()!.at
}

/** Has a write run again over what the reads in flight bring of an entity. */
export function replayLater(tables: Tables, layout: EntityLayout, id: EntityId, update: Updater): void {
  tables.replays.push({ layout, id, update, at: tick() })
  forgetReplays(tables)
}

/** Runs the writes that are newer than some data over the entities that it had, or that an earlier one brings. */
export function replay(tables: Tables, met: Set<StoredEntity>, since: number, by: PageLink): void {
  for (const { layout, id, update, at } of tables.replays) {
    const addressee = at > since && findStored(tables, layout, id)
    if (!addressee || !met.has(addressee)) continue
    safely(() =>
      editNow(tables, { origin: 'again', since: at, addressee }, update, by).forEach((other) => met.add(other)),
    )
  }
}
