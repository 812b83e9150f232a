import { PAGED } from '../core/extend-pages'
import type { Run } from '../core/run'
import type { Skip, TaskError, TaskSource, UrlOptions } from '../core/source'
import type { FetchError } from '../base/errors'
import type { RequestFields, ResponseMeta } from '../http/options'
import { useCache } from './context'
import { type HookOptions, NO_OPTIONS } from '../cache/options'
import { Hook } from './hook'
import type { Enabled, EventLike, FetchResult, ReadOptions, SkippableResult, WithSchema } from './types'
import { type Turn, useOwner, useView } from './use-view'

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

/** The options of `useInfiniteFetch` for a URL. `Raw` is a page as received, and `Page` what `schema` makes of it. */
export interface InfiniteOptions<Page = unknown, Selected = Page[], Raw = Page>
  extends
    RequestFields,
    ReadOptions<Page[], Selected, FetchError, Raw[]>,
    PageOptions<Raw, UrlOptions | Skip, ResponseMeta>,
    Partial<WithSchema<unknown, Page>> {}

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

/** What `useInfiniteFetch` returns when it can skip. */
export type SkippableInfiniteResult<Selected, Failure = FetchError, Meta = ResponseMeta> = SkippableResult<
  Selected,
  Failure,
  Meta
> &
  PageControls<Selected, Failure, Meta>

type TaskPageOptions<Page, Selected, Raw, Rejected, Meta, Arg> = ReadOptions<
  NoInfer<Page>[],
  Selected,
  TaskError<Rejected>,
  NoInfer<Raw>[]
> &
  PageOptions<NoInfer<Raw>, NoInfer<Arg>, Meta>

export interface UseInfiniteFetch {
  <Raw, Rejected, Meta, Arg, Page, Selected = Page[]>(
    source: TaskSource<Raw, Rejected, Meta, Arg>,
    options: TaskPageOptions<Page, Selected, Raw, Rejected, Meta, Arg> & WithSchema<unknown, Page> & Enabled,
  ): InfiniteResult<Selected, TaskError<Rejected>, Meta>
  <Page, Selected = Page[], Rejected = unknown, Meta = unknown, Arg = unknown>(
    source: TaskSource<Page, Rejected, Meta, Arg>,
    options: TaskPageOptions<Page, Selected, Page, Rejected, Meta, Arg> & Enabled,
  ): InfiniteResult<Selected, TaskError<Rejected>, Meta>
  <Raw, Page, Selected = Page[]>(
    url: string,
    options: InfiniteOptions<Page, Selected, NoInfer<Raw>> & WithSchema<Raw, Page> & Enabled,
  ): InfiniteResult<Selected>
  <Page = unknown, Selected = Page[]>(
    url: string,
    options: InfiniteOptions<Page, Selected> & Enabled,
  ): InfiniteResult<Selected>
  <Raw, Rejected, Meta, Arg, Page, Selected = Page[]>(
    source: TaskSource<Raw, Rejected, Meta, Arg> | Skip,
    options: TaskPageOptions<Page, Selected, Raw, Rejected, Meta, Arg> & WithSchema<unknown, Page>,
  ): SkippableInfiniteResult<Selected, TaskError<Rejected>, Meta>
  <Page, Selected = Page[], Rejected = unknown, Meta = unknown, Arg = unknown>(
    source: TaskSource<Page, Rejected, Meta, Arg> | Skip,
    options: TaskPageOptions<Page, Selected, Page, Rejected, Meta, Arg>,
  ): SkippableInfiniteResult<Selected, TaskError<Rejected>, Meta>
  <Raw, Page, Selected = Page[]>(
    url: string | Skip,
    options: InfiniteOptions<Page, Selected, NoInfer<Raw>> & WithSchema<Raw, Page>,
  ): SkippableInfiniteResult<Selected>
  <Page = unknown, Selected = Page[]>(
    url: string | Skip,
    options: InfiniteOptions<Page, Selected>,
  ): SkippableInfiniteResult<Selected>
}

const createHook = (): Turn<Hook> => ({ owner: new Hook(PAGED) })

/**
 * A list that grows page by page. `data` is the array of pages.
 * @example
 * const { data, loadMore, hasMore } = useInfiniteFetch<Todo[]>('/todos', {
 *   query: { page: 1 },
 *   getNext: (last, { pages }) => (last.length ? { query: { page: pages.length + 1 } } : null),
 * })
 */
export const useInfiniteFetch = function useInfiniteFetch(source: unknown, options: HookOptions = NO_OPTIONS): unknown {
  const hook = useOwner(createHook)
  return useView(hook.render(useCache(), source, options), hook.subscribe).result
} as UseInfiniteFetch
