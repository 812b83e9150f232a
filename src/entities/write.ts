// Stores the entities of one piece of data, and decides field by field whether its values are newer.

import { tick } from '../base/clock'
import { isPlain } from '../base/kind'
import { partOf } from '../base/same'
import { add, find, findStored, isStored, tableOf } from './graph'
import { resolveIds } from './ids'
import { eachObject, mapEntities, mapRelations } from './layout'
import { isEqual, merge } from './merge'
import {
  type EntityLayout,
  type Field,
  type Fields,
  type Layout,
  type Page,
  Ref,
  type Skeleton,
  type StoredEntity,
  type Tables,
  type Write,
} from './model'
import { changesOf } from './publish'
import type { EntityId } from './types'
import { refOf, viewOf } from './views'

/** How many of an entity's latest copies a new one is compared with, so that a repeated one is kept once. */
const RECENT_COPIES = 4

/** The data that an updater was given: each object in it, and under each entity the outermost copy of it. */
export type Before = Map<unknown, Fields>

export function beforeOf(tables: Tables, data: unknown, root: Layout): Before {
  const before: Before = new Map()
  eachObject(data, root, (fields, layout) => {
    const entity = layout.name && findStored(tables, layout as EntityLayout, (layout as EntityLayout).idOf(fields))
    if (entity && !before.has(entity)) before.set(entity, fields)
    before.set(fields, fields)
  })
  return before
}

/** What an updater has changed in an entity. */
export function editsOf(before: Before, entity: StoredEntity, fields: Fields): Fields {
  return changesOf(before.get(entity) ?? viewOf(entity), fields)
}

function hasField(copies: Fields[] | undefined, name: string): boolean {
  return !!copies?.some((copy) => partOf(copy, name) !== undefined)
}

function noteCopy(page: Page, entity: StoredEntity, copy: Fields): void {
  const copies = page.copies.get(entity)
  if (!copies) {
    page.copies.set(entity, [copy])
    entity.sources.add(page)
  } else if (!copies.slice(-RECENT_COPIES).some((other) => isEqual(other, copy))) copies.push(copy)
}

export interface Writer {
  /** The entities that the data had. */
  readonly met: Set<StoredEntity>
  /** Those that now differ. */
  readonly changed: Set<StoredEntity>
  /** `page` is given for a read's answer, and is told what that says. */
  store(data: unknown, layout: Layout, page?: Page): Skeleton
  /** Takes away the fields that an entry's earlier answer had, unless an answer that stands now has them. */
  dropAbsent(entity: StoredEntity, earlier: Fields[] | undefined): void
}

/** `before` is given for an edit, of which only the differences are written. */
export function createWriter(tables: Tables, write: Write, before?: Before): Writer {
  const { origin, since, target } = write
  const isRead = origin === 'read'
  const isAnswer = isRead || origin === 'result'
  const met = new Set<StoredEntity>()
  const changed = new Set<StoredEntity>()
  const refs = new Map<Fields, Ref>()
  let page: Page | undefined

  /** Whether the field's last write is applied again over this data, or this data is such a write itself. */
  const replaysOver = (entity: StoredEntity, { write: last }: Field): boolean =>
    (last.origin === 'replay' || last.origin === 'again') &&
    (last.target === target || (isRead && last.target === entity && since > tables.forgottenAt))

  const timeOf = (entity: StoredEntity, field: Field): number =>
    replaysOver(entity, field) ? field.replayedFrom : field.at

  /** An entry that loses fields reloads. Two repeats do not set each other off, whatever their servers say. */
  const reload = ({ owner }: Page): void => {
    if (!owner.isRepeat || !page?.owner.isRepeat) owner.repeat()
  }

  /** A read that is older than the field changes no value, but adds what only it has. */
  const fillIn = (entity: StoredEntity, name: string, field: Field, older: Skeleton): void => {
    let value = resolveIds(tables, entity, { [name]: field.value })[name]
    if (since > field.replacedAt) value = merge(value, older, [older], () => page?.owner.repeat())
    // The core sees to the read of an entry that was itself patched.
    if (field.write.origin === 'patch' && field.write.target !== target && !isEqual(value, older))
      page?.owner.overlapped()
    if (isEqual(field.value, value)) return
    field.value = value
    changed.add(entity)
  }

  const writeField = (entity: StoredEntity, name: string, value: Skeleton): void => {
    const old = entity.fields.get(name)
    const lock = isAnswer && entity.locks?.get(name)
    const oldTime = old ? timeOf(entity, old) : 0
    if (origin === 'result' ? old && since < old.writtenAt : since < oldTime && (isRead || origin === 'again'))
      return void (isRead && !lock && fillIn(entity, name, old!, value))

    let isSame = old && isEqual(old.value, value)
    if (old && !isSame && isRead && typeof value === 'object') {
      const answers = [...entity.sources].flatMap((source) =>
        source.copies.get(entity)!.map((copy) => [source, partOf(copy, name)] as const),
      )
      const answered = answers.map(([, part]) => part)
      value = merge(value, old.value, answered, (index) => answers[index][0] !== page && reload(answers[index][0]))
      isSame = isEqual(old.value, value)
    }
    if (lock) return void (lock.refused = [value])
    // A read that overlapped an update cannot be trusted over it. An update can be, over any read.
    const at = isRead || origin === 'again' ? since : tick()
    const last = old && old.at > at ? old : { write, at }
    entity.fields.set(name, {
      value: isSame ? old!.value : value,
      write: last.write,
      at: last.at,
      replayedFrom: isRead ? since : oldTime,
      writtenAt: Math.max(old?.writtenAt ?? 0, isRead ? 0 : since),
      replacedAt: Math.max(old?.replacedAt ?? 0, isRead ? 0 : at),
    })
    if (!isSame) changed.add(entity)
  }

  const take = (fields: Fields, layout: EntityLayout): Ref => {
    // A view that is handed back says nothing new. An edit can still put an older one in place of a newer.
    const view = origin !== 'upsert' && refOf(fields, tableOf(tables, layout))
    if (view && (!before?.has(view.entity) || before.has(fields))) {
      if (page && met.add(view.entity)) noteCopy(page, view.entity, fields)
      return view
    }
    const id = layout.idOf(fields) as EntityId
    const found = find(tables, layout, id)
    const isRemoved = found?.state === 'removed'
    // An edit that leaves the last copy of a removed entity where it was does not bring it back.
    if (isRemoved && (found.removedAt > since || before?.has(fields))) return new Ref(found, 0, fields)
    const entity = found && !isRemoved ? found : add(tables, layout, id, true)
    const names = Object.keys(before && isStored(entity) ? editsOf(before, entity, fields) : fields)
    if (!before) entity.isLocal = false
    entity.state = 'stored'
    met.add(entity)
    // Until its depth is known, for a copy that holds itself.
    refs.set(fields, entity.ref)

    // An empty relation counts as a level, so that it shows what is put in it later.
    let depth = +[...layout.relations().keys()].some((name) => name in fields)
    let hasIds = false
    let copy = mapRelations(fields, layout, (value, inner, place) => {
      hasIds ||= typeof value !== 'object'
      if (!isPlain(value)) return value
      const ref = refs.get(value) ?? take(value, inner)
      depth = Math.max(depth, ref.depth + 1)
      page?.objectPlaces.add(place)
      return ref.entity.ref
    })
    if (page) noteCopy(page, entity, copy)
    if (hasIds) copy = resolveIds(tables, entity, Object.fromEntries(names.map((name) => [name, copy[name]])), page)
    // In an answer, `undefined` is a field that a partial copy does not have.
    for (const name of names) if (copy[name] !== undefined || !isAnswer) writeField(entity, name, copy[name])
    if (depth > entity.depth) {
      entity.depth = depth
      changed.add(entity)
    }
    return refs.set(fields, new Ref(entity, depth)).get(fields)!
  }

  return {
    met,
    changed,
    store(data, root, answered) {
      if (answered) refs.clear()
      page = answered
      return mapEntities(data, root, (value, layout) =>
        isPlain(value) ? (refs.get(value) ?? take(value, layout)) : value,
      )
    },
    dropAbsent(entity, earlier) {
      for (const [name, field] of entity.fields) {
        const isAnswered = (source: Page): boolean => hasField(source.copies.get(entity), name)
        if (!(field.isDisowned || hasField(earlier, name))) continue
        const sources = [...entity.sources].filter(isAnswered)
        if (sources.some(({ owner }) => owner === page!.owner)) continue
        field.isDisowned = true
        if (since < field.at || sources.length) continue
        const lock = entity.locks?.get(name)
        if (lock) lock.refused = [undefined]
        else if (entity.fields.delete(name)) changed.add(entity)
      }
    },
  }
}
