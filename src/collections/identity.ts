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
  keys: Map<string, [key: string, owner: object]>
  /** Gives `undefined` for what is no row. */
  idOf(row: unknown): unknown
  keyFor(id: unknown): string
  keyOf(row: unknown): string
}

export function identityOf(id: string | ((row: Row) => unknown)): Identity {
  const field = typeof id === 'string' ? id : 'id'
  const keys: Identity['keys'] = new Map()
  const keyFor = (id: unknown): string => keys.get(`${id as string}`)?.[0] ?? `${id as string}`
  function idOf(row: unknown): unknown {
    let own: unknown
    try {
      if (id !== field) own = (id as (row: unknown) => unknown)(row)
    } catch {
      // A guess, or an answer that is no row, lacks what the function reads.
    }
    return own ?? (row as Row | undefined)?.[field] ?? undefined
  }
  return { field, keys, idOf, keyFor, keyOf: (row) => keyFor(idOf(row)) }
}
