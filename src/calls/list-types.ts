import type { Once, Settled } from '../base/inference'
import type { ExactTarget } from '../cache/patch'
import type { TargetObject } from '../cache/target'
import type { AnyEndpoint, AnyTask, Called, Defined, EndpointTypes, TypesFor } from './endpoint-types'
import type { EndpointInput, Flat, NoFields, PartOf, Skip } from './input-types'
import type { ErrorBodies } from './status-types'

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

/** The cursor of a hook that pages a source itself. It replaces what it names. */
type Replacing<Types extends EndpointTypes> = unknown extends Types['overrides']
  ? Types['input']
  : Types['overrides'] | Skip

type SomeOf<Value> = Value extends readonly unknown[] ? Value : Partial<Value>

/** The cursor of a list. It is merged by name over the call's input, so it needs only what changes. */
type Continuing<Types extends EndpointTypes> = unknown extends Types['overrides']
  ? SomeOf<Types['input']>
  : Flat<Omit<Types['defaults'], 'body'> & { body?: SomeOf<PartOf<Types['input'], 'body', undefined>> }> | Skip

/** The `PageOptions` of a hook on a source. A list has its own already. Pages are seen as received, before any `schema`. */
export type PagingOf<From, Types extends EndpointTypes = PageTypes<From>> = [From] extends [ListSource]
  ? Partial<PageOptions<Types['stored'], Continuing<Types>, Types['meta']>>
  : PageOptions<Types['stored'], Replacing<Types>, Types['meta']>

/** A list with its input. `Types` are those of one page, which is also what a patch is handed. */
export interface ListCall<Types extends EndpointTypes = EndpointTypes> extends ExactTarget<Types['stored']> {
  /** For the type checker only. */
  readonly '~list': Types
  /** For the type checker only. */
  readonly '~entry': Types['stored'][]
  /** For the type checker only. */
  readonly '~call': true
}

/** A list that grows page by page. Calling it only describes its first page. */
export interface List<Types extends EndpointTypes> extends Omit<ListCall<Types>, '~call'> {
  (...args: Types['args']): ListCall<Types>
}

/** A list's call, or a list that needs no input. */
export type ListSource = TargetObject & { readonly '~list': EndpointTypes } & Called

/** The types of one page of a list, or of the endpoint, task or URL that a hook pages itself. */
export type PageTypes<From> = From extends { readonly '~list': infer Types extends EndpointTypes }
  ? Types
  : TypesFor<From>

type Listed<From, Page, Input, Errors> = From extends string ? Defined<From, Page, Input, Errors, Page> : TypesFor<From>

/** The type arguments are for a URL, and are those of `endpoint`. An endpoint or a task brings its own. */
export interface DefineList {
  <
    Page = unknown,
    Input extends EndpointInput | void = never,
    Errors extends ErrorBodies<Errors> = NoFields,
    From extends string | AnyEndpoint | AnyTask = string,
  >(
    source: From,
    options: Once<
      From,
      PageOptions<
        From extends string ? Page : TypesFor<From>['stored'],
        Continuing<Listed<From, unknown, Input, NoFields>>,
        Listed<From, unknown, never, NoFields>['meta']
      >
    >,
  ): List<Settled<Listed<From, Page, Input, Errors>>>
}
