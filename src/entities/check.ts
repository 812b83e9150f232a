// Data that cannot be stored is refused before any write, so that it changes nothing.

import { blame, UsageError } from '../base/errors'
import { isPlain } from '../base/kind'
import { hasOwn } from '../base/same'
import { eachObject, isId } from './layout'
import type { EntityLayout, Layout } from './model'

/** What is wrong with something that is no id, to follow the name of its entity. */
export function idFault(id: unknown): string {
  const isLong = Number.isFinite(id)
  const fault = isLong ? `has the id ${id as number}, which needs a parseJson.` : 'has no id.'
  if (process.env.NODE_ENV === 'production') return fault
  return isLong
    ? `${fault} It is too long for a number, and may have lost digits. Give the client a parseJson that reads it as a string or a bigint.`
    : `${fault} Check normalize and id.`
}

/** The shapes that have matched something, or been warned of. */
const settledShapes = /*#__PURE__*/ new WeakSet<Layout>()

function warnOfShapes(data: unknown, root: Layout, label: string): void {
  const unmatched = new Map<Layout, object>()
  const matched = new Set<Layout>()
  eachObject(data, root, (wrapper, layout) => {
    if (layout.name || !layout.nested().size) return
    if (![...layout.nested().keys()].some((name) => hasOwn(wrapper, name))) return void unmatched.set(layout, wrapper)
    matched.add(layout)
    // Further in, a short copy may well leave out the fields of a shape that is right.
    if (layout !== root) settledShapes.add(layout)
  })
  for (const [layout, wrapper] of unmatched) {
    if (matched.has(layout) || settledShapes.has(layout)) continue
    settledShapes.add(layout)
    const [wanted, found] = [[...layout.nested().keys()], Object.keys(wrapper).slice(0, 10)]
    console.warn(
      `${label}: shape({ ${wanted.join(', ')} }) found none of its fields in { ${found.join(', ')} }, so nothing there is normalized.`,
    )
  }
}

/** Throws a `UsageError` for an entity that cannot be stored. */
export function checkEntities(data: unknown, root: Layout, label: string): void {
  try {
    eachObject(data, root, (fields, layout, path) => {
      if (!layout.name) return
      const id = isPlain(fields) && (layout as EntityLayout).idIn(fields)
      if (isId(id)) return
      const place = path.reduce((text, step) => (typeof step === 'number' ? `${text}[${step}]` : `${text}.${step}`))
      const fault = isPlain(fields) ? idFault(id) : 'is not a plain object.'
      throw new UsageError(`${label}: the ${layout.name} entity at ${place} ${fault}`)
    })
    if (process.env.NODE_ENV !== 'production') warnOfShapes(data, root, label)
  } catch (cause) {
    throw blame(`${label} cannot be normalized`, cause)
  }
}
