import { isPlain } from '../base/kind'
import { type EntityLayout, isEntityLayout, type Item, type Layout } from './layout'
import { Branch, Ref, type Skeleton } from './row'

/** Takes the entities out of some data. `take` says what stands in the place of each. */
export function toSkeleton(
  value: unknown,
  layout: Layout,
  take: (item: Item, layout: EntityLayout) => Skeleton,
): Skeleton {
  if (Array.isArray(value))
    return new Branch(
      true,
      Array.from(value, (item) => ['', toSkeleton(item, layout, take)]),
    )
  if (!isPlain(value)) return value
  if (isEntityLayout(layout)) return take(value, layout)
  return new Branch(
    false,
    Object.keys(value).map((name) => [name, fieldSkeleton(value, name, layout, take)]),
  )
}

export function fieldSkeleton(
  item: Item,
  name: string,
  layout: Layout,
  take: (item: Item, layout: EntityLayout) => Skeleton,
): Skeleton {
  const inner = layout.relations().get(name)
  return inner ? toSkeleton(item[name], inner, take) : item[name]
}

/** How many levels of entities a relation has. An empty one counts as one, so that it shows what is put in it later. */
export function depthOf(skeleton: Skeleton): number {
  if (skeleton instanceof Ref) return skeleton.depth + 1
  return skeleton instanceof Branch ? skeleton.parts.reduce((most, [, part]) => Math.max(most, depthOf(part)), 1) : 1
}
