import { partOf } from '../base/same'
import { share } from '../base/share'
import type { Form } from './form'
import type { Item } from './layout'
import type { Row } from './row'

/** How many of an entity's latest copies a new one is compared with, so that a repeated one is kept once. */
const RECENT_COPIES = 4

/** What an entry, or one page of it, was itself given. No other read may take any of that away. */
export class Answer {
  /** Each entity as it came. */
  readonly copies = new Map<Row, Item[]>()
  /** The places of the relations that came as objects, and of those that came as ids. See `eachRelated`. */
  readonly objectPlaces = new Set<string>()
  readonly idPlaces = new Set<string>()
  form: Form | undefined

  add(row: Row, item: Item): void {
    const copies = this.copies.get(row)
    if (!copies) {
      this.copies.set(row, [item])
      row.answers.add(this)
    } else if (!copies.slice(-RECENT_COPIES).some((copy) => share(copy, item) === copy)) copies.push(item)
  }

  /** The answer was replaced, or its entry is gone. */
  withdraw(): void {
    for (const row of this.copies.keys()) row.answers.delete(this)
  }
}

/** A field as each answer that stands now gave it. */
export function answeredValues(row: Row, name: string): unknown[] {
  return [...row.answers]
    .flatMap(({ copies }) => copies.get(row)!.map((copy) => partOf(copy, name)))
    .filter((value) => value !== undefined)
}

export function isAnswered(row: Row, name: string): boolean {
  for (const { copies } of row.answers) if (hasField(copies.get(row), name)) return true
  return false
}

export function hasField(copies: Item[] | undefined, name: string): boolean {
  return !!copies?.some((copy) => partOf(copy, name) !== undefined)
}
