// A relation may come as objects in one answer and as ids in another. It is stored as entities if any entry needs them.

import { invalidate } from '../cache/load'
import { tick } from '../base/clock'
import type { Answer } from './answer'
import { type EntityLayout, isBareId, isEntityLayout, type Layout } from './layout'
import { above, Branch, isRow, Ref, type Row, type Skeleton } from './row'
import type { Tables } from './tables'

/** `place` names where a value stands in its kind of entity, as in `articles.comments.commenter`. */
type Replace = (value: Skeleton, layout: EntityLayout, place: string, old: Skeleton) => Skeleton

function mapRelated(value: Skeleton, layout: Layout, place: string, old: Skeleton, replace: Replace): Skeleton {
  if (!(value instanceof Branch)) return isEntityLayout(layout) ? replace(value, layout, place, old) : value
  const olds = old instanceof Branch && !old.isArray ? new Map(old.parts) : undefined
  let parts = value.parts
  value.parts.forEach(([name, part], index) => {
    const inner = value.isArray ? layout : layout.relations().get(name)
    const next = inner && mapRelated(part, inner, value.isArray ? place : `${place}.${name}`, olds?.get(name), replace)
    if (!inner || Object.is(next, part)) return
    if (parts === value.parts) parts = [...parts]
    parts[index] = [name, next]
  })
  return parts === value.parts ? value : new Branch(value.isArray, parts)
}

/** Visits whatever stands where an entity could, in one field of a row. It may return something to stand there. */
export function eachRelated({ layout, fields }: Row, name: string, value: Skeleton, replace: Replace): Skeleton {
  const inner = layout.relations().get(name)
  return inner ? mapRelated(value, inner, `${layout.name}.${name}`, fields.get(name)?.value, replace) : value
}

/** Whether a row is shown with objects in a place. `own` is the answer that is being stored, if it is a read's. */
function needsObjects(row: Row, name: string, place: string, own: Answer | undefined): boolean {
  for (const answer of row.answers)
    if (answer.objectPlaces.has(place) && (answer !== own || own.copies.get(row)!.length > 1)) return true
  if (own) return false
  for (const parent of row.parents) if (!isRow(parent) && parent.hasObjectsAt(place)) return true
  let hadObjects = false
  eachRelated(row, name, row.fields.get(name)?.value, (value, _, other) => {
    hadObjects ||= other === place && value instanceof Ref
    return value
  })
  return hadObjects
}

/** Reloads the entries that need an entity of which only the id has come. It does so once, whatever they answer. */
function askFor(row: Row, place: string): void {
  if (row.missing !== 'unasked') return
  row.missing = 'asked'
  const askedAt = tick()
  // Deferred: the rest of the answer may bring it, and so may a reload that the update asks for.
  void Promise.resolve().then(() => {
    if (!row.missing || row.removedAt || row.table.rows.get(String(row.id)) !== row) return
    for (const root of above([row])) {
      if (isRow(root) || !root.hasObjectsAt(place)) continue
      const { entry } = root
      if (!entry.load || entry.load.job.startedAt < askedAt) invalidate(entry)
    }
  })
}

/** Where ids come from: a read's answer, a write, or a patch that is still pending and so must reload nothing. */
type Source = Answer | 'write' | 'patch'

/** A field's value, with entities in place of its ids wherever they are needed. */
export function resolveIds(tables: Tables, row: Row, name: string, value: Skeleton, source: Source): Skeleton {
  const verdicts = new Map<string, boolean>()
  return eachRelated(row, name, value, (id, layout, place, old) => {
    if (!isBareId(id)) return id
    if (!verdicts.has(place))
      verdicts.set(place, needsObjects(row, name, place, typeof source === 'string' ? undefined : source))
    if (!verdicts.get(place)) return id
    let related = tables.find(layout, id)
    if (!related) {
      related = tables.add(layout, id)
      related.missing = 'unasked'
      related.isLocal = false
    }
    if (!related.missing) return new Ref(related, 0)
    if (source !== 'patch') askFor(related, place)
    // Until it comes, a field keeps the entity that it had, since the app may well not expect `null`.
    return new Ref(related, 0, old instanceof Ref ? (old.row.missing ? old.standIn : old) : undefined)
  })
}
