// Stores the entities of one piece of data, and decides field by field whether its values are newer.

import { tick } from '../base/clock'
import { isPlain } from '../base/kind'
import { partOf } from '../base/same'
import { add, find, isStored, storedAs, tableOf } from './graph'
import { resolveIds } from './ids'
import { eachObject, mapEntities, mapRelations } from './layout'
import { isEqual, merge } from './merge'
import { Ref } from './model'
import type { EntityLayout, Field, Fields, Layout, Page, Skeleton, StoredEntity, Tables, Write } from './model'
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
    const entity = storedAs(tables, layout, fields)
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
  const { origin, since, addressee } = write
  const isRead = origin === 'read'
  const isAnswer = isRead || origin === 'result'
  const met = new Set<StoredEntity>()
  const changed = new Set<StoredEntity>()
  const refs = new Map<Fields, Ref>()
  let page: Page | undefined

  /** Data from before this time is kept out of a field. A write that will run again over it does not count. */
  const timeOf = (entity: StoredEntity, { lastWrite: last, at, replayedFrom }: Field): number =>
    (last.origin === 'replay' || last.origin === 'again') &&
    (last.addressee === addressee || (isRead && last.addressee === entity && since > tables.forgottenAt))
      ? replayedFrom
      : at

  /** An entry that loses fields reloads. Two repeats do not set each other off, whatever their servers say. */
  const reload = (other: Page): unknown =>
    other !== page && !(other.link.isRepeat && page?.link.isRepeat) && other.link.repeat()

  /** A read that is older than the field changes no value, but adds what only it has. */
  const fillIn = (entity: StoredEntity, name: string, field: Field, older: Skeleton): void => {
    let value = resolveIds(tables, entity, { [name]: field.value })[name]
    if (since > field.replacedAt) value = merge(value, older, [older], () => page?.link.repeat())
    // The core sees to the read of an entry that was itself patched.
    if (field.lastWrite.origin === 'patch' && field.lastWrite.addressee !== addressee && !isEqual(value, older))
      page?.link.repeat('patch')
    if (isEqual(field.value, value)) return
    field.value = value
    changed.add(entity)
  }

  const writeField = (entity: StoredEntity, name: string, value: Skeleton): void => {
    const old = entity.fields.get(name)
    const lock = isAnswer && entity.fieldLocks?.get(name)
    const oldTime = old ? timeOf(entity, old) : 0
    if (origin === 'result' ? old && since < old.writtenAt : since < oldTime && (isRead || origin === 'again'))
      return void (isRead && !lock && fillIn(entity, name, old!, value))

    let isSame = old && isEqual(old.value, value)
    if (old && !isSame && isRead && typeof value === 'object') {
      const answers = [...entity.sources].flatMap((source) =>
        source.copies.get(entity)!.map((copy) => [source, partOf(copy, name)] as const),
      )
      const answered = answers.map(([, part]) => part)
      value = merge(value, old.value, answered, (index) => reload(answers[index][0]))
      isSame = isEqual(old.value, value)
    }
    if (lock) return void (lock.refused = [value])
    // A read that overlapped an update cannot be trusted over it. An update can be, over any read.
    const at = isRead || origin === 'again' ? since : tick()
    const last = old && old.at > at ? old : { lastWrite: write, at }
    entity.fields.set(name, {
      value: isSame ? old!.value : value,
      lastWrite: last.lastWrite,
      at: last.at,
      replayedFrom: isRead ? since : oldTime,
      writtenAt: Math.max(old?.writtenAt ?? 0, isRead ? 0 : since),
      replacedAt: Math.max(old?.replacedAt ?? 0, isRead ? 0 : at),
    })
    if (!isSame) changed.add(entity)
  }

  const take = (fields: Fields, layout: EntityLayout): Ref => {
    if (refs.has(fields)) return refs.get(fields)!
    // A view that is handed back says nothing new. An edit can still put an older one in place of a newer.
    const view = origin !== 'upsert' && refOf(fields, tableOf(tables, layout))
    if (view && (!before?.has(view.referent) || before.has(fields))) {
      if (page && met.add(view.referent)) noteCopy(page, view.referent, fields)
      return view
    }
    const id = layout.idIn(fields) as EntityId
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
    let depth = +[...layout.nested().keys()].some((name) => name in fields)
    let hasIds = false
    let copy = mapRelations(fields, layout, (value, inner, place) => {
      hasIds ||= typeof value !== 'object'
      if (!isPlain(value)) return value
      const ref = take(value, inner)
      depth = Math.max(depth, ref.depth + 1)
      page?.objectPlaces.add(place)
      return ref.referent.ref
    })
    if (page) noteCopy(page, entity, copy)
    if (hasIds) copy = resolveIds(tables, entity, Object.fromEntries(names.map((name) => [name, copy[name]])), page)
    // In an answer, `undefined` is a field that a partial copy does not have.
    for (const name of names) if (copy[name] !== undefined || !isAnswer) writeField(entity, name, copy[name])
    if (depth > entity.depth && changed.add(entity)) entity.depth = depth
    return refs.set(fields, new Ref(entity, depth)).get(fields)!
  }

  return {
    met,
    changed,
    store(data, root, answered) {
      if (answered) refs.clear()
      page = answered
      return mapEntities(data, root, (value, layout) => (isPlain(value) ? take(value, layout) : value))
    },
    dropAbsent(entity, earlier) {
      for (const [name, field] of entity.fields) {
        if (hasField(page!.copies.get(entity), name) || !(field.isDisowned || hasField(earlier, name))) continue
        const sources = [...entity.sources].filter(({ copies }) => hasField(copies.get(entity), name))
        if (sources.some(({ link }) => link === page!.link)) continue
        field.isDisowned = true
        if (since < field.at || sources.length) continue
        const lock = entity.fieldLocks?.get(name)
        if (lock) lock.refused = [undefined]
        else if (entity.fields.delete(name)) changed.add(entity)
      }
    },
  }
}
