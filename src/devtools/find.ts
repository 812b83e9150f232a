// Searches a value for names and values that hold some text.

import type { Path } from './edit'
import { brief, isGetter, partsOf } from './inspect'

/** Keeps one search of a very large value short. */
const MAX_STEPS = 200_000
const MAX_DEPTH = 50

export interface Match {
  path: Path
  value: unknown
}

/** Up to `limit` places, in any case of letters. It runs no getter. `isCut` says that there may be more. */
export function findIn(root: unknown, search: string, limit: number): { matches: Match[]; isCut: boolean } {
  const text = search.trim().toLowerCase()
  const matches: Match[] = []
  const path: (string | number)[] = []
  let steps = 0
  let isCut = false
  const visit = (value: unknown, name: string, ancestors: unknown[]): void => {
    const parts = typeof value === 'object' && !isGetter(value) && partsOf(value)
    const words = typeof value === 'string' ? value : parts ? '' : brief(value)
    if (name.toLowerCase().includes(text) || words.toLowerCase().includes(text))
      matches.push({ path: [...path], value })
    if (!parts || ancestors.includes(value) || path.length > MAX_DEPTH) return
    const above = [...ancestors, value]
    for (let index = 0; index < parts.size; index++) {
      if ((isCut ||= matches.length >= limit || ++steps > MAX_STEPS)) return
      const part = parts.at(index)
      path.push(part.step ?? part.name)
      visit(part.value, typeof part.step === 'number' ? '' : part.name, above)
      path.pop()
    }
  }
  if (root !== undefined) visit(root, '', [])
  return { matches, isCut }
}

export function contains(value: unknown, search: string): boolean {
  return !search.trim() || findIn(value, search, 1).matches.length > 0
}
