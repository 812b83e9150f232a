import { inBackground, type Timer } from '../base/timer'
import { weak } from '../base/weak'
import type { Cache, Job } from '../cache/model'
import { tell } from '../cache/notify'
import { DEFAULT_GC_TIME } from '../cache/options'
import { isRow, type Root, type Row } from './row'

/** How long a removal that is still needed waits before it is looked at again. */
const RECHECK_TIME = 1000

/** Drops the rows that nothing leads to. It looks upward from a row, so cycles go too and the cost stays local. */
export class Collector {
  /** Rows that may be unused, each with the time until which it is kept anyway. Earliest first. */
  private readonly doubted = new Map<Row, number>()
  private timer: Timer | undefined

  constructor(
    private readonly cache: Cache,
    private readonly jobs: ReadonlySet<Job>,
  ) {}

  /** Makes `children` the rows that a parent refers to, or adds them to those. Returns those that it no longer does. */
  adopt(parent: Row | Root, children: Set<Row>, isAddition = false): Row[] {
    for (const child of children) child.parents.add(parent)
    if (isAddition) {
      for (const child of children) parent.children.add(child)
      return []
    }
    const lost = [...parent.children].filter((child) => !children.has(child))
    for (const child of lost) child.parents.delete(parent)
    parent.children = children
    return lost
  }

  /** Looks at these rows again after `gcTime`. A row that only a patch had made goes at once. */
  doubt(rows: Iterable<Row>): void {
    const until = Date.now() + (this.cache.config.gcTime ?? DEFAULT_GC_TIME)
    const local: Row[] = []
    for (const row of rows) {
      this.doubted.delete(row)
      if (row.isLocal && !this.isRead(row)) local.push(row)
      else this.doubted.set(row, until)
    }
    this.collect(local)
    this.plan()
  }

  collect(rows: Iterable<Row>): void {
    const candidates = new Set(rows)
    for (const candidate of candidates) {
      candidates.delete(candidate)
      const visited = new Set<Row>()
      if (this.isNeeded(candidate, visited)) continue
      for (const row of visited) {
        const { table } = row
        const key = String(row.id)
        if (table.rows.get(key) === row) table.rows.delete(key)
        table.version++
        // With no hook to ask for a new listing, the last one would keep its entities for ever.
        if (!table.readers.has(undefined)) table.listings = undefined
        table.readers.get(undefined)?.forEach(tell)
        for (const child of this.adopt(row, new Set())) if (!visited.has(child)) candidates.add(child)
      }
    }
  }

  clear(): void {
    this.doubted.clear()
  }

  private isRead({ table, id, isLocal, removedAt }: Row): boolean {
    return !removedAt && (table.readers.has(String(id)) || (!isLocal && table.readers.has(undefined)))
  }

  /** Depth first, so that a row with very many parents is settled by the first that is needed. */
  private isNeeded(start: Row, visited: Set<Row>): boolean {
    const stack: Iterator<Row | Root, undefined>[] = [[start].values()]
    while (stack.length) {
      const item = stack[stack.length - 1].next().value
      if (!item) stack.pop()
      else if (!isRow(item) || item.layers || this.doubted.has(item) || this.isRead(item)) return true
      else if (!visited.has(item)) {
        visited.add(item)
        stack.push(item.parents.values())
      }
    }
    return false
  }

  private plan(): void {
    const [first] = this.doubted.values()
    if (this.timer !== undefined || first === undefined) return
    const ref = weak(this)
    this.timer = inBackground(() => ref.deref()?.sweep(), first - Date.now())
  }

  private sweep(): void {
    const now = Date.now()
    const [oldest] = this.jobs
    const due: Row[] = []
    for (const [row, until] of this.doubted) {
      if (until > now) break
      this.doubted.delete(row)
      // An answer that may bring a removed entity back is still to come.
      if (oldest && oldest.startedAt < row.removedAt) this.doubted.set(row, now + RECHECK_TIME)
      else due.push(row)
    }
    this.timer = undefined
    this.collect(due)
    this.plan()
  }
}
