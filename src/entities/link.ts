import { tick } from '../base/clock'
import { isSameList } from '../base/same'
import { inBackground, type Timer } from '../base/timer'
import { batch, type Entry, invalidate } from '../extend'
import { type Edit, isPaged, type Link, parseKey, type Unlock } from '../extend/entities'
import { checkEntities } from './check'
import { collect, doubt } from './collect'
import { adopt } from './graph'
import { formOf } from './ids'
import { entitiesIn } from './layout'
import type { Fields, Layout, Page, PageOwner, StoredEntity, Tables } from './model'
import { lockChanges, notePatch, replay } from './patches'
import { applyPatches, publish } from './publish'
import { type Confirmed, expand } from './views'
import { beforeOf, createWriter } from './write'

/** How long plain patches must pause before an entry whose repeated read they overlapped is reloaded. */
const PATCH_PAUSE = 1000

/** Keeps one entry's data in step with the tables. */
export class EntryLink implements Link, PageOwner {
  isRepeat = false
  /** A plain entry has one. */
  private pages: Page[] = []
  /** The data of a list of pages, as it was last read. */
  private list: unknown[] | undefined
  /** The entities of the answers that were replaced, each until the entry is given it again. */
  private readonly earlier = new WeakMap<StoredEntity, Fields[]>()
  /** Set from `repeat` until the next answer. */
  private isOwed = false
  private pause: Timer | undefined

  constructor(
    private readonly tables: Tables,
    readonly entry: Entry,
    readonly layout: Layout,
    readonly id: string,
  ) {}

  private check(data: unknown): void {
    const { method, path } = parseKey(this.entry.key)
    checkEntities(data, this.layout, method ? `${method} ${path}` : path)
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
    const writer = createWriter(tables, { origin, since, target: entry.key }, before)
    const lost = (edit ? old.slice(values.length) : old.filter((page) => !kept.includes(page))).flatMap((page) =>
      this.withdraw(page),
    )
    if (!edit) [this.isRepeat, this.isOwed] = [this.isOwed, false]
    this.list = hasPages ? (this.list ?? []) : undefined
    this.pages = values.map((value, index) => {
      if (kept[index]) return kept[index]
      // An edit leaves a page with what its server sent.
      const page: Page = (edit && old[index]) || {
        owner: this,
        skeleton: undefined,
        data: hasPages ? old[index]?.data : shown,
        isOutdated: true,
        children: new Set(),
        copies: new Map(),
        objectPlaces: new Set(),
      }
      page.skeleton = writer.store(value, layout, edit ? undefined : page)
      page.isOutdated = true
      if (!edit && layout.relations().size) page.form = formOf([value], layout)
      for (const entity of adopt(page, entitiesIn(page.skeleton, layout))) lost.push(entity)
      return page
    })
    for (const entity of edit ? [] : writer.met) {
      writer.dropAbsent(entity, this.earlier.get(entity))
      this.earlier.delete(entity)
    }

    batch(() => {
      if (origin === 'patch') notePatch(writer.changed)
      publish(tables, writer.changed, this)
      if (!edit || origin === 'again') replay(tables, writer.met, since, this)
      doubt(
        tables,
        [...lost, ...writer.changed].filter((entity) => !entity.parents.size || (entity.children.size && lost.length)),
      )
    })
  }

  /** The page's answer no longer stands. Returns the entities that it showed. */
  private withdraw(page: Page): StoredEntity[] {
    page.copies.forEach((copies, entity) => {
      entity.sources.delete(page)
      this.earlier.set(entity, this.earlier.get(entity)?.concat(copies) ?? copies)
    })
    return adopt(page)
  }

  /** The entry is gone. */
  release(): void {
    clearTimeout(this.pause)
    collect(
      this.tables,
      this.pages.flatMap((page) => this.withdraw(page)),
    )
  }

  read(given: unknown): unknown {
    const { tables, layout, pages, list } = this
    for (const page of pages) {
      if (!page.isOutdated) continue
      applyPatches(tables)
      page.isOutdated = false
      page.data = expand(page.skeleton, layout, page.data, {}, page.form)
    }
    if (!list) return pages.length ? pages[0].data : given
    const values = pages.map((page) => page.data)
    return isSameList(list, values) ? list : (this.list = values)
  }

  confirmed(): unknown {
    const { tables, layout, pages, entry } = this
    if (!tables.patched.size || !pages.some((page) => page.children.size)) return entry.base
    const confirmed: Confirmed = new Map()
    const values = pages.map((page) => expand(page.skeleton, layout, undefined, { confirmed }, page.form))
    return this.list ? values : values[0]
  }

  lock(from: unknown, patched: unknown): Unlock {
    this.check(patched)
    return lockChanges(this.tables, this.layout, from, patched)
  }

  repeat(isNeeded = (): boolean => true): void {
    const { entry } = this
    const askedAt = tick()
    // Deferred: the rest of the answer may bring what is missing, and so may a reload that an update asks for.
    void Promise.resolve().then(() => {
      if (!isNeeded()) return
      this.isOwed = true
      if (!entry.load || entry.load.job.startedAt < askedAt) invalidate(entry)
    })
  }

  overlapped(): void {
    if (this.isRepeat) this.wait()
    else this.repeat()
  }

  patched(): void {
    if (this.pause) this.wait()
  }

  private wait(): void {
    clearTimeout(this.pause)
    this.pause = inBackground(() => {
      this.pause = undefined
      this.repeat()
    }, PATCH_PAUSE)
  }
}
