import { UsageError } from '../base/errors'
import { isPlain } from '../base/kind'
import type { Cache, Call, Selector } from '../cache/model'
import type { CallOptions } from '../cache/options'
import type { Selectable } from '../cache/target'
import { fillIn, type Resolvable, resolve } from '../calls/call'
import { checkInput, define, type DefinedEndpoint, endpointOf, mergeByName } from './endpoint'
import { extendPages, PAGED } from '../reads/extend-pages'
import { PagedCall, type PageResolver, type PagingOptions } from '../calls/pages'
import type { DefineList } from '../calls/list-types'

interface ListDefinition {
  page: DefinedEndpoint
  paging: PagingOptions
}

/** A cursor over the body or the argument that it continues, by name if both have names. */
function continued(input: unknown, cursor: unknown): unknown {
  return isPlain(input) && isPlain(cursor) ? fillIn(input, cursor) : cursor
}

class ListCall implements Resolvable, Selectable {
  /** For `watch`, which has no hook of its own for lists. */
  readonly kind = PAGED

  constructor(
    readonly definition: ListDefinition,
    readonly arg: unknown,
  ) {}

  get type(): string {
    return this.definition.page().type
  }

  toCall(cache: Cache, given: CallOptions): Call {
    const { page, paging } = this.definition
    const own = fillIn(paging, given)
    const first = page(this.arg).toCall(cache, own)
    const { options } = first
    const resolvePage: PageResolver = (cursor) => {
      if (first.task) return page(continued(first.task.arg, cursor)).toCall(cache, own)
      checkInput(cursor, `A cursor of ${first.label}`)
      const next = mergeByName(options, cursor as CallOptions)
      return resolve(cache, page.definition.source, { ...next, body: continued(options.body, next.body) })!
    }
    const list = new PagedCall(first, options as PagingOptions, resolvePage)
    const topUp: Call['topUp'] = (entry) =>
      (entry.data as unknown[]).length < list.wanted && list.cursor(entry, 'next') !== undefined
        ? extendPages(entry, list, 'next')
        : undefined
    return Object.assign(list, { topUp })
  }

  /** Only an update asks for this. */
  expand(): never {
    throw new UsageError(
      `The infinite list of ${this.type} is no update. Load it with client.fetch or an infinite hook.`,
    )
  }

  toSelector(cache: Cache): Selector {
    return { key: this.toCall(cache, {}).key }
  }
}

/**
 * Names a list that grows page by page. Its call is a source for the infinite hooks and the client's methods, and a
 * target. What `getNext` returns is merged by name over the call's input.
 * @example
 * const feed = infinite(listArticles, { getNext: (last) => last.next && { query: { after: last.next } } })
 * const { data, loadMore } = useInfiniteFetch(feed({ query: { tag } }))
 */
export const infinite = function infinite(source: unknown, options: PagingOptions): unknown {
  const isEndpoint = typeof source === 'function' && 'definition' in source
  const page = isEndpoint ? (source as DefinedEndpoint) : endpointOf(define('infinite', source))
  const { defaults } = define('infinite', page.definition.source, options)
  if (process.env.NODE_ENV !== 'production' && typeof options?.getNext !== 'function')
    throw new UsageError(`The infinite list of ${page().type} needs getNext.`)
  const definition = { page, paging: defaults as PagingOptions }
  const call = (input?: unknown): ListCall => new ListCall(definition, input)
  return Object.assign(call, {
    kind: PAGED,
    expand: () => call().expand(),
    toCall: (cache: Cache, given: CallOptions) => call().toCall(cache, given),
    toSelector: (cache: Cache): Selector => ({ ...page.toSelector(cache), paged: true }),
  })
} as DefineList
