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

/** The change of an update that has not ended. */
interface Pending extends Change {
  job: Job
  /** The row without any pending change, as last seen. */
  confirmed?: Row
  /** What the server has said of the row since the update went out, which may be newer than its answer. */
  newer?: Row
  /** The entries whose data cannot include the update. */
  sure: Set<Entry>
}

export interface Tracker {
  /** The fields of each call. They are kept after a failure, since an outbox may show the call again. */
  guesses: Map<string, Row>
  /** Follows an update, and gives the updater that shows it. `name` is the same if an outbox shows it again. */
  begin(name: string, requestId: string, change: Change, body?: unknown): AnyUpdater
  push(key: string, fields?: Row): void
}

/** An updater that is handed all of an entry's pages at once. */
export const wholeUpdater = (whole: AnyUpdater['whole']): AnyUpdater => Object.assign(() => {}, { whole })

const isOut = ({ job }: Pending): boolean => job.announced && !job.ended
const isSame = (old: unknown, next: unknown): boolean => share(old, next) === old

export function trackerOf(client: Client, lists: List[], targets: Target, identity: Identity): Tracker {
  const { field, keys, idOf, keyFor, keyOf } = identity
  const cache = cacheOf(client)
  /** In the order of their calls. */
  const pending = new Map<string, Pending>()
  const guesses = new Map<string, Row>()
  /** The pushes that may be echoes of a create, each with the way to try it again. */
  const held: [key: string, retry: () => void][] = []
  let isFollowing = false

  const listingFor = perObject((entry: Entry) => listingOf(lists, entry))
  const entries = (): Entry[] => [...match(cache, selectorsOf(cache, targets))].filter((entry) => entry.hasData)
  const detailsOf = (key: string): Entry[] => entries().filter((entry) => keyOf(entry.base) === key)
  const hasTemporaryId = ({ isNew, key, job }: Pending): unknown => isNew && key === job.requestId

  /** Every copy of every row without the pending changes, those of the newest answer first. */
  const confirmedRows = (): Row[] =>
    ([] as Row[]).concat(
      ...entries()
        .sort((a, b) => b.updatedAt - a.updatedAt)
        .flatMap((entry) => {
          const data = entry.layers?.confirmed(entry.base) ?? entry.base
          return listingFor(entry)?.read(data) ?? [[data as Row]]
        }),
    )

  function apply(
    data: unknown,
    entry: Entry,
    change: Change,
    isSure?: boolean,
    isTwin?: (row: Row) => unknown,
  ): unknown {
    const isIt = (row: Row): unknown => keyOf(row) === change.key || isTwin?.(row)
    const listing = listingFor(entry)
    if (listing) return listing.apply(data, change, isIt, isSure)
    if (keyOf(data) === change.key) return { ...(data as Row), ...change.fields }
  }

  /** Gives each pending change the row that it starts from, so that it can move that into a list. */
  function follow(): void {
    isFollowing = false
    if (!pending.size) return
    const confirmed = new Map<string, Row>()
    const shown = new Map<string, Row | undefined>()
    let isOutdated = false
    for (const row of confirmedRows().reverse()) confirmed.set(keyOf(row), row)
    for (const change of pending.values()) {
      const { key, fields, isNew } = change
      change.confirmed = confirmed.get(key) ?? change.confirmed
      const before = shown.has(key) ? shown.get(key) : change.confirmed
      shown.set(key, fields && (before || isNew) ? { ...before, ...fields } : undefined)
      if (isNew) continue
      isOutdated ||= 'before' in change && !isSame(change.before, before)
      change.before = before
      change.first ??= before
    }
    if (isOutdated) entries().forEach(replayPatches)
  }

  /** Writes what the server has said, beneath the pending changes. `source` is the update that it answered. */
  function confirm(change: Change, source?: Pending): void {
    const { key, fields } = change
    let isEarlier = true
    for (const other of pending.values()) {
      isEarlier &&= other !== source
      if (other.key !== key) continue
      other.confirmed &&= fields && { ...other.confirmed, ...fields }
      if (isEarlier && isOut(other)) other.newer = { ...other.newer, ...fields }
    }
    client.patch(
      targets,
      wholeUpdater((data, entry) => apply(data, entry, change)),
      { replay: true },
    )
    // A hook that has succeeded must have data, so a detail keeps its last copy.
    if (!fields) detailsOf(key).forEach(markStale)
  }

  //   create  ──sent───────────────answer: id 7──
  //   push             row 7 ······held··········merged into the created row
  function push(key: string, fields?: Row, creates = [...pending.values()].filter(hasTemporaryId)): void {
    const out = creates.filter(isOut)
    const before = fields && confirmedRows().find((row) => keyOf(row) === key)
    const isHeld = held.some(([other]) => other === key) || (!before && out.length > 0)
    if (isHeld) held.push([key, () => push(keyFor(key), fields, out)])
    batch(() => {
      confirm({ key, fields, before, isNew: !isHeld })
      follow()
    })
  }

  function settle(change: Pending, { error, received, data }: Checked): void {
    const { key, fields, isNew, before, newer, job } = change
    change.sure.clear()
    // The lists are reloaded in any case. A lost answer may hide a write, and a push may be older than the answer.
    if (fields && (error ? job.announced : newer)) for (const entry of detailsOf(key)) invalidate(entry, job)
    if (error) return
    if (!fields) return confirm({ key }, change)

    let answer = (isNew ? idOf(received) !== undefined : keyOf(received) === key) ? (received as Row) : undefined
    if (isNew) {
      const id = safely(() => (job.call.options as { idOf?(data: unknown): unknown }).idOf?.(data)) ?? idOf(answer)
      if (id === undefined) return
      remember(keys, String(id), [key, pending])
      answer = { [field]: idOf(answer) === undefined ? id : undefined, ...answer }
    }
    if (!answer) return
    for (const name in newer) if (!(name in fields)) answer = { ...answer, [name]: newer[name] }
    const guess = before || isNew ? { ...before, ...fields } : undefined
    confirm({ key, fields: answer, before: guess, first: guess }, change)
  }

  extend(cache, {
    arrived(entry, _, origin) {
      if (origin === 'answer') for (const change of pending.values()) if (isOut(change)) change.sure.delete(entry)
      if (isFollowing || !pending.size) return
      // A moment later, since this may be a render.
      isFollowing = true
      void Promise.resolve().then(follow)
    },
    ended(job, outcome) {
      if (!job.isUpdate) return
      batch(() => {
        for (const [name, change] of pending) {
          if (change.job !== job) continue
          safely(() => settle(change, outcome))
          pending.delete(name)
          if (!outcome.error) guesses.delete(name)
          for (const [, retry] of held.splice(0)) safely(retry)
          follow()
        }
      })
    },
    renamed(temporaryId, id) {
      for (const row of guesses.values()) for (const name in row) if (row[name] === temporaryId) row[name] = id
      if (!keys.has(temporaryId)) return
      remember(keys, String(id), [temporaryId, pending])
      // Makes one row of the two, where a list has it under both ids.
      safely(() => confirm({ key: temporaryId, fields: {} }))
    },
    reset() {
      for (const [id, [, owner]] of keys) if (owner === pending) keys.delete(id)
      pending.clear()
      guesses.clear()
      held.length = 0
    },
  })

  function begin(name: string, requestId: string, given: Change, body: unknown): AnyUpdater {
    const job = [...cache.jobs].reverse().find((job) => job.requestId === requestId)
    // An outbox may show an item once more after its end, on a stored copy from before.
    if (!job) return wholeUpdater((data, entry) => apply(data, entry, given))
    const known = pending.get(name)
    const change = Object.assign(known ?? { sure: new Set<Entry>() }, given, { job })
    pending.set(name, change)
    if (hasTemporaryId(change)) remember(keys, requestId, [requestId, pending])
    if (!change.isNew) follow()

    const names = hasTemporaryId(change) ? Object.keys(body ?? {}).filter((name) => name in change.fields!) : []
    const older = new Set<string>()
    return wholeUpdater((data, entry) => {
      const isSure = !job.announced || entry.origin === 'storage'
      if (isSure) change.sure.add(entry)
      // A list that first loads while a create is out may have its row, under an id that is not known yet. The guess
      // stands in for one row that agrees with the body, unless that row was seen before.
      let hasTwin = job.ended
      const isTwin = (row: Row): unknown => {
        if (hasTwin || !names.length || !names.every((name) => isSame(row?.[name], (body as Row)[name]))) return
        if (isSure) older.add(keyOf(row))
        return (hasTwin = !older.has(keyOf(row)) && !keys.has(keyOf(row)))
      }
      return apply(data, entry, change, change.sure.has(entry), isTwin)
    })
  }

  return { guesses, begin, push }
}
