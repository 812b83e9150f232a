// An endpoint is a source with defaults. Its call expands to that source and those options, and takes the same path.

import { safely, UsageError, whenSettled } from '../base/errors'
import { isPlain, isThenable, kindOf } from '../base/kind'
import type { Cache, Call, Selector } from '../cache/model'
import type { CallOptions } from '../cache/options'
import type { Selectable } from '../cache/target'
import { toHeaders } from '../http/headers'
import { queryValues } from '../cache/info'
import { type Pair, pairsOf } from '../base/pairs'
import { DIALECT, type Dialect, isForFetch } from '../http/options'
import { fillPath, splitUrl } from '../http/url'
import { type Expandable, type Expansion, fillIn, overlay, type Resolvable, resolve } from '../calls/call'
import type { DefineEndpoint } from './endpoint-types'
import type { Repeatable } from '../calls/pages'
import type { AnyUpdateOptions } from '../updates/update-types'

/** Options that belong to one hook or one call. */
const NOT_TAKEN = ['name', 'deps', 'enabled', 'select', 'initialData', 'signal']

type TaskFunction = ((arg: unknown) => unknown) & Selectable & { type: string }

export interface Definition {
  source: string | TaskFunction
  defaults: AnyUpdateOptions
  /** The method and path, with every placeholder written alike. It is stored, so its form must never change. */
  pattern?: string
  /** Makes the source's call one of a special kind, such as a stream. */
  adapt?: Expansion['adapt']
}

function mergeQueries(under: object, over: object): object {
  const [defaults, given] = [under, over].map((query) =>
    kindOf(query) === 'URLSearchParams' ? queryValues(pairsOf(query) as Pair[]) : query,
  )
  // An array is refused when the request is made.
  return Array.isArray(given) ? given : fillIn(defaults, given)
}

function mergeHeaders(under: CallOptions['headers'], over: CallOptions['headers']): Headers {
  const headers = toHeaders(under)
  if (isPlain(over)) for (const name in over) if (over[name] === null) headers.delete(name)
  toHeaders(over).forEach((value, name) => headers.set(name, value))
  return headers
}

/** `given` over `defaults`, with `params`, `query` and `headers` merged by name. */
export function mergeByName<Options extends CallOptions>(defaults: Options, given: CallOptions): Options {
  const options = fillIn(defaults, given)
  if (defaults.params && given.params) options.params = fillIn(defaults.params, given.params)
  if (defaults.query && typeof given.query === 'object' && given.query)
    options.query = mergeQueries(defaults.query, given.query)
  if (defaults.headers && given.headers) options.headers = mergeHeaders(defaults.headers, given.headers)
  return options
}

/** An endpoint's defaults under a hook's or a call's options. What an update does besides sending adds up. */
function withDefaults(defaults: AnyUpdateOptions, given: AnyUpdateOptions): AnyUpdateOptions {
  const options = mergeByName(defaults, given)
  if (defaults.invalidates) options.invalidates = [defaults.invalidates, given.invalidates]
  if (defaults.optimistic && given.optimistic) {
    options.optimistic = (...args) => {
      defaults.optimistic!(...args)
      given.optimistic!(...args)
    }
  }
  for (const name of ['onSuccess', 'onError', 'onSettled'] as const) {
    const callbacks = [defaults[name], given[name]] as (((...args: unknown[]) => unknown) | undefined)[]
    if (!defaults[name] || !given[name]) continue
    options[name] = (...args: unknown[]) => {
      const waits = callbacks.map((callback) => safely(() => callback!(...args))).filter(isThenable)
      return waits.length ? Promise.all(waits.map(whenSettled)) : undefined
    }
  }
  return options
}

/** The fields that an input may hand on to `fetch`: the standard ones, and Next's. */
const INIT_FIELD = /^(cache|credentials|integrity|keepalive|mode|next|priority|redirect|referrer|referrerPolicy)$/

/** A field in the wrong place, as in `{ tag }` for `{ query: { tag } }`, would otherwise be dropped without a word. */
export function checkInput(input: unknown, subject: string): void {
  if (!input || typeof input !== 'object' || Array.isArray(input))
    throw new UsageError(`${subject} must be an object, such as { params, query, body }.`)
  const stray =
    'name' in input
      ? 'name'
      : Object.entries(input).find(([name, value]) => isForFetch(name, value) && !INIT_FIELD.test(name))?.[0]
  if (stray) throw new UsageError(`${subject} cannot have ${stray}. Put it in params, query or body.`)
}

function labelOf({ source }: Definition): string {
  return typeof source === 'string' ? source : source.type
}

export class EndpointCall implements Resolvable, Expandable, Selectable, Repeatable {
  constructor(
    readonly definition: Definition,
    readonly arg: unknown,
  ) {}

  get type(): string {
    return labelOf(this.definition)
  }

  expand(given: CallOptions, isUpdate = false): Expansion {
    const { definition, arg } = this
    const { source, defaults, pattern } = definition
    if (typeof source !== 'string')
      return { source: source(arg), options: withDefaults(defaults, given), adapt: definition.adapt, input: arg }
    const own = typeof arg === 'object' && arg ? arg : {}
    // Checked last, so that a missing param is named first and the endpoint's `onError` hears of either.
    const adapt = (call: Call, cache?: Cache): Call => {
      checkInput(arg ?? own, `The input of ${source}`)
      return Object.assign(definition.adapt?.(call, cache) ?? call, { pattern })
    }
    // The later word wins: an update's call comes after its hook, and a read's `refetch` after its source.
    const options = withDefaults(defaults, isUpdate ? overlay(given, own) : overlay(own, given))
    return { source, options, adapt, input: options.params ? { ...own, params: options.params } : own }
  }

  toCall(cache: Cache, given: CallOptions): Call {
    const { source, options, adapt } = this.expand(given)
    const call = resolve(cache, source, options)!
    return adapt?.(call, cache) ?? call
  }

  toSelector(cache: Cache): Selector {
    return { key: this.toCall(cache, {}).key }
  }

  withArg(arg: unknown): EndpointCall {
    return new EndpointCall(this.definition, arg)
  }
}

/** An endpoint as the library sees it. Passed bare, it stands for its call without an input. */
export interface DefinedEndpoint extends Resolvable, Expandable, Selectable, Repeatable {
  (input?: unknown): EndpointCall
  readonly definition: Definition
}

const PLACEHOLDER = ':_'

function patternOf(url: string, defaults: CallOptions & { [DIALECT]?: Dialect }): string {
  const { method, template, search } = splitUrl(url)
  const path = (defaults[DIALECT] ?? { fillPath }).fillPath(template, undefined, () => PLACEHOLDER)
  return `${(defaults.method ?? method ?? 'GET').toUpperCase()} ${path}${search ? `?${search}` : ''}`
}

/** The target that finds a pattern's entries. Only a segment with a placeholder is open: a colon or a star is itself. */
function targetOf(pattern: string): string {
  const segmentOf = (text: string): string =>
    text.includes(PLACEHOLDER) ? PLACEHOLDER : text.replace(/^:/, '%3A').replace(/^\*$/, '%2A')
  return pattern.replace(/ ([^?]*)/, (_, path: string) => ` ${path.split('/').map(segmentOf).join('/')}`)
}

function checkDefinition(maker: string, definition: Definition, defaults: object): void {
  const { source } = definition
  if (!source || (typeof source !== 'string' && !(typeof source === 'function' && 'pending' in source)))
    throw new UsageError(`${maker} needs a URL or a task, as in ${maker}('/todos/:id').`)
  const label = labelOf(definition)
  if (!isPlain(defaults)) throw new UsageError(`The options of ${label} must be an object.`)
  const refused = NOT_TAKEN.find((name) => defaults[name] !== undefined)
  if (refused) throw new UsageError(`${maker} does not take ${refused}. Give it to the hook or the call of ${label}.`)
}

/** What an endpoint is made from. `maker` is for messages. */
export function define(maker: string, source: unknown, defaults: object = {}): Definition {
  const definition: Definition = { source: source as Definition['source'], defaults: { ...defaults } }
  if (process.env.NODE_ENV !== 'production') checkDefinition(maker, definition, defaults)
  if (typeof source === 'string') definition.pattern = patternOf(source, defaults)
  return definition
}

export function endpointOf(definition: Definition): DefinedEndpoint {
  const { source, pattern } = definition
  const call = (input?: unknown): EndpointCall => new EndpointCall(definition, input)
  const bare = call()
  return Object.assign(call, {
    definition,
    type: bare.type,
    expand: (given: CallOptions, isUpdate?: boolean) => bare.expand(given, isUpdate),
    toCall: (cache: Cache, given: CallOptions) => bare.toCall(cache, given),
    toSelector: (cache: Cache): Selector =>
      typeof source === 'string' ? { url: targetOf(pattern!), pattern } : source.toSelector(cache),
    withArg: call,
  })
}

/**
 * Says once what a request is, what it returns and how it is cached. Its call is a source for every hook and client
 * method, and a target.
 * @example
 * const getArticle = endpoint<Article, { params: { slug: string } }>('/articles/:slug', { staleTime: 60_000 })
 * const { data } = useFetch(getArticle({ params: { slug } }))
 */
export const endpoint = function endpoint(source: unknown, options?: object): unknown {
  return endpointOf(define('endpoint', source, options))
} as DefineEndpoint
