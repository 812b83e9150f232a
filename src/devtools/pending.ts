// What pending patches do to an entry or an entity, and whose they are.

import type { Layers } from '../cache/layers'
import type { Entry } from '../cache/model'
import { entriesAbove, type Row } from '../entities/row'
import { viewOf } from '../entities/views'
import { diff, type Differences } from './diff'
import { patchedRows, titleOfRow } from './tables'

/** What one update does to one entry or entity. */
export interface Change extends Differences {
  /** When its update began, on the logical clock. */
  since: number
  /** It has succeeded, and lies over one that has not. */
  isConfirmed: boolean
  /** The entity, if it is not the entry itself that is patched. */
  entity: string | undefined
}

export interface Pending {
  confirmed: unknown
  shown: unknown
  changes: Change[]
}

function changesIn(layers: Layers | undefined, entity?: string): Change[] {
  return (layers?.list ?? []).map(({ changeset, input, output }) => ({
    ...diff(input, output),
    since: changeset['since'],
    isConfirmed: changeset.isConfirmed,
    entity,
  }))
}

function ofEntry(entry: Entry): Pending {
  const { link, layers, base, data } = entry
  const rows = link ? patchedRows(entry.cache).filter((row) => entriesAbove(row).includes(entry)) : []
  const changes = [...rows.flatMap((row) => changesIn(row.layers, titleOfRow(row))), ...changesIn(layers as Layers)]
  const beneath = rows.length ? link!.confirmed() : base
  return { confirmed: layers ? layers.confirmed(beneath) : beneath, shown: data, changes }
}

function ofRow(row: Row): Pending {
  const shown = viewOf(row)
  return { confirmed: row.layers ? viewOf(row, row.depth, new Map()) : shown, shown, changes: changesIn(row.layers) }
}

const known = /*#__PURE__*/ new WeakMap<Entry | Row, { version: number; pending: Pending }>()

/** Worked out once for each change, since it may run the app's updaters. */
export function pendingOf(subject: Entry | Row): Pending {
  const { version } = subject
  if (known.get(subject)?.version !== version)
    known.set(subject, { version, pending: 'key' in subject ? ofEntry(subject) : ofRow(subject) })
  return known.get(subject)!.pending
}
