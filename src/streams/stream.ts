import { UsageError } from '../base/errors'
import type { Schema } from '../base/schema'
import type { HookOptions } from '../cache/options'
import { fillIn } from '../calls/call'
import { define, type DefinedEndpoint, endpointOf } from '../sources/endpoint'
import type { DescribedCall } from '../sources/task'
import type { AnyStreamOptions } from './feed'
import { streaming } from './flow'
import type { DefineStream } from './types'

/** The client's defaults are meant for requests that are cheap to repeat. */
const FINITE: HookOptions = { staleTime: Infinity, poll: false }
/** No data makes a live stream needless, and it sees to its own reconnects. */
const LIVE: HookOptions = { staleTime: 0, poll: false, refetchOnFocus: false, refetchOnReconnect: false }

function check({ initial = [], reduce, type }: AnyStreamOptions, label: string): void {
  if (reduce === undefined ? !Array.isArray(initial) : typeof reduce !== 'function')
    throw new UsageError(`${label} needs a reduce function, unless its data is the array of events.`)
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
  // The core would hold a schema against the whole data.
  const { schema, initial, reduce, live, ...defaults } = definition.defaults as AnyStreamOptions & { schema?: Schema }
  const own = { initial, reduce, live }
  check(definition.defaults, typeof source === 'string' ? source : (source as DescribedCall).type)
  return endpointOf({
    ...definition,
    defaults: fillIn(live ? LIVE : FINITE, defaults),
    adapt: (call) => streaming(call, own, schema),
  })
} as unknown as DefineStream
