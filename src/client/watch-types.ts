import type { Settled } from '../base/inference'
import type { Client } from './client-types'
import type { InfiniteResult, SkippableInfiniteResult } from '../reads/infinite-types'
import type { ListSource, PageTypes } from '../calls/list-types'
import type {
  Enabled,
  FetchOptions,
  FetchResult,
  OverridesOf,
  ReadOptions,
  ReadResult,
  SkippableResult,
  WithSchema,
} from '../reads/read-types'
import type { EndpointTypes } from '../calls/endpoint-types'
import type { Skip } from '../calls/input-types'
import type { Source } from '../calls/source'

type TypesIn<From> = PageTypes<Exclude<From, Skip>>

/** A list's data is an array of its pages. */
type Whole<From, Page> = [From] extends [ListSource | Skip] ? Page[] : Page

type Watched<
  From,
  Selected,
  IsEnabled,
  Types extends EndpointTypes = TypesIn<From>,
  CanSkip = [Extract<From, Skip> | Exclude<IsEnabled, true>] extends [never] ? false : true,
> = [From] extends [ListSource | Skip]
  ? CanSkip extends true
    ? SkippableInfiniteResult<Selected, Types['failure'], Types['meta'], OverridesOf<Types>>
    : InfiniteResult<Selected, Types['failure'], Types['meta'], OverridesOf<Types>>
  : ReadResult<false, CanSkip, Selected, Types['failure'], Types['meta'], OverridesOf<Types>>

type WatchOptions<From, Data, Selected, IsEnabled> = TypesIn<From>['overrides'] &
  ReadOptions<Whole<From, Settled<Data>>, Selected, TypesIn<From>['failure'], Whole<From, TypesIn<From>['stored']>> &
  Partial<WithSchema<unknown, Data>> & { enabled?: IsEnabled }

/**
 * The compiler reads the listener before the options. So it knows what `select` gives only if the parameter of `select`
 * is annotated, and the listener's `data` is `unknown` otherwise.
 */
export interface WatchSource {
  <Data = unknown, Selected = Data>(
    client: Client,
    url: string,
    listener: (result: FetchResult<Selected>) => void,
    options?: FetchOptions<Data, Selected> & Enabled,
  ): () => void
  <Data = unknown, Selected = Data>(
    client: Client,
    url: string | Skip,
    listener: (result: SkippableResult<Selected>) => void,
    options?: FetchOptions<Data, Selected>,
  ): () => void
  <
    From extends Source | ListSource,
    Data = TypesIn<From>['data'],
    Selected = unknown,
    IsEnabled extends boolean = true,
  >(
    client: Client,
    source: From,
    listener: (result: Watched<From, Settled<Selected>, IsEnabled>) => void,
    options: WatchOptions<From, Data, Selected, IsEnabled> & { select: unknown },
  ): () => void
  <From extends Source | ListSource, Data = TypesIn<From>['data'], IsEnabled extends boolean = true>(
    client: Client,
    source: From,
    listener: (result: Watched<From, Whole<From, Settled<Data>>, IsEnabled>) => void,
    options?: WatchOptions<From, Data, Whole<From, Settled<Data>>, IsEnabled>,
  ): () => void
}
