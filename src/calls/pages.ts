import type { Cancel } from '../http/attempts'
import { blame, UsageError } from '../base/errors'
import { overlay, resolve } from './call'
import { PAGES_SUFFIX } from '../cache/key'
import type { Cache, Call, Contents, Entry, Job, Outcome, Pages, Updater } from '../cache/model'
import { landPage } from '../cache/pages'
import type { CallOptions } from '../cache/options'

export type Direction = 'next' | 'previous'

type GetCursor = (page: unknown, context: { pages: unknown[]; meta: unknown }) => unknown

export interface PagingOptions extends CallOptions {
  getNext: GetCursor
  getPrevious?: GetCursor
  maxPages?: number
  /** How many pages a load brings at the least, if there are that many. */
  pages?: number
}

/** Pages, with the cursor that asked for each and the meta that came with it. The first to be loaded has no cursor. */
interface Book extends Pages {
  data: unknown[]
}

function bookOf(entry: Entry | undefined): Book {
  const data = (entry?.data ?? []) as unknown[]
  const { cursors, metas, before = 0 } = entry?.pages ?? {}
  // A write may have changed the number of pages.
  const fit = (list: unknown[] | undefined): unknown[] => data.map((_, index) => list?.[index])
  return { data, cursors: fit(cursors), metas: fit(metas), before }
}

/** A list with one more item at an end, and one fewer at the other if that makes it too long. */
function grow(list: unknown[], item: unknown, direction: Direction, most: number): unknown[] {
  return direction === 'next' ? [...list, item].slice(-most) : [item, ...list].slice(0, most)
}

function addPage(book: Book, direction: Direction, cursor: unknown, { data, meta }: Outcome, most = Infinity): Book {
  const dropped = Math.max(0, book.data.length + 1 - most)
  return {
    data: grow(book.data, data, direction, most),
    cursors: grow(book.cursors, cursor, direction, most),
    metas: grow(book.metas, meta, direction, most),
    before: direction === 'next' ? Math.max(0, book.before - dropped) : book.before + 1,
  }
}

function pagesOf({ cursors, metas, before }: Book): { meta: unknown; pages: Pages } {
  return { meta: metas[metas.length - 1], pages: { cursors, metas, before } }
}

function checkPaging(options: PagingOptions, label: string): void {
  if (typeof options.getNext !== 'function') throw new UsageError(`The infinite list of ${label} needs getNext.`)
  for (const name of ['maxPages', 'pages'] as const)
    if (!((options[name] ?? 1) >= 1)) throw new UsageError(`The ${name} of ${label} must be 1 or more.`)
}

/** Makes the call for the page that a cursor stands for. */
export type PageResolver = (cursor: unknown) => Call

/** A list of pages as one call, so that it is held, aborted and invalidated like any other. */
export class PagedCall implements Call {
  readonly paged = true
  readonly key: string
  readonly volatile: boolean
  readonly label: string
  readonly type: string
  readonly task: Call['task']
  readonly pattern: string | undefined

  constructor(
    private readonly first: Call,
    readonly options: PagingOptions,
    private readonly resolvePage: PageResolver,
  ) {
    if (process.env.NODE_ENV !== 'production') checkPaging(options, first.label)
    this.key = first.key + PAGES_SUFFIX
    this.volatile = first.volatile
    this.label = first.label
    this.type = first.type
    this.task = first.task
    this.pattern = first.pattern
  }

  /** How many pages a load is to bring at the least. */
  get wanted(): number {
    return Math.min(this.options.pages ?? 1, this.options.maxPages ?? Infinity)
  }

  /** How to ask for the page beyond one end, or `undefined` if there is none. */
  cursor(
    list: Pick<Contents, 'data' | 'pages'> & Partial<Pick<Entry, 'base' | 'layers'>>,
    direction: Direction,
  ): unknown {
    // Without pending patches: an offset must count the rows that the server has.
    const pages = (list.layers ? list.layers.confirmed(list.base) : list.data) as unknown[]
    const name = direction === 'next' ? 'getNext' : 'getPrevious'
    const index = direction === 'next' ? pages.length - 1 : 0
    if (!pages.length) return
    try {
      const cursor = this.options[name]?.(pages[index], { pages, meta: list.pages?.metas[index] })
      // `0` and `''` are arguments that a task may well take. For a URL, `next && { query }` gives them at the end.
      return cursor === null || cursor === false || (!cursor && !this.task) ? undefined : cursor
    } catch (cause) {
      throw blame(`The ${name} of ${this.label} threw`, cause)
    }
  }

  private pageCall(cursor: unknown): Call {
    if (cursor === undefined) return this.first
    if (!this.task && typeof cursor !== 'object')
      throw new UsageError(`The next page of ${this.label} needs overrides, such as { query }.`)
    return this.resolvePage(cursor)
  }

  /** The steps of a reload. It yields each cursor to load, and is handed that page. */
  private *walk(old: Book): Generator<unknown, Book, Outcome> {
    const count = Math.max(old.data.length, this.wanted)
    const anchor = Math.min(old.before, count - 1)
    const beyond = (book: Book, direction: Direction): unknown =>
      this.cursor({ data: book.data, pages: book }, direction)
    let start = 0
    let book: Book
    for (;;) {
      let cursor = old.cursors[start]
      book = addPage(bookOf(undefined), 'next', cursor, yield cursor)
      while (start + book.data.length < count && (cursor = beyond(book, 'next')) !== undefined)
        book = addPage(book, 'next', cursor, yield cursor)
      if (start + book.data.length > anchor) break
      // A page that was reached by going backward can be short or empty, and so look like the end of the list.
      // Then the list is read as it was built: outward from the page that came first.
      start = anchor
    }
    if (!start) return { ...book, before: old.before }
    for (let cursor; book.before < start && (cursor = beyond(book, 'previous')) !== undefined;)
      book = addPage(book, 'previous', cursor, yield cursor)
    return book
  }

  /** Reloads in order, each page with a cursor from the fresh page before it. The pages land together. */
  start(job: Job, done: (outcome: Outcome) => void): Cancel {
    const steps = this.walk(bookOf(job.cache.entries.get(this.key)))
    let cancel: Cancel | undefined
    const step = (page: Outcome): void => {
      if (page.error) return done(page)
      let next: Call | Outcome
      try {
        const result = steps.next(page)
        next = result.done ? { data: result.value.data, ...pagesOf(result.value) } : this.pageCall(result.value)
      } catch (error) {
        next = { error: error as Error }
      }
      if ('start' in next) cancel = next.start(job, step)
      else done(next)
    }
    step({})
    return (reason) => cancel?.(reason)
  }

  /** The call that adds one page to an end of the list. `onAnswer` is called when that page has come. */
  extension(entry: Entry, direction: Direction, cursor: unknown, onAnswer: () => void): Call {
    const count = (entry.data as unknown[]).length
    const { maxPages = Infinity } = this.options
    const land: Call['land'] = (load, page) => {
      const book = bookOf(entry)
      onAnswer()
      // The list was cut or grown meanwhile, so this page no longer follows its end.
      if (book.data.length !== count) return
      const add: Updater = (pages) => grow(pages as unknown[], page.data, direction, maxPages)
      const index = direction === 'next' ? Math.min(count, maxPages - 1) : 0
      landPage(entry, load, add, index, pagesOf(addPage(book, direction, cursor, page, maxPages)))
    }
    return { ...this.pageCall(cursor), land }
  }
}

/** A source that can be called again with another argument, as the next page of a task's list needs. */
export interface Repeatable {
  withArg(arg: unknown): unknown
}

/** The list that starts with a source. A cursor is a URL's overrides, or a task's argument. */
export function resolvePages(cache: Cache, source: unknown, options: CallOptions): Call | undefined {
  const first = resolve(cache, source, options)
  if (!first || first.paged) return first
  const resolvePage: PageResolver = (cursor) =>
    first.task
      ? resolve(cache, (source as Repeatable).withArg(cursor), options)!
      : resolve(cache, source, overlay(options, cursor as CallOptions))!
  return new PagedCall(first, first.options as PagingOptions, resolvePage)
}
