// The tables of a cache, and how they follow it.

import { safely } from '../base/errors'
import { perObject } from '../base/weak'
import { type Cache, extend, tell, withoutNotifying } from '../extend'
import { type EntityExtension, linkers, unlinked } from '../extend/entities'
import { doubt } from './collect'
import { entriesAbove } from './graph'
import type { EntryLink } from './link'
import type { Layout, StoredEntity, Tables, Write } from './model'
import { forgetReplays } from './patches'
import { applyPatches, publish } from './publish'
import { viewOf } from './views'
import { createWriter } from './write'

export function createTables(cache: Tables['cache']): Tables {
  return {
    cache,
    byName: new Map(),
    jobs: new Set(),
    withPatches: new Set(),
    unapplied: new Set(),
    replays: [],
    forgottenAt: 0,
    doubted: new Map(),
    changeCount: 0,
    untold: new Set(),
  }
}

const tablesFor = /*#__PURE__*/ perObject((cache: Cache) => {
  const tables = createTables(cache)
  const { byName, jobs, withPatches } = tables
  const extension: EntityExtension<StoredEntity> = {
    started(job) {
      if (job.call.options.normalize || job.entry?.link) jobs.add(job)
    },
    arrived({ load }) {
      // The parts of a stream are each as new as their arrival.
      if (load?.state === 'growing') jobs.delete(load.job)
    },
    ended(job) {
      if (jobs.delete(job)) forgetReplays(tables)
    },
    removed: ({ link }) => (link as EntryLink | undefined)?.release(),
    reset() {
      for (const group of [jobs, withPatches, tables.unapplied, tables.doubted]) group.clear()
      forgetReplays(tables)
      for (const table of byName.values()) {
        table.members.forEach((entity) => (entity.state = 'collected'))
        table.members.clear()
        table.listings = undefined
        table.readers.forEach((readers) => readers.forEach(tell))
      }
    },
    entities: {
      byName,
      withPatches,
      entriesOf: entriesAbove,
      dataOf: (entity, isConfirmed) => applyPatches(tables) && viewOf(entity, entity.depth, isConfirmed && new Map()),
    },
  }
  extend(cache, extension)
  return tables
})

export function tablesOf(cache: Cache): Tables {
  const tables = tablesFor(cache)
  const { find } = linkers
  // `entity` replaces `find`. Entries that were restored before their entities were defined may now be linked.
  if (find !== tables.lastFind) {
    tables.lastFind = find
    const tellLater = withoutNotifying(() => {
      for (const entry of cache.entries.values())
        if (unlinked.has(entry)) safely(() => find?.(unlinked.get(entry)!)?.attach(entry))
    })
    // This may be a render, which must not set off others.
    void Promise.resolve().then(tellLater)
  }
  return tables
}

/** Stores entities that no entry brought. They are kept for `gcTime`, unless something comes to show them. */
export function storeLoose(tables: Tables, data: unknown, layout: Layout, write: Write): void {
  const writer = createWriter(tables, write)
  writer.store(data, layout)
  publish(tables, writer.changed)
  const unshown = [...writer.met].filter((entity) => !entity.parents.size || entity.refersTo.size)
  doubt(tables, unshown)
}
