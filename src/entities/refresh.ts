import { assemble, partOf } from '../base/same'
import { perObject } from '../base/weak'
import type { Form } from './form'
import { Branch, isRow, Ref, type Root, type Row, type Skeleton } from './row'
import { expand } from './views'

/** Where each row stands in a list, if the list holds nothing but rows and each of them once. */
const placesIn = /*#__PURE__*/ perObject(({ parts }: Branch) => {
  const places = new Map<Row, number>()
  parts.forEach(([, part], index) => part instanceof Ref && places.set(part.row, index))
  return places.size === parts.length ? places : undefined
})

/** `expand` for an entry whose data is `old` but for the `changed` rows. It visits no other row of a long list. */
export function refresh(skeleton: Skeleton, old: unknown, changed: Set<Row | Root>, form: Form | undefined): unknown {
  const whole = (): unknown => expand(skeleton, old, undefined, undefined, form)
  if (!(skeleton instanceof Branch)) return whole()
  const { isArray, parts } = skeleton
  if (!isArray) {
    const fresh = parts.map(
      ([name, part]) => [name, refresh(part, partOf(old, name), changed, form?.relations?.get(name))] as const,
    )
    return assemble(false, fresh, old)
  }
  const places = changed.size < parts.length && placesIn(skeleton)
  if (!places || !Array.isArray(old)) return whole()
  // A row that was removed has left a gap, and the rows after it have moved.
  if (old.length !== parts.length) return whole()
  let items: unknown[] = old
  for (const row of changed) {
    if (!isRow(row) || !places.has(row)) continue
    if (row.removedAt) return whole()
    const index = places.get(row)!
    const item = expand(parts[index][1], old[index], undefined, undefined, form)
    if (item === old[index]) continue
    if (items === old) items = old.slice()
    items[index] = item
  }
  return items
}
