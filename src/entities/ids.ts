// A relation may come as objects in one answer and as ids in another. It is stored as entities if any entry needs them.

import { isPlain } from '../base/kind'
import { partOf } from '../base/same'
import { add, find, isMissing, isPage, pagesAbove } from './graph'
import { isBareId, mapRelations, type Replace } from './layout'
import { type Fields, type Form, type Layout, type Page, Ref, type StoredEntity, type Tables } from './model'

/** The form that these values share, or nothing if they have no relation that is ids throughout. */
export function formOf(values: unknown[], layout: Layout, seen = new Set<unknown>()): Form | undefined {
  const all = values.flat(Infinity)
  if (!all.some(isPlain)) return layout.name && all.some(isBareId) ? { key: '' } : undefined
  const objects = all.filter((value) => isPlain(value) && !seen.has(value) && seen.add(value))
  const nested = new Map<string, Form>()
  let key = ''
  for (const [name, inner] of layout.nested()) {
    const parts = objects.map((object) => partOf(object, name))
    const form = formOf(parts, inner, seen)
    if (!form) continue
    nested.set(name, form)
    key += `(${name}${form.key})`
  }
  if (key) return { key, nested }
}

/** The fields as they are stored, without pending patches. */
function skeletonOf({ fields }: StoredEntity): Fields {
  return Object.fromEntries(Array.from(fields, ([name, { value }]) => [name, value]))
}

/** Whether an entity is shown with objects in a place. `own` is the page whose answer is being stored, if any. */
function needsObjects(entity: StoredEntity, place: string, own: Page | undefined): boolean {
  const hasObjects = (page: Page): boolean => page.objectPlaces.has(place)
  for (const page of entity.sources)
    if (hasObjects(page) && (page !== own || own.copies.get(entity)!.length > 1)) return true
  if (own) return false
  let isNeeded = [...entity.parents].filter(isPage).some(hasObjects)
  mapRelations(skeletonOf(entity), entity.layout, (old, _, at) => (isNeeded ||= at === place && old instanceof Ref))
  return isNeeded
}

/**
 * An entity's fields, with entities in place of ids wherever they are needed. Unless the fields are those of a pending
 * patch, the entries that need an unknown entity are reloaded: once, whatever they answer.
 */
export function resolveIds(tables: Tables, entity: StoredEntity, fields: Fields, own?: Page | 'pending'): Fields {
  const page = own === 'pending' ? undefined : own
  const verdicts: Record<string, boolean> = {}
  const resolve: Replace = (id, layout, place, old) => {
    if (!isBareId(id) || !(verdicts[place] ??= needsObjects(entity, place, page))) return id
    const related = find(tables, layout, id) ?? add(tables, layout, id)
    if (!isMissing(related)) return related.ref
    if (related.state === 'unknown' && own !== 'pending') {
      related.state = 'asked'
      for (const { objectPlaces, link } of [...pagesAbove([entity]), ...entity.sources])
        if (objectPlaces.has(place)) link.repeat(related)
    }
    // Until it comes, a field keeps the entity that it had, since the app may well not expect `null`.
    return new Ref(related, 0, old instanceof Ref ? (isMissing(old.referent) ? old.standIn : old) : undefined)
  }
  return mapRelations(fields, entity.layout, resolve, undefined, entity.refersTo.size && skeletonOf(entity))
}
