// A page that is leaving cannot finish a transaction. So it leaves its new rows in `localStorage`, which takes them at
// once, and any tab stores them from there. One that is stored twice is known by its id, or by its recorded outcome.

import { isRow } from './format'
import { hasEnded, type Item, type Ledger } from './ledger'

function quietly(work: () => void): void {
  try {
    work()
  } catch {
    // There is no `localStorage`, it is full, or a text is corrupt.
  }
}

export function leftoversOf(prefix: string, ledger: Ledger): Record<'leave' | 'collect' | 'clear', () => void> {
  const left = new Set<Item>()
  function take(key: string): void {
    const row: unknown = JSON.parse(localStorage.getItem(key)!)
    if (!isRow(row) || ledger.ended.has(row.id)) return localStorage.removeItem(key)
    if (!ledger.items.has(row.id)) ledger.enter(ledger.create(row, 'elsewhere'), 'new')
    left.add(ledger.items.get(row.id)!)
  }
  return {
    leave() {
      for (const item of ledger.unstored)
        if (!left.has(item) && !item.isVolatile && !item.found?.hasBytes)
          quietly(() => left.add(item) && localStorage.setItem(prefix + item.row.id, JSON.stringify(item.row)))
    },
    collect: () =>
      quietly(() => {
        const keys = Object.keys(localStorage).filter((key) => key.startsWith(prefix))
        // A tab numbers its ids in turn.
        for (const key of keys.sort((a, b) => a.length - b.length || (a < b ? -1 : 1))) quietly(() => take(key))
      }),
    clear() {
      for (const item of left)
        if (item.state === 'stored' || hasEnded(item))
          quietly(() => left.delete(item) && localStorage.removeItem(prefix + item.row.id))
    },
  }
}
