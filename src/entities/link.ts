import { keepsNothing } from '../cache/cache'
import { isPaged } from '../cache/info'
import { parseKey } from '../cache/key'
import type { Edit, Entry, Link, Unlock } from '../cache/model'
import { batch } from '../cache/notify'
import { linkEntry, relink } from '../cache/data'
import { isSameList } from '../base/same'
import { Answer } from './answer'
import { Before, lockChanges } from './diff'
import { type Form, formOf } from './form'
import { checkEntities, type Item, type Layout } from './layout'
import { publish } from './publish'
import { refresh } from './refresh'
import { above, type Root, type Row, rowsIn, type Skeleton } from './row'
import { type Tables, tablesOf } from './tables'
import { type Confirmed, expand } from './views'
import { Writer } from './writer'

/** An entry's data, or one page of it. */
interface Part {
  skeleton: Skeleton
  /** Unset if the app wrote the data, and no server has answered. */
  answer: Answer | undefined
  /** The skeleton as it was last expanded. */
  data: unknown
}

/** For each page, the part that it is the data of. Pages come and go only at the ends. */
function keptParts(parts: Part[], pages: unknown[]): (Part | undefined)[] {
  const isDataOf = (part: Part | undefined, page: unknown): boolean =>
    typeof page === 'object' && !!page && part?.data === page
  const shift = [0, 1, -1].find((by) => pages.slice(0, 2).some((page, index) => isDataOf(parts[index + by], page))) ?? 0
  return pages.map((page, index) => (isDataOf(parts[index + shift], page) ? parts[index + shift] : undefined))
}

function without(parts: Part[], kept: (Part | undefined)[]): Part[] {
  const stay = new Set(kept)
  return parts.filter((part) => !stay.has(part))
}

/** Keeps one entry's data in step with the tables. */
class EntryLink implements Link, Root {
  children = new Set<Row>()
  private parts: Part[] = []
  private hasPages = false
  /** The entities of the answers that were replaced, each until the entry is given it again. */
  private readonly earlier = new WeakMap<Row, Item[]>()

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

  store(data: unknown, since: number, edit?: Edit): unknown {
    const { tables, layout, parts: old } = this
    const hasPages = isPaged(this.entry) && Array.isArray(data)
    const values: unknown[] = hasPages ? data : [data]
    // Pages that are handed back say nothing new, so one more page costs the same however many there are.
    const kept = hasPages && !edit ? keptParts(old, values) : []
    this.check(hasPages ? values.map((value, index) => (kept[index] ? undefined : value)) : data)
    this.hasPages = hasPages
    const isAddition = kept.filter(Boolean).length === old.length
    if (!isAddition) this.withdraw(edit ? old.slice(values.length) : without(old, kept))

    const writer = new Writer(tables, edit ? 'local' : 'read', since, edit && new Before(tables, edit.from, layout))
    const added: Part[] = []
    this.parts = values.map((value, index) => {
      if (kept[index]) return kept[index]
      const answer = edit ? undefined : new Answer()
      const skeleton = writer.write(value, layout, answer)
      if (answer?.idPlaces.size) answer.form = formOf([value], layout)
      added.push({
        skeleton,
        answer: answer ?? old[index]?.answer,
        data: old.length || hasPages ? old[index]?.data : this.entry.base,
      })
      return added[added.length - 1]
    })
    if (!edit) for (const { answer } of added) this.dropAbsent(writer, answer!)

    const changed = added.length < values.length ? above(writer.changed) : undefined
    const rows = new Set<Row>()
    for (const { skeleton } of isAddition ? added : this.parts) rowsIn(skeleton, rows)
    const lost = tables.collector.adopt(this, rows, isAddition)
    publish(tables, writer.changed, this)
    tables.collector.doubt([...lost, ...[...writer.changed].filter((row) => !row.parents.size)])
    for (const part of changed?.has(this) ? this.parts : added) part.data = this.expand(part, part.data)
    return this.join(this.parts.map((part) => part.data))
  }

  private withdraw(parts: Part[]): void {
    for (const { answer } of parts) {
      answer?.withdraw()
      answer?.copies.forEach((copies, row) => this.earlier.set(row, this.earlier.get(row)?.concat(copies) ?? copies))
    }
  }

  private dropAbsent(writer: Writer, answer: Answer): void {
    for (const row of answer.copies.keys()) {
      writer.dropAbsent(row, this.earlier.get(row), answer)
      this.earlier.delete(row)
    }
  }

  /** Left out until some other answer has objects where this one has ids, so that entries can share their views. */
  private formOf({ answer }: Part): Form | undefined {
    return answer?.form && [...answer.idPlaces].some((place) => this.tables.objectPlaces.has(place))
      ? answer.form
      : undefined
  }

  private expand(part: Part, old: unknown, confirmed?: Confirmed): unknown {
    return expand(part.skeleton, old, undefined, confirmed, this.formOf(part))
  }

  private join(values: unknown[]): unknown {
    const { base } = this.entry
    if (!this.hasPages) return values[0]
    return Array.isArray(base) && isSameList(base, values) ? base : values
  }

  rebuild(changed: Set<Row | Root>): void {
    const { entry, parts } = this
    for (const part of parts) part.data = refresh(part.skeleton, part.data, changed, this.formOf(part))
    relink(entry, this.join(parts.map((part) => part.data)))
  }

  hasObjectsAt(place: string): boolean {
    return this.parts.some(({ answer }) => answer?.objectPlaces.has(place))
  }

  release(): void {
    const { collector } = this.tables
    for (const { answer } of this.parts) answer?.withdraw()
    collector.collect(collector.adopt(this, new Set()))
  }

  confirmed(): unknown {
    if (!this.tables.patched.size || !this.children.size) return this.entry.base
    const confirmed: Confirmed = new Map()
    return this.join(this.parts.map((part) => this.expand(part, undefined, confirmed)))
  }

  lock(from: unknown, patched: unknown): Unlock {
    this.check(patched)
    return lockChanges(this.tables, this.layout, from, patched)
  }
}

/** Links an entry, with any data that it has already. The first `normalize` that an entry is given is the one it keeps. */
export function attach(entry: Entry, layout: Layout, id: () => string): void {
  if (entry.link || keepsNothing(entry.cache)) return
  const tables = tablesOf(entry.cache)
  // Asking for the tables links restored entries, and this may be one.
  if (entry.link) return
  batch(() => linkEntry(entry, new EntryLink(tables, entry, layout, id())))
}
