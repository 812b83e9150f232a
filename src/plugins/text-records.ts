// Cache format 1: all entries in one JSON text, `{ format, version, session, entries }`, under one key.

import { FORMAT, isStoredEntry, survivesJson } from '../extend'
import { type Copy, type Records, type RecordsHost, type Steps, timeOf } from '../tabs'

/** `localStorage`, or any storage of that shape. Its methods may be async. */
export interface PersistStorage {
  /** Gives the text under a key, or nothing. */
  getItem(key: string): string | null | undefined | PromiseLike<string | null | undefined>
  /** Stores text under a key. */
  setItem(key: string, value: string): unknown
  /** Deletes a key. */
  removeItem(key: string): unknown
}

/** @external */
interface State {
  format: number
  version?: unknown
  session?: number
  entries?: unknown
}

/** `json` is kept so that a write serialises only what has changed. */
interface Row {
  copy: Copy
  json?: string
}

const jsonOf = (row: Row): string => (row.json ??= JSON.stringify(row.copy))

export function textRecords(storage: PersistStorage, { key, version, isFormer, warn }: RecordsHost): Records {
  const rows = new Map<string, Row>()
  /** The text that `rows` stand for. Unset when the storage may hold anything. */
  let known: string | null | undefined = null
  let storedIn: number | undefined
  /** The storage could not be emptied, so what it holds is not to be merged with. */
  let isVoid = false
  let isNewerFormat = false

  function parse(text: string | null): void {
    known = text
    rows.clear()
    isNewerFormat = false
    storedIn = undefined
    if (!text) return
    const { format, entries, ...state } = { ...(JSON.parse(text) as State) }
    isNewerFormat = format > FORMAT
    if (isNewerFormat) throw new Error('it is in a newer format, and is left as it is.')
    if (format !== FORMAT || !Array.isArray(entries) || !entries.every(isStoredEntry))
      throw new Error('it is not our state.')
    storedIn = state.session
    if (state.version !== version) throw new Error('it was stored under another version.')
    for (const copy of entries) rows.set(copy.key, { copy })
  }

  function* load(): Steps {
    if (isVoid) return
    try {
      const text = ((yield storage.getItem(key)) as string | undefined) || null
      if (text !== known) parse(text)
    } catch (error) {
      warn(error)
    }
  }

  /** Returns whether the storage took it. */
  function* store(text: string | null): Steps<boolean> {
    try {
      known = undefined
      yield text ? storage.setItem(key, text) : storage.removeItem(key)
      known = text
      isVoid = false
    } catch (error) {
      warn(error)
    }
    return known === text
  }

  function* empty(): Steps {
    parse(null)
    isVoid = true
    yield* store(null)
  }

  return {
    isWhole: true,
    keeps: survivesJson,
    *read(isKnown) {
      yield* load()
      if (isFormer(storedIn)) yield* empty()
      return Array.from(rows.values(), ({ copy }) => copy).filter((copy) => !isKnown(copy.key, timeOf(copy)))
    },
    *write(changes, session, isWanted) {
      if (isNewerFormat) return
      const added = new Set<Row>()
      for (const { key, time, copy } of changes) {
        const other = rows.get(key)?.copy
        // A time in the future is from a clock that has been set back since.
        if (other && timeOf(other) > time && timeOf(other) <= Date.now()) continue
        if (copy) added.add(rows.set(key, { copy }).get(key)!)
        else rows.delete(key)
      }
      storedIn = session
      const head = JSON.stringify({ format: FORMAT, version, session }).slice(0, -1)
      for (let leftOut = 0; isWanted();) {
        const text = rows.size ? `${head},"entries":[${Array.from(rows.values(), jsonOf).join()}]}` : null
        if (text === known || (yield* store(text)) || !text) return
        // The storage may be full. The largest of the new entries is left out, since the others did fit. The steps
        // grow, so that a storage which takes nothing is not asked once for each entry.
        const suspects = [...rows.values()].sort(
          (one, other) => +added.has(other) - +added.has(one) || jsonOf(other).length - jsonOf(one).length,
        )
        for (const { copy } of suspects.slice(0, 1 + (leftOut >> 3))) leftOut += +rows.delete(copy.key)
      }
    },
    *clear(kept) {
      if (kept) yield* load()
      if (!kept || storedIn !== kept) yield* empty()
    },
  }
}
