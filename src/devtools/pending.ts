// What pending patches do to an entry or an entity, and whose they are.

import { share } from '../base/share'
import type { Cache, Entry } from '../extend'
import { type InspectedPatch, type Overlay, patchesOf } from '../extend/devtools'
import type { InspectedEntity } from '../extend/entities'
import { diff, type Differences } from './diff'
import type { Path } from './edit'
import { patchedEntities, tablesIn, titleOfEntity } from './tables'

const SHOWN_CHANGES = 20

/** What one update does to one entry or entity. */
export interface Change extends Differences, InspectedPatch {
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

type Patched = [layers: Overlay | undefined, entity?: string]

function describe(confirmed: unknown, shown: unknown, patched: Patched[]): Pending {
  const all = patched.flatMap(([layers, entity]) => patchesOf(layers).map((patch) => ({ ...patch, entity })))
  const changes = all.slice(-SHOWN_CHANGES).map((patch) => ({ ...patch, ...diff(...patch.effect()) }))
  const places = diff(confirmed, shown).list.map(({ path }) => path)
  return { confirmed, shown, places, changes, earlierChanges: all.length - changes.length }
}

function ofEntry(entry: Entry): Pending {
  const { link, layers, base, data } = entry
  const entities = link
    ? patchedEntities(entry.cache).filter((entity) => tablesIn(entry.cache)!.entriesOf(entity).includes(entry))
    : []
  const beneath = entities.length ? share(data, link!.confirmed()) : base
  const patched = entities.map((entity): Patched => [entity.layers, titleOfEntity(entity)])
  return describe(layers ? layers.confirmed(beneath) : beneath, data, [...patched, [layers]])
}

function ofEntity(cache: Cache, entity: InspectedEntity): Pending {
  const { dataOf } = tablesIn(cache)!
  return describe(dataOf(entity, true), dataOf(entity), [[entity.layers]])
}

const known = /*#__PURE__*/ new WeakMap<Entry | InspectedEntity, { version: number; pending: Pending }>()

/** Worked out once for each change, since it may run the app's updaters. */
export function pendingOf(cache: Cache, subject: Entry | InspectedEntity): Pending {
  const { version } = subject
  if (known.get(subject)?.version !== version)
    known.set(subject, { version, pending: 'key' in subject ? ofEntry(subject) : ofEntity(cache, subject) })
  return known.get(subject)!.pending
}
