// A call's `requestId` stands for the id of what it creates, until the server has given the real one.

import { isPlain, kindOf } from '../base/kind'
import { share } from '../base/share'
import { safely } from '../base/errors'
import { pack, unpack } from './packing'

/** Gives what is to stand in place of a string. */
export type Swap = (text: string) => unknown

const MAX_DEPTH = 200

/** A value with its strings swapped. Whatever has none that changes keeps its identity. */
export function swapIn(value: unknown, swap: Swap, seen = new Map<unknown, unknown>(), depth = 0): unknown {
  if (typeof value === 'string') return swap(value)
  if (typeof value !== 'object' || !value || depth > MAX_DEPTH) return value
  if (seen.has(value)) return seen.get(value)
  const isData = Array.isArray(value) || isPlain(value)
  if (!isData && !/^(Set|Map|FormData|URLSearchParams)$/.test(kindOf(value))) return value
  const old = (isData ? value : (safely(() => pack(value)) ?? [])) as Record<string, unknown>
  let next = old
  for (const name of Object.keys(old)) {
    const part = old[name]
    // Most rows are flat. Those cannot be part of a cycle, and are not worth remembering.
    if (typeof part === 'object') seen.set(value, value)
    const swapped = swapIn(part, swap, seen, depth + 1)
    if (Object.is(swapped, part)) continue
    if (next === old) next = Array.isArray(old) ? (old.slice() as never) : { ...old }
    next[name] = swapped
  }
  if (next === old) return value
  seen.set(value, isData ? next : unpack(next))
  return seen.get(value)
}

/** The same for a request's fields, packed or not. Its headers are left alone. */
export function swapFields<Fields>(fields: Fields, swap: Swap): Fields {
  if (!isPlain(fields)) return fields
  let next = fields
  for (const name of ['params', 'query', 'body']) {
    const value = swapIn(fields[name], swap)
    if (!Object.is(value, fields[name])) next = { ...next, [name]: value }
  }
  return next
}

type Likeness = { realId: unknown; body: unknown; keepsGuess: boolean }

/**
 * Data that was loaded after a write went out may include it already. This gives `patched` with each row once. A twin
 * has the `realId` if that is known, and otherwise agrees on the fields of the `body`. With `keepsGuess`, the patch's row
 * takes its twin's place, for later patches that look for its temporary id.
 */
export function withoutTwins(data: unknown, patched: unknown, likeness: Likeness): unknown {
  const { realId, body, keepsGuess } = likeness
  if (data === patched) return patched
  if (isPlain(data) && isPlain(patched)) {
    const fields = Object.entries(patched).map(([name, part]) => [name, withoutTwins(data[name], part, likeness)])
    return Object.fromEntries(fields)
  }
  if (!Array.isArray(data) || !Array.isArray(patched) || patched.length <= data.length) return patched
  const isTwin = (row: unknown, other: unknown): boolean => {
    if (!isPlain(row) || !isPlain(other)) return row === other
    if (realId !== undefined && other.id !== undefined) return other.id === realId
    const names = Object.keys(isPlain(body) ? body : {}).filter((name) => name in row && name in other)
    return names.length > 0 && names.every((name) => share(other[name], row[name]) === other[name])
  }
  const old = new Set<unknown>(data)
  const guesses = new Map<unknown, unknown>()
  const kept = (patched as unknown[]).filter((row) => {
    const twins = old.has(row) ? [] : data.filter((other) => isTwin(row, other))
    // Of several, the one nearest to the end at which the patch adds.
    const twin: unknown = twins[patched[0] === row ? 0 : twins.length - 1]
    if (keepsGuess && isPlain(twin)) guesses.set(twin, { ...twin, ...(row as object) })
    return !twins.length
  })
  return kept.length < data.length ? patched : kept.map((row) => guesses.get(row) ?? row)
}
