import { isPlain } from '../base/kind'
import { partOf } from '../base/same'
import { isBareId, isEntityLayout, type Layout } from './layout'

/** Where an answer had ids in place of entities. Its entry shows ids there, whatever another answer brings. */
export interface Form {
  /** The same for equal forms. */
  key: string
  /** Unset where the ids are. */
  relations?: Map<string, Form>
}

/** The form that these values share, or nothing if they have no relation that is ids throughout. */
export function formOf(values: unknown[], layout: Layout, seen = new Set<unknown>()): Form | undefined {
  const all = values.flat(Infinity)
  if (!all.some(isPlain)) return isEntityLayout(layout) && all.some(isBareId) ? { key: 'ids' } : undefined
  const objects = all.filter((value) => isPlain(value) && !seen.has(value) && seen.add(value))
  const relations = new Map<string, Form>()
  for (const [name, inner] of layout.relations()) {
    const parts = objects.map((object) => partOf(object, name))
    const form = formOf(parts, inner, seen)
    if (form) relations.set(name, form)
  }
  if (relations.size) return { key: `(${[...relations].map(([name, { key }]) => `${name}:${key}`).join()})`, relations }
}
