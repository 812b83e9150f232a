// What pending patches do to an entry or an entity, and whose they are.

import { share } from '../base/share'
import { type Layers, through } from '../cache/layers'
import type { Entry } from '../cache/model'
import { entriesAbove, type Row } from '../entities/row'
import { viewOf } from '../entities/views'
import { diff, type Differences } from './diff'
import type { Path } from './edit'
import { patchedRows, titleOfRow } from './tables'

const SHOWN_CHANGES = 20

/** What one update does to one entry or entity. */
export interface Change extends Differences {
  /** Its update's. A local write has none. */
  requestId: string | undefined
  /** It has succeeded, and lies over one that has not. */
  isConfirmed: boolean
  /** The entity, if it is not the entry itself that is patched. */
  entity: string | undefined
}

export interface Pending {
  confirmed: unknown
  shown: unknown
  /** Where those two differ. */
  places: Path[]
  /** The last few, since an outbox may have thousands. */
  changes: Change[]
  earlierChanges: number
}

type Patched = [layers: Layers | undefined, entity?: string]

function changeAt(layers: Layers, position: number): Differences {
  const before = layers.beneath(position)
  return diff(before, through(before, layers.list[position]))
}

function describe(confirmed: unknown, shown: unknown, patched: Patched[]): Pending {
  const all = patched.flatMap(([layers, entity]) =>
    (layers?.list ?? []).map((layer, at) => ({ layer, at, layers, entity })),
  )
  const changes = all.slice(-SHOWN_CHANGES).map(({ layer: { changeset }, at, layers, entity }) => ({
    ...changeAt(layers!, at),
    requestId: changeset.requestId,
    isConfirmed: changeset.isConfirmed,
    entity,
  }))
  const places = diff(confirmed, shown).list.map(({ path }) => path)
  return { confirmed, shown, places, changes, earlierChanges: all.length - changes.length }
}

function ofEntry(entry: Entry): Pending {
  const { link, layers, base, data } = entry
  const rows = link ? patchedRows(entry.cache).filter((row) => entriesAbove(row).includes(entry)) : []
  const beneath = rows.length ? share(data, link!.confirmed()) : base
  const patched = rows.map((row): Patched => [row.layers, titleOfRow(row)])
  return describe(layers ? layers.confirmed(beneath) : beneath, data, [...patched, [layers as Layers]])
}

function ofRow(row: Row): Pending {
  return describe(viewOf(row, row.depth, new Map()), viewOf(row), [[row.layers]])
}

const known = /*#__PURE__*/ new WeakMap<Entry | Row, { version: number; pending: Pending }>()

/** Worked out once for each change, since it may run the app's updaters. */
export function pendingOf(subject: Entry | Row): Pending {
  const { version } = subject
  if (known.get(subject)?.version !== version)
    known.set(subject, { version, pending: 'key' in subject ? ofEntry(subject) : ofRow(subject) })
  return known.get(subject)!.pending
}
