import { UsageError } from '../base/errors'
import type { Schema } from '../base/schema'
import { type Cache, type Call, define, type DefinedEndpoint, endpointOf } from '../extend'
import type { AnyStreamOptions } from './feed'
import { streaming } from './flow'
import type { DefineStream } from './types'

/** The client's defaults are meant for requests that are cheap to repeat. */
const FINITE = { staleTime: Infinity, poll: false }
/** No data makes a live stream needless, and it sees to its own reconnects. */
const LIVE = { staleTime: 0, poll: false, refetchOnFocus: false, refetchOnReconnect: false }

const TRIGGERS = ['refetchOnMount', 'refetchOnFocus', 'refetchOnReconnect'] as const

/** A client's `'always'` would send a finished stream again, so for a stream it means `true`. */
function withoutAlways(call: Call, cache: Cache | undefined): Call {
  const options: Record<string, unknown> = { ...call.options }
  for (const name of TRIGGERS) if (cache?.config[name] === 'always') options[name] ??= true
  return { ...call, options }
}

function check({ initial = [], reduce, type, live, pauseWhenHidden }: AnyStreamOptions, label: string): void {
  if (reduce === undefined ? !Array.isArray(initial) : typeof reduce !== 'function')
    throw new UsageError(`${label} needs a reduce function, unless its data is the array of events.`)
  if (pauseWhenHidden && !live) throw new UsageError(`${label} can have pauseWhenHidden only if it is live.`)
  if (type === 'blob' || type === 'arrayBuffer') throw new UsageError(`The type of ${label} must be 'json' or 'text'.`)
}

/**
 * Defines an endpoint whose data grows as events arrive: server-sent events, JSON lines or text from a URL, or whatever
 * a task's async iterable gives. By default the data is the array of events.
 * @example
 * const answer = stream<Token, string, { body: Prompt }>('POST /chat', {
 *   initial: '',
 *   reduce: (text, token) => text + token.text,
 * })
 * const [ask, { data, loading, abort }] = useUpdate(answer)
 */
export const stream = function stream(source: unknown, options?: object): DefinedEndpoint {
  const definition = define('stream', source, options)
  const given = Object.entries(definition.defaults).filter(([, value]) => value !== undefined)
  // The core would hold a schema against the whole data, and hand the others to `fetch`.
  const { schema, initial, reduce, live, pauseWhenHidden, ...defaults }: AnyStreamOptions & { schema?: Schema } =
    Object.fromEntries(given)
  check(definition.defaults, typeof definition.source === 'string' ? definition.source : definition.source.type)
  return endpointOf({
    ...definition,
    defaults: { ...(live ? LIVE : FINITE), ...defaults },
    adapt: (call, cache) => streaming(withoutAlways(call, cache), { initial, reduce, live, pauseWhenHidden }, schema),
  })
} as unknown as DefineStream
