import type { Settled } from '../base/inference'
import type { FetchError, TaskError } from '../base/errors'
import type { EndpointSource, EndpointTypes } from '../calls/endpoint-types'
import type { ListSource, PageOptions, PageTypes, PagingOf } from '../calls/list-types'
import type { Run } from '../calls/run'
import type { Skip } from '../calls/input-types'
import type { Source, UrlOptions } from '../calls/source'
import type { TaskSource } from '../calls/task-types'
import type { RequestFields, ResponseMeta } from '../http/options'
import type {
  Enabled,
  EventLike,
  FetchResult,
  OverridesOf,
  ReadOptions,
  SkippableResult,
  SkippableSuspenseResult,
  SuspenseResult,
  WithSchema,
} from './read-types'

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
  /** There is a page after the last, according to `getNext`. */
  hasMore: boolean
  /** The next page is on its way. */
  loadingMore: boolean
  /** Adds the page before the first. */
  loadPrevious(event?: EventLike): Run<Selected, Failure, Meta>
  /** There is a page before the first, according to `getPrevious`. */
  hasPrevious: boolean
  /** The page before the first is on its way. */
  loadingPrevious: boolean
}

/** What `useInfiniteFetch` returns. Unless `select` says otherwise, `Selected` is the array of pages. */
export type InfiniteResult<Selected, Failure = FetchError, Meta = ResponseMeta, Overrides = UrlOptions> = FetchResult<
  Selected,
  Failure,
  Meta,
  Overrides
> &
  PageControls<Selected, Failure, Meta>

/** What `useInfiniteFetch` returns when it can skip. */
export type SkippableInfiniteResult<
  Selected,
  Failure = FetchError,
  Meta = ResponseMeta,
  Overrides = UrlOptions,
> = SkippableResult<Selected, Failure, Meta, Overrides> & PageControls<Selected, Failure, Meta>

type TaskPageOptions<Page, Selected, Raw, Rejected, Meta, Arg> = ReadOptions<
  NoInfer<Page>[],
  Selected,
  TaskError<Rejected>,
  NoInfer<Raw>[]
> &
  PageOptions<NoInfer<Raw>, NoInfer<Arg>, Meta>

/** What `useSuspenseInfiniteFetch` returns. The first page is always there. */
export type SuspenseInfiniteResult<
  Selected,
  Failure = FetchError,
  Meta = ResponseMeta,
  Overrides = UrlOptions,
> = SuspenseResult<Selected, Failure, Meta, Overrides> & PageControls<Selected, Failure, Meta>

/** What `useSuspenseInfiniteFetch` returns when it can skip. */
export type SkippableSuspenseInfiniteResult<
  Selected,
  Failure = FetchError,
  Meta = ResponseMeta,
  Overrides = UrlOptions,
> = SkippableSuspenseResult<Selected, Failure, Meta, Overrides> & PageControls<Selected, Failure, Meta>

type ListResult<
  Suspends,
  CanSkip,
  Selected,
  Failure = FetchError,
  Meta = ResponseMeta,
  Overrides = UrlOptions,
> = Suspends extends true
  ? CanSkip extends true
    ? SkippableSuspenseInfiniteResult<Selected, Failure, Meta, Overrides>
    : SuspenseInfiniteResult<Selected, Failure, Meta, Overrides>
  : CanSkip extends true
    ? SkippableInfiniteResult<Selected, Failure, Meta, Overrides>
    : InfiniteResult<Selected, Failure, Meta, Overrides>

type ResultFor<Suspends, CanSkip, Selected, Types extends EndpointTypes> = ListResult<
  Suspends,
  CanSkip,
  Selected,
  Types['failure'],
  Types['meta'],
  OverridesOf<Types>
>

type PagesOptions<Types extends EndpointTypes, Page, Selected> = Types['overrides'] &
  ReadOptions<Settled<Page>[], Selected, Types['failure'], Types['stored'][]> &
  Partial<WithSchema<unknown, Page>>

/** The signatures of both infinite hooks. The last takes every source, because it is the one that explains a mistake. */
export interface UseInfiniteFetch<Suspends extends boolean = false> {
  <Raw, Rejected, Meta, Arg, Page, Selected = Page[]>(
    source: TaskSource<Raw, Rejected, Meta, Arg>,
    options: TaskPageOptions<Page, Selected, Raw, Rejected, Meta, Arg> & WithSchema<unknown, Page> & Enabled,
  ): ListResult<Suspends, false, Selected, TaskError<Rejected>, Meta>
  <Page, Selected = Page[], Rejected = unknown, Meta = unknown, Arg = unknown>(
    source: TaskSource<Page, Rejected, Meta, Arg>,
    options: TaskPageOptions<Page, Selected, Page, Rejected, Meta, Arg> & Enabled,
  ): ListResult<Suspends, false, Selected, TaskError<Rejected>, Meta>
  <Raw, Page, Selected = Page[]>(
    url: string,
    options: InfiniteOptions<Page, Selected, NoInfer<Raw>> & WithSchema<Raw, Page> & Enabled,
  ): ListResult<Suspends, false, Selected>
  <Page = unknown, Selected = Page[]>(
    url: string,
    options: InfiniteOptions<Page, Selected> & Enabled,
  ): ListResult<Suspends, false, Selected>
  <Raw, Rejected, Meta, Arg, Page, Selected = Page[]>(
    source: TaskSource<Raw, Rejected, Meta, Arg> | Skip,
    options: TaskPageOptions<Page, Selected, Raw, Rejected, Meta, Arg> & WithSchema<unknown, Page>,
  ): ListResult<Suspends, true, Selected, TaskError<Rejected>, Meta>
  <Page, Selected = Page[], Rejected = unknown, Meta = unknown, Arg = unknown>(
    source: TaskSource<Page, Rejected, Meta, Arg> | Skip,
    options: TaskPageOptions<Page, Selected, Page, Rejected, Meta, Arg>,
  ): ListResult<Suspends, true, Selected, TaskError<Rejected>, Meta>
  <Raw, Page, Selected = Page[]>(
    url: string | Skip,
    options: InfiniteOptions<Page, Selected, NoInfer<Raw>> & WithSchema<Raw, Page>,
  ): ListResult<Suspends, true, Selected>
  <Page = unknown, Selected = Page[]>(
    url: string | Skip,
    options: InfiniteOptions<Page, Selected>,
  ): ListResult<Suspends, true, Selected>
  <From extends ListSource, Page = PageTypes<From>['data'], Selected = Page[]>(
    source: From,
    options?: PagesOptions<PageTypes<From>, Page, Selected> & PagingOf<From> & Enabled,
  ): ResultFor<Suspends, false, Settled<Selected>, PageTypes<From>>
  <From extends ListSource, Page = PageTypes<From>['data'], Selected = Page[]>(
    source: From | Skip,
    options?: PagesOptions<PageTypes<From>, Page, Selected> & PagingOf<From>,
  ): ResultFor<Suspends, true, Settled<Selected>, PageTypes<From>>
  <From extends EndpointSource, Page = PageTypes<From>['data'], Selected = Page[]>(
    source: From,
    options: PagesOptions<PageTypes<From>, Page, Selected> & PagingOf<From> & Enabled,
  ): ResultFor<Suspends, false, Settled<Selected>, PageTypes<From>>
  <From extends EndpointSource, Page = PageTypes<From>['data'], Selected = Page[]>(
    source: From | Skip,
    options: PagesOptions<PageTypes<From>, Page, Selected> & PagingOf<From>,
  ): ResultFor<Suspends, true, Settled<Selected>, PageTypes<From>>
  <From extends ListSource | Exclude<Source, Skip>, Page = PageTypes<From>['data'], Selected = Page[]>(
    source: From | Skip,
    options: PagesOptions<PageTypes<From>, Page, Selected> & PagingOf<From>,
  ): ResultFor<Suspends, true, Settled<Selected>, PageTypes<From>>
}
