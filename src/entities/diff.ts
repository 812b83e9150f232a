import { hasOwn } from '../base/same'
import type { Entry, Unlock } from '../cache/model'
import { share } from '../base/share'
import { eachEntity, type Item, type Layout } from './layout'
import { Branch, entriesAbove, Ref, type Row, type Skeleton } from './row'
import type { Tables } from './tables'
import { viewOf } from './views'

export function isSameSkeleton(old: Skeleton, next: Skeleton): boolean {
  if (old instanceof Ref) return next instanceof Ref && old.row === next.row
  if (!(old instanceof Branch)) return Object.is(share(old, next), old)
  if (!(next instanceof Branch) || old.isArray !== next.isArray || old.parts.length !== next.parts.length) return false
  return old.parts.every(
    ([name, part], index) => name === next.parts[index][0] && isSameSkeleton(part, next.parts[index][1]),
  )
}

export function changedFields(old: Item, next: Item): string[] {
  return Object.keys(next).filter((name) => !hasOwn(old, name) || !Object.is(share(old[name], next[name]), old[name]))
}

/** The entities in the data that an updater was given, against which its result is compared. */
export class Before {
  readonly items = new Set<unknown>()
  readonly byRow = new Map<Row | undefined, Item>()

  constructor(tables: Tables, data: unknown, layout: Layout) {
    eachEntity(data, layout, (item, own) => {
      const row = tables.live(own, own.idOf(item))
      this.items.add(item)
      // In cyclic data the first copy is the outermost, and so the fullest.
      if (!this.byRow.has(row)) this.byRow.set(row, item)
    })
  }

  /** The fields of a row that `item` changes. */
  changes(row: Row, item: Item): string[] {
    return changedFields(this.byRow.get(row) ?? viewOf(row), item)
  }
}

/** Locks the fields that a patch changes: an answer that overlapped its update may or may not include it. */
export function lockChanges(tables: Tables, layout: Layout, from: unknown, patched: unknown): Unlock {
  const before = new Before(tables, from, layout)
  const locked: [Row, string][] = []
  eachEntity(patched, layout, (item, own) => {
    if (before.items.has(item)) return false
    const row = tables.live(own, own.idOf(item))
    if (!row) return
    const locks: NonNullable<Row['locks']> = (row.locks ??= new Map())
    for (const name of before.changes(row, item)) {
      if (!locks.has(name)) locks.set(name, { count: 0 })
      locks.get(name)!.count++
      locked.push([row, name])
    }
  })

  return (due: Set<Entry>) => {
    for (const [row, name] of locked) {
      const lock = row.locks!.get(name)!
      if (--lock.count) continue
      row.locks!.delete(name)
      if (lock.refused && !isSameSkeleton(row.fields.get(name)?.value, lock.refused.value)) {
        for (const entry of entriesAbove(row)) due.add(entry)
      }
    }
  }
}
