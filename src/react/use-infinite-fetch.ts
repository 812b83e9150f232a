import { useState } from 'react'
import type { Cache, Call, Entry } from '../core/model'
import { type Direction, extendPages, isExtending, type PagedCall, resolvePages } from '../core/pages'
import { type AnyRun, createRun, notRun, type Run } from '../core/run'
import type { Schema } from '../core/schema'
import type { Skip, TaskError, TaskSource, UrlOptions } from '../core/source'
import type { FetchError } from '../http/errors'
import type { RequestFields, ResponseMeta } from '../http/options'
import { useCache } from './context'
import { type HookOptions, NO_OPTIONS } from './hook-options'
import type { Fields } from './tracking'
import type { Enabled, EventLike, FetchResult, ReadOptions, SkippableResult } from './types'
import { useView } from './use-view'
import type { Contents } from './view'
import { Watcher } from './watcher'

/** How to find the pages beyond each end. `Cursor` is a URL's overrides, or a task's argument. */
export interface PageOptions<Page, Cursor, Meta> {
  /** How to ask for the page after the last, or `null` at the end. `meta` came with that page. */
  getNext: (lastPage: Page, context: { pages: Page[]; meta: Meta | undefined }) => Cursor | null | undefined | false
  /** How to ask for the page before the first, or `null` at the start. */
  getPrevious?: (
    firstPage: Page,
    context: { pages: Page[]; meta: Meta | undefined },
  ) => Cursor | null | undefined | false
  /**
   * How many pages to keep. One too many drops a page from the other end.
   * @default Infinity
   */
  maxPages?: number
}

/** The options of `useInfiniteFetch` for a URL. */
export interface InfiniteOptions<Page = unknown, Selected = Page[], Raw = Page>
  extends
    RequestFields,
    ReadOptions<Page[], Selected, FetchError, Raw[]>,
    PageOptions<Raw, UrlOptions | Skip, ResponseMeta> {}

/** What `useInfiniteFetch` adds to a result. */
export interface PageControls<Selected, Failure = FetchError, Meta = ResponseMeta> {
  /** Adds the next page. A second call joins the first, and at the end it requests nothing. */
  loadMore(event?: EventLike): Run<Selected, Failure, Meta>
  hasMore: boolean
  loadingMore: boolean
  /** Adds the page before the first. */
  loadPrevious(event?: EventLike): Run<Selected, Failure, Meta>
  hasPrevious: boolean
  loadingPrevious: boolean
}

/** What `useInfiniteFetch` returns. Unless `select` says otherwise, `Selected` is the array of pages. */
export type InfiniteResult<Selected, Failure = FetchError, Meta = ResponseMeta> = FetchResult<Selected, Failure, Meta> &
  PageControls<Selected, Failure, Meta>

export type SkippableInfiniteResult<Selected, Failure = FetchError, Meta = ResponseMeta> = SkippableResult<
  Selected,
  Failure,
  Meta
> &
  PageControls<Selected, Failure, Meta>

type TaskPageOptions<Page, Selected, Rejected, Meta, Arg> = ReadOptions<Page[], Selected, TaskError<Rejected>> &
  PageOptions<Page, Arg, Meta> & { schema?: Schema<unknown, Page> }

export interface UseInfiniteFetch {
  <Page, Selected = Page[], Rejected = unknown, Meta = unknown, Arg = unknown>(
    source: TaskSource<Page, Rejected, Meta, Arg>,
    options: TaskPageOptions<NoInfer<Page>, Selected, Rejected, Meta, NoInfer<Arg>> & Enabled,
  ): InfiniteResult<Selected, TaskError<Rejected>, Meta>
  <Page = unknown, Selected = Page[], Raw = Page>(
    url: string,
    options: InfiniteOptions<Page, Selected, NoInfer<Raw>> & { schema?: Schema<Raw, Page> } & Enabled,
  ): InfiniteResult<Selected>
  <Page, Selected = Page[], Rejected = unknown, Meta = unknown, Arg = unknown>(
    source: TaskSource<Page, Rejected, Meta, Arg> | Skip,
    options: TaskPageOptions<NoInfer<Page>, Selected, Rejected, Meta, NoInfer<Arg>>,
  ): SkippableInfiniteResult<Selected, TaskError<Rejected>, Meta>
  <Page = unknown, Selected = Page[], Raw = Page>(
    url: string | Skip,
    options: InfiniteOptions<Page, Selected, NoInfer<Raw>> & { schema?: Schema<Raw, Page> },
  ): SkippableInfiniteResult<Selected>
}

class PagesWatcher extends Watcher {
  private readonly loadMore = (): AnyRun => this.add('next')
  private readonly loadPrevious = (): AnyRun => this.add('previous')
  /** The last failure of `getNext` or `getPrevious`, kept so that the same failure is the same error. */
  private cursorError: Error | undefined

  override resolve(cache: Cache, source: unknown, options: HookOptions): Call | undefined {
    return resolvePages(cache, source, options)
  }

  extend(fields: Fields, call: Call | undefined, contents: Contents | undefined, entry: Entry | undefined): void {
    const has = (direction: Direction): boolean => {
      try {
        return !!contents && (call as PagedCall).cursor(contents, direction) !== undefined
      } catch (thrown) {
        if (this.cursorError?.message !== (thrown as Error).message) this.cursorError = thrown as Error
        if (fields.status === 'success') Object.assign(fields, { status: 'error', error: this.cursorError })
        return false
      }
    }
    fields.hasMore = has('next')
    fields.hasPrevious = has('previous')
    fields.loadingMore = isExtending(entry, 'next')
    fields.loadingPrevious = isExtending(entry, 'previous')
    fields.loadMore = this.loadMore
    fields.loadPrevious = this.loadPrevious
  }

  private add(direction: Direction): AnyRun {
    const { entry, call } = this
    return createRun((settle) => {
      if (!entry || !call) return settle(notRun('its list is not being loaded.'))
      const run = extendPages(entry, call as PagedCall, direction)
      void run.then((outcome) => settle(this.projectOutcome(call, outcome)))
      return run
    })
  }
}

const createWatcher = (): Watcher => new PagesWatcher()

/**
 * A list that grows page by page. `data` is the array of pages.
 * @example
 * const { data, loadMore, hasMore } = useInfiniteFetch<Todo[]>('/todos', {
 *   query: { page: 1 },
 *   getNext: (last, { pages }) => (last.length ? { query: { page: pages.length + 1 } } : null),
 * })
 */
export const useInfiniteFetch = function useInfiniteFetch(source: unknown, options: HookOptions = NO_OPTIONS): unknown {
  const [watcher] = useState(createWatcher)
  return useView(watcher.render(useCache(), source, options), watcher.subscribe).result
} as UseInfiniteFetch
