import { tick } from '../base/clock'
import { isSameList } from '../base/same'
import { batch, type Entry, invalidate } from '../extend'
import { type Edit, isPaged, type Link, reloadAfterWrites, type Unlock } from '../extend/entities'
import { checkEntities } from './check'
import { collect, doubt } from './collect'
import { adopt } from './graph'
import { formOf } from './ids'
import { entitiesIn } from './layout'
import type { Fields, Layout, Page, PageLink, StoredEntity, Tables } from './model'
import { lockChanges, replay } from './patches'
import { applyPatches, publish } from './publish'
import { type Confirmed, expand } from './views'
import { beforeOf, createWriter } from './write'

/** Keeps one entry's data in step with the tables. */
export class EntryLink implements Link, PageLink {
  isRepeat = false
  /** A plain entry has one. */
  private pages: Page[] = []
  /** The data of a list of pages, as it was last read. */
  private list: unknown[] | undefined
  /** The entities of the answers that were replaced, each until the entry is given it again. */
  private readonly earlierCopies = new WeakMap<StoredEntity, Fields[]>()
  /** Set from `repeat` until the next answer. */
  private isOwed = false

  constructor(
    private readonly tables: Tables,
    readonly entry: Entry,
    readonly layout: Layout,
    readonly id: string,
  ) {}

  private check(data: unknown): void {
    // Without the query, or a task's argument.
    checkEntities(data, this.layout, /^\S+ ("[^"]*"|[^ ?]*)/.exec(this.entry.key)![0])
  }

  store(data: unknown, since: number, edit?: Edit): void {
    const { tables, layout, entry, pages: old } = this
    const hasPages = isPaged(entry) && Array.isArray(data)
    const values: unknown[] = hasPages ? data : [data]
    // Pages that are handed back say nothing new, so one more page costs the same however many there are.
    const byData = new Map(hasPages ? old.map((page) => [page.data, page]) : [])
    const kept = values.map((value, index) => {
      const page = typeof value === 'object' && byData.get(value)
      return page && (!edit || page === old[index]) && byData.delete(value) ? page : undefined
    })
    this.check(hasPages ? values.map((value, index) => !kept[index] && value) : data)

    const shown = entry.base
    const origin = edit?.origin ?? 'read'
    const before = edit && beforeOf(applyPatches(tables), edit.from, layout)
    const writer = createWriter(tables, { origin, since, addressee: entry.key }, before)
    const lost = this.withdraw(edit ? old.slice(values.length) : old.filter((page) => !kept.includes(page)))
    if (!edit) [this.isRepeat, this.isOwed] = [this.isOwed, false]
    this.list = hasPages ? (this.list ?? []) : undefined
    this.pages = values.map((value, index) => {
      if (kept[index]) return kept[index]
      // An edit leaves a page with what its server sent.
      const page: Page = (edit && old[index]) || {
        link: this,
        skeleton: undefined,
        data: hasPages ? old[index]?.data : shown,
        isOutdated: true,
        refersTo: new Set(),
        copies: new Map(),
        objectPlaces: new Set(),
      }
      page.skeleton = writer.store(value, layout, edit ? undefined : page)
      page.isOutdated = true
      if (!edit && layout.nested().size) page.idForm = formOf([value], layout)
      for (const entity of adopt(page, entitiesIn(page.skeleton, layout))) lost.push(entity)
      return page
    })
    for (const entity of edit ? [] : writer.met) {
      writer.dropAbsent(entity, this.earlierCopies.get(entity))
      this.earlierCopies.delete(entity)
    }

    batch(() => {
      publish(tables, writer.changed, this, origin === 'patch')
      if (!edit || origin === 'again') replay(tables, writer.met, since, this)
      const unlisted = lost.filter((entity) => !this.pages.some((page) => page.refersTo.has(entity)))
      doubt(tables, [...unlisted, ...[...writer.changed].filter((entity) => !entity.parents.size)])
    })
  }

  /** The pages' answers no longer stand. Returns the entities that they showed. */
  private withdraw(pages: Page[]): StoredEntity[] {
    return pages.flatMap((page) => {
      for (const [entity, copies] of page.copies) {
        entity.sources.delete(page)
        this.earlierCopies.set(entity, this.earlierCopies.get(entity)?.concat(copies) ?? copies)
      }
      return adopt(page)
    })
  }

  /** The entry is gone. */
  release(): void {
    collect(this.tables, this.withdraw(this.pages))
  }

  read(given: unknown): unknown {
    const { tables, layout, pages, list } = this
    for (const page of pages) {
      if (!page.isOutdated) continue
      applyPatches(tables)
      page.isOutdated = false
      page.data = expand(page.skeleton, layout, page.data, {}, page.idForm)
    }
    if (!list) return pages.length ? pages[0].data : given
    const values = pages.map((page) => page.data)
    return isSameList(list, values) ? list : (this.list = values)
  }

  confirmed(): unknown {
    const { tables, layout, pages, entry } = this
    if (!tables.withPatches.size || !pages.length) return entry.base
    const confirmed: Confirmed = new Map()
    const values = pages.map((page) => expand(page.skeleton, layout, undefined, { confirmed }, page.idForm))
    return this.list ? values : values[0]
  }

  lock(from: unknown, patched: unknown): Unlock {
    this.check(patched)
    return lockChanges(this.tables, this.layout, from, patched)
  }

  repeat(cause?: StoredEntity | 'patch'): void {
    const { entry } = this
    const askedAt = tick()
    // Deferred: the rest of the answer may bring what is missing, and so may a reload that an update asks for.
    void Promise.resolve().then(() => {
      if (typeof cause === 'object' && cause.state !== 'asked') return
      const isAsked = entry.load && entry.load.job.startedAt > askedAt
      if (cause === 'patch' && this.isRepeat && !isAsked) return reloadAfterWrites(entry)
      this.isOwed = true
      if (!isAsked) invalidate(entry)
    })
  }
}
