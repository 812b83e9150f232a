// A collection in one client: the updates that are pending there, and how answers and pushes fit in with them.

import { safely } from '../base/errors'
import { share } from '../base/share'
import { perObject } from '../base/weak'
import type { Client, Target } from '../core'
import {
  type AnyUpdater,
  batch,
  cacheOf,
  type Checked,
  type Entry,
  extend,
  invalidate,
  type Job,
  markStale,
  match,
  replayPatches,
  selectorsOf,
} from '../extend'
import { type Identity, remember } from './identity'
import { type Change, type List, listingOf } from './list'
import type { Row } from './rows'

/** The change of one call. */
interface Guess extends Change {
  /** Unset once the call has ended. An outbox may show it again even then, on a stored copy from before. */
  job?: Job
  /** The row without any pending change. */
  saved?: Row
  /** What has been said of the row since the call went out, which its answer must not undo. */
  newer?: Row
  /** The entries whose data cannot include the call, and the keys of the rows there that look like its own. */
  earlier: Set<Entry | string>
}

export interface Tracker {
  /** In the order of their calls. One that has failed stays, since an outbox may show it again. */
  guesses: Map<string, Guess>
  /** Follows a call's change, and gives the updater that shows it. `name` is the same when it is shown again. */
  track(name: string, requestId: string, change: Change, body: unknown): AnyUpdater
  push(key: string, changes?: Row): void
}

/** An updater that is handed all of an entry's pages at once. */
export const wholeUpdater = (whole: AnyUpdater['whole']): AnyUpdater => Object.assign(() => {}, { whole })

const isOut = ({ job }: Guess): unknown => job!.announced
const isSame = (old: unknown, next: unknown): boolean => share(old, next) === old

export function trackerOf(client: Client, lists: List[], targets: Target, identity: Identity): Tracker {
  const { field, aliases, keyFor, keyOf, testFor } = identity
  const cache = cacheOf(client)
  const guesses = new Map<string, Guess>()
  /** The pushes that may be echoes of a create, by key. */
  const held = new Map<string, Row | undefined>()

  const pending = (): Guess[] => [...guesses.values()].filter(({ job }) => job)
  const listingFor = perObject((entry: Entry) => listingOf(lists, entry))
  const entries = (): Entry[] => [...match(cache, selectorsOf(cache, targets))].filter((entry) => entry.hasData)
  const detailsOf = (key: string): Entry[] => entries().filter((entry) => keyOf(entry.base) === key)

  function alias(id: unknown, key: string): void {
    for (const name of [key, `${id as string}`]) remember(aliases, name, [key, guesses])
  }

  /** The newest copy of a row, without the pending changes. */
  function find(key: string): Row | undefined {
    const isIt = testFor(key)
    for (const entry of entries().sort((a, b) => b.updatedAt - a.updatedAt))
      for (const page of listingFor(entry)?.rowsIn(entry.base) ?? [[entry.base as Row]])
        for (const row of page) if (isIt(row)) return row
  }

  function apply(
    data: unknown,
    entry: Entry,
    change: Change,
    isSure?: boolean,
    isTwin?: (row: Row) => unknown,
  ): unknown {
    const isIt = testFor(change.key)
    const listing = listingFor(entry)
    if (listing) return listing.withChange(data, change, (row) => isIt(row) || isTwin?.(row), isSure)
    if (isIt(data)) return { ...(data as Row), ...change.changes }
  }

  /** Gives each pending change the row that it starts from, so that it can move that into a list. `fresh` is not shown yet. */
  function follow(fresh?: Guess): void {
    const shown = new Map<string, Row | undefined>()
    let isOutdated
    for (const guess of pending()) {
      const { key, changes, adds } = guess
      const former = adds || shown.has(key) ? shown.get(key) : (guess.saved ??= find(key))
      shown.set(key, changes && (former || adds) ? { ...former, ...changes } : undefined)
      isOutdated ||= guess !== fresh && !isSame(guess.former, former)
      guess.former = former
    }
    if (isOutdated) entries().forEach(replayPatches)
  }

  /** Writes what the server has said, beneath the pending changes. */
  function confirm(change: Change): void {
    const { key, changes } = change
    for (const guess of pending())
      if (guess.key === key) guess.saved = changes && { ...(guess.saved ?? change.former), ...changes }
    client.patch(
      targets,
      wholeUpdater((data, entry) => apply(data, entry, change)),
      { replay: true },
    )
    // A hook that has succeeded must have data, so a detail keeps its last copy.
    if (!changes) detailsOf(key).forEach(markStale)
    follow()
  }

  //   create   sent ─────────────────── answer: id 7
  //   push            row 7, unknown ── held ──────── merged into the created row
  function push(key: string, changes?: Row): void {
    const former = find(key)
    const out = pending().filter(isOut)
    const isHeld = !former && out.some(({ key, job }) => key === job!.requestId)
    changes &&= { ...held.get(key), ...changes }
    held.delete(key)
    if (isHeld) held.set(key, changes)
    for (const guess of out) {
      if (guess.key !== key) continue
      guess.newer ??= {}
      for (const name in changes) if (!(name in { ...guess.changes })) guess.newer[name] = changes[name]
    }
    batch(() => confirm({ key, changes, former, adds: !isHeld }))
  }

  function settle(guess: Guess, job: Job, { received, data }: Checked): void {
    const { key, changes, adds, former, newer } = guess
    // This change is part of the data now, so those before it must not show over it.
    for (const other of pending()) {
      if (other.key !== key || other.job!.startedAt > job.startedAt) continue
      other.changes &&= changes && { ...other.changes, ...changes }
      other.newer = { ...other.newer, ...changes }
      entries().forEach(replayPatches)
    }
    const id = adds ? (job.call.options as { idOf?(data: unknown): unknown }).idOf?.(data) : undefined
    if (id !== undefined && keyFor(id) !== key) alias(id, key)
    const isRow = keyOf(received) === key
    // The temporary id goes in any case: where `id` is a function, a row need not have that field.
    const answer = { ...(id !== undefined && { [field]: isRow ? undefined : id }), ...(isRow && (received as Row)) }
    const shown = { ...former, ...changes }
    // A row that was removed meanwhile, or whose id was edited, must not be put back.
    const remains = (former || adds) && keyOf(shown) === key
    confirm({ key, changes: changes && { ...changes, ...answer, ...newer }, former: remains ? shown : undefined })
  }

  extend(cache, {
    arrived(entry, isFirst, origin) {
      // A moment later, since this may be a render.
      if (isFirst) void Promise.resolve().then(() => follow())
      if (origin === 'answer') for (const guess of pending()) if (isOut(guess)) guess.earlier.delete(entry)
      // A page may bring a row that a change has put on another. It stays where the server has it.
      const seen = new Set<string>()
      for (const key of ((origin === 'page' && listingFor(entry)?.rowsIn(entry.base)) || []).flat().map(keyOf))
        if (seen.has(key)) confirm({ key, changes: {} })
        else seen.add(key)
    },
    ended(job, outcome) {
      for (const [name, guess] of guesses) {
        if (guess.job !== job) continue
        guess.job = undefined
        guess.earlier.clear()
        if (!outcome.error) guesses.delete(name)
        batch(() => {
          if (!outcome.error) safely(() => settle(guess, job, outcome))
          // The lists are reloaded in any case. A lost answer may hide a write, and a push may be newer than the answer.
          if (guess.changes && (outcome.error ? job.announced : guess.newer))
            for (const entry of detailsOf(guess.key)) invalidate(entry, job)
          for (const [key, changes] of [...held]) {
            held.delete(key)
            safely(() => push(keyFor(key), changes))
          }
          follow()
        })
      }
    },
    renamed(temporaryId, id) {
      for (const { changes } of guesses.values())
        for (const name in changes) if (changes[name] === temporaryId) changes[name] = id
      if (!aliases.has(temporaryId)) return
      alias(id, temporaryId)
      // Makes one row of the two, where a list has it under both ids.
      safely(() => confirm({ key: temporaryId, changes: {} }))
    },
    reset() {
      for (const [id, [, owner]] of aliases) if (owner === guesses) aliases.delete(id)
      guesses.clear()
      held.clear()
    },
  })

  function track(name: string, requestId: string, change: Change, body: unknown): AnyUpdater {
    const job = [...cache.jobs].find((job) => job.requestId === requestId)
    const known = guesses.get(name)
    const guess: Guess = job && known?.job === job ? known : { ...change, job, earlier: new Set() }
    const { key, changes, earlier } = Object.assign(guess, change)
    const names = key === requestId ? Object.keys({ ...(body as Row) }).filter((name) => name in changes!) : []
    remember(guesses, name, guess)
    if (key === requestId) alias(key, key)
    follow(guess)

    return wholeUpdater((data, entry) => {
      const isSure = !job?.announced || entry.origin === 'storage'
      if (isSure) earlier.add(entry)
      // A list that first loads while a create is out may have its row, under an id that is not known yet. The guess
      // stands in for one row that agrees with the body, unless that row was seen before.
      let hasTwin = !names[0]
      return apply(data, entry, guess, earlier.has(entry), (row) => {
        if (hasTwin || !names.every((name) => isSame(row?.[name], (body as Row)[name]))) return
        if (isSure) earlier.add(keyOf(row))
        return (hasTwin = !earlier.has(keyOf(row)) && !aliases.has(keyOf(row)))
      })
    })
  }

  return { guesses, track, push }
}
