import { isPlain } from '../base/kind'
import type { Path } from './edit'
import { isGetter, keysOf, property, summary } from './inspect'

const MAX_DIFFERENCES = 20
const MAX_DEPTH = 20
/** Patches share what they leave alone, so this is reached only by one that copies a large value whole. */
const MAX_STEPS = 50_000

/** One side is missing where something was added or removed. */
export interface Difference {
  path: Path
  before?: string
  after?: string
}

export interface Differences {
  list: Difference[]
  /** There may be more. */
  isCut: boolean
}

/** Where two values differ. */
export function diff(first: unknown, second: unknown): Differences {
  const found: Differences = { list: [], isCut: false }
  let steps = 0
  const goesOn = (): boolean => !(found.isCut ||= found.list.length >= MAX_DIFFERENCES || ++steps > MAX_STEPS)

  const compareLists = (before: unknown[], after: unknown[], path: Path): void => {
    // Rows that only moved up or down are no difference.
    let [start, end, otherEnd] = [0, before.length, after.length]
    while (start < end && start < otherEnd && Object.is(before[start], after[start])) start++
    while (start < end && start < otherEnd && Object.is(before[end - 1], after[otherEnd - 1])) {
      end--
      otherEnd--
    }
    for (let index = start; index < Math.max(end, otherEnd) && goesOn(); index++) {
      if (index >= end) found.list.push({ path: [...path, index], after: summary(after[index]) })
      else if (index >= otherEnd) found.list.push({ path: [...path, index], before: summary(before[index]) })
      else compare(before[index], after[index], [...path, index])
    }
  }

  const compareFields = (before: object, after: object, path: Path): void => {
    for (const name of new Set([...keysOf(before), ...keysOf(after)])) {
      if (!goesOn()) return
      const [old, next, place] = [property(before, name), property(after, name), [...path, name]]
      if (!Object.hasOwn(before, name)) found.list.push({ path: place, after: summary(next) })
      else if (!Object.hasOwn(after, name)) found.list.push({ path: place, before: summary(old) })
      else if (!isGetter(old)) compare(old, next, place)
    }
  }

  const compare = (before: unknown, after: unknown, path: Path): void => {
    if (Object.is(before, after)) return
    const isShallow = path.length < MAX_DEPTH
    if (isShallow && Array.isArray(before) && Array.isArray(after)) compareLists(before, after, path)
    else if (isShallow && isPlain(before) && isPlain(after)) compareFields(before, after, path)
    else found.list.push({ path, before: summary(before), after: summary(after) })
  }

  try {
    compare(first, second, [])
  } catch {
    found.isCut = true
  }
  return found
}
