import { keepsNothing } from '../cache/cache'
import { parseKey } from '../cache/key'
import type { Edit, Entry, Link, Unlock } from '../cache/model'
import { batch } from '../cache/notify'
import { linkEntry, relink } from '../cache/entry'
import { Before, lockChanges } from './diff'
import { checkEntities, type Layout } from './layout'
import { publish } from './publish'
import { Ref, type Root, type Row, rowsIn, type Skeleton } from './row'
import { type Tables, tablesOf } from './tables'
import { expand } from './views'
import { Writer } from './writer'

/** Keeps one entry's data in step with the tables. */
class EntryLink implements Link, Root {
  children = new Set<Row>()
  private skeleton: Skeleton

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

  /** An entry that is nothing but a removed entity keeps its last copy, since a hook that succeeded must have data. */
  private isRemoved(): boolean {
    return this.skeleton instanceof Ref && !!this.skeleton.row.removedAt
  }

  store(data: unknown, since: number, edit?: Edit): unknown {
    const { tables, layout } = this
    this.check(data)
    const writer = new Writer(tables, edit ? 'local' : 'read', since, edit && new Before(tables, edit.from, layout))
    this.skeleton = writer.write(data, layout)
    const lost = tables.collector.adopt(this, rowsIn(this.skeleton))
    publish(tables, writer.changed, this)
    tables.collector.doubt([...lost, ...[...writer.changed].filter((row) => !row.parents.size)])
    return this.isRemoved() ? data : expand(this.skeleton, this.entry.base)
  }

  rebuild(): void {
    if (!this.isRemoved()) relink(this.entry, expand(this.skeleton, this.entry.base))
  }

  confirmed(): unknown {
    return this.tables.patched.size && this.children.size && !this.isRemoved()
      ? expand(this.skeleton, undefined, undefined, new Map())
      : this.entry.base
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
