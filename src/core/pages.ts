import type { Cancel } from '../http/attempts'
import { blame, UsageError } from '../base/errors'
import { resolve } from './call'
import { PAGES_SUFFIX } from '../cache/key'
import { acceptAnswer } from '../cache/load'
import type { Cache, Call, Entry, Job, Outcome } from '../cache/model'
import type { CallOptions } from '../cache/options'
import { setBase } from '../cache/write'

export type Direction = 'next' | 'previous'

type GetCursor = (page: unknown, context: { pages: unknown[]; meta: unknown }) => unknown

export interface PagingOptions extends CallOptions {
  getNext: GetCursor
  getPrevious?: GetCursor
  maxPages?: number
}

/** Pages, with the cursor that asked for each and the meta that came with it. The first page has no cursor. */
interface Book {
  pages: unknown[]
  cursors: unknown[]
  metas: unknown[]
}

type Done = (outcome: Outcome & { book?: Book }) => void

function bookOf(entry: Pick<Entry, 'data' | 'pages'> | undefined): Book {
  const pages = (entry?.data ?? []) as unknown[]
  // A write may have changed the number of pages.
  const fit = (list: unknown[] | undefined): unknown[] => pages.map((_, index) => list?.[index])
  return { pages, cursors: fit(entry?.pages?.cursors), metas: fit(entry?.pages?.metas) }
}

/** A list of pages as one call, so that it is held, aborted and invalidated like any other. */
export class PagedCall implements Call {
  readonly paged = true
  readonly key: string
  readonly volatile: boolean
  readonly label: string
  readonly type: string
  readonly task: Call['task']

  constructor(
    private readonly cache: Cache,
    private readonly source: unknown,
    private readonly first: Call,
    readonly options: PagingOptions,
  ) {
    if (typeof options.getNext !== 'function')
      throw new UsageError(`The infinite list of ${first.label} needs getNext.`)
    if (!((options.maxPages ?? 1) >= 1)) throw new UsageError(`The maxPages of ${first.label} must be 1 or more.`)
    this.key = first.key + PAGES_SUFFIX
    this.volatile = first.volatile
    this.label = first.label
    this.type = first.type
    this.task = first.task
  }

  /** How to ask for the page beyond one end, or `undefined` if there is none. */
  cursor(entry: Pick<Entry, 'data' | 'pages'> & Partial<Entry>, direction: Direction): unknown {
    // Without pending patches: an offset must count the rows that the server has.
    const pages = (entry.layers ? entry.layers.confirmed(entry.base) : entry.data) as unknown[]
    const name = direction === 'next' ? 'getNext' : 'getPrevious'
    const index = direction === 'next' ? pages.length - 1 : 0
    if (!pages.length) return
    try {
      const cursor = this.options[name]?.(pages[index], { pages, meta: entry.pages?.metas[index] })
      // `0` and `''` are arguments that a task may well take. For a URL, `next && { query }` gives them at the end.
      return cursor === null || cursor === false || (!cursor && !this.task) ? undefined : cursor
    } catch (cause) {
      throw blame(`The ${name} of ${this.label} threw`, cause)
    }
  }

  private pageCall(cursor: unknown): Call {
    const { cache, source, options } = this
    if (cursor === undefined) return this.first
    if (this.task) return resolve(cache, (source as { withArg(arg: unknown): unknown }).withArg(cursor), options)!
    if (typeof cursor !== 'object')
      throw new UsageError(`The next page of ${this.label} needs overrides, such as { query }.`)
    return resolve(cache, source, { ...options, ...cursor })!
  }

  /** Reloads in order, each page with a cursor from the fresh page before it. The pages land together. */
  start(job: Job, done: Done): Cancel {
    const old = bookOf(this.cache.entries.get(this.key))
    const book: Book = { pages: [], cursors: [], metas: [] }
    let cancel: Cancel | undefined
    const step = (cursor: unknown): void => {
      cancel = this.pageCall(cursor).start(job, (outcome) => {
        if (outcome.error) return done(outcome)
        book.pages = [...book.pages, outcome.data]
        book.cursors.push(cursor)
        book.metas.push(outcome.meta)
        try {
          const next =
            book.pages.length < old.pages.length ? this.cursor({ data: book.pages, pages: book }, 'next') : undefined
          if (next === undefined) done({ data: book.pages, meta: outcome.meta, book })
          else step(next)
        } catch (error) {
          done({ error: error as Error })
        }
      })
    }
    step(old.cursors[0])
    return (reason) => cancel?.(reason)
  }

  accept(entry: Entry, job: Job, outcome: Parameters<Done>[0]): void {
    const { cursors, metas } = outcome.book!
    if (acceptAnswer(entry, job, outcome)) entry.pages = { cursors, metas }
  }

  /** The call that adds one page to an end of the list. */
  extension(entry: Entry, direction: Direction, cursor: unknown): Call {
    const page = this.pageCall(cursor)
    const count = (entry.data as unknown[]).length
    const { maxPages = Infinity } = this.options
    const extend = (list: unknown[], item: unknown): unknown[] =>
      direction === 'next' ? [...list, item].slice(-maxPages) : [item, ...list].slice(0, maxPages)

    const accept: Call['accept'] = (_, job, { data, meta }) => {
      const book = bookOf(entry)
      // The list was cut or grown meanwhile, so this page no longer follows its end.
      if (book.pages.length !== count) return
      if (entry.layers) {
        // Over the patches, so that one that adds a row to the last page does not move to the new one.
        entry.layers.write((pages) => extend(pages as unknown[], data), true)
        entry.stale = true
      } else {
        setBase(entry, extend(entry.base as unknown[], data), job.startedAt)
      }
      entry.pages = { cursors: extend(book.cursors, cursor), metas: extend(book.metas, meta) }
      entry.meta = entry.pages.metas[entry.pages.metas.length - 1]
    }
    return Object.assign(Object.create(page) as Call, { accept })
  }
}

export function resolvePages(cache: Cache, source: unknown, options: CallOptions): PagedCall | undefined {
  const first = resolve(cache, source, options)
  return first && new PagedCall(cache, source, first, options as PagingOptions)
}
