// Which row is which. A row that was created here is known by its temporary id for good, and any other by its id.

import type { Row } from './rows'

/** Twice an outbox's default `maxItems`, since a created row is remembered under both of its ids. */
const MAX_REMEMBERED = 20_000

/** Adds to a map that forgets what is oldest. */
export function remember<Value>(map: Map<string, Value>, name: string, value: Value): void {
  if (map.set(name, value).size > MAX_REMEMBERED) map.delete(map.keys().next().value!)
}

export interface Identity {
  /** The field that a temporary id is put in. */
  field: string
  /** For the temporary and the real id of each created row: its key, and a token of the client that created it. */
  aliases: Map<string, [key: string, owner: object]>
  /** Gives `undefined` for what is no row. */
  idOf(row: unknown): unknown
  keyFor(id: unknown): string
  keyOf(row: unknown): string
  /** A test for the row of one key, which is quick enough for long lists. */
  testFor(key: string): (row: unknown) => boolean
}

export function identityOf(id: string | ((row: Row) => unknown)): Identity {
  const field = typeof id === 'string' ? id : 'id'
  const aliases = new Map<string, [string, object]>()
  const keyFor = (id: unknown): string => aliases.get(`${id as string}`)?.[0] ?? `${id as string}`
  function idOf(row: unknown): unknown {
    let own: unknown
    try {
      if (id !== field) own = (id as (row: unknown) => unknown)(row)
    } catch {
      // A guess, or an answer that is no row, lacks what the function reads.
    }
    return own ?? (row as Row | undefined)?.[field] ?? undefined
  }
  function testFor(key: string): (row: unknown) => boolean {
    // To turn each id into text would take most of a change's time.
    const number = !aliases.has(key) && +key
    return (row) => {
      const id = idOf(row)
      return typeof id === 'number' && number ? id === number : keyFor(id) === key
    }
  }
  return { field, aliases, idOf, keyFor, keyOf: (row) => keyFor(idOf(row)), testFor }
}
