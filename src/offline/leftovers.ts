// A page that is leaving cannot finish a transaction. So it leaves its new rows in `localStorage`, which takes them at
// once, and any tab stores them from there. One that is stored twice is known by its id, or by its recorded outcome.

import { isRow, type Row } from './format'
import { hasEnded, type Item } from './ledger'

function quietly(work: () => void): void {
  try {
    work()
  } catch {
    // There is no `localStorage`, or it is full.
  }
}

export class Leftovers {
  private readonly items = new Set<Item>()
  private readonly prefix: string

  constructor(key: string) {
    this.prefix = `${key} left `
  }

  /** JSON would lose an item's bytes. */
  leave(item: Item): void {
    if (item.isVolatile || item.hasBytes) return
    this.items.add(item)
    quietly(() => localStorage.setItem(this.prefix + item.row.id, JSON.stringify(item.row)))
  }

  /** `take` gives the item of a row, unless that has ended. */
  collect(take: (row: Row) => Item | undefined): void {
    quietly(() => {
      const keys = Object.keys(localStorage).filter((key) => key.startsWith(this.prefix))
      // A tab numbers its ids in turn.
      for (const key of keys.sort((a, b) => a.length - b.length || (a < b ? -1 : 1))) {
        quietly(() => {
          const row: unknown = JSON.parse(localStorage.getItem(key)!)
          const item = isRow(row) && take(row)
          if (item) this.items.add(item)
          else localStorage.removeItem(key)
        })
      }
    })
  }

  /** Removes those that are no longer needed. */
  clear(): void {
    for (const item of this.items) {
      if (item.state !== 'stored' && !hasEnded(item)) continue
      this.items.delete(item)
      quietly(() => localStorage.removeItem(this.prefix + item.row.id))
    }
  }
}
