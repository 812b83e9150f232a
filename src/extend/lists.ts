// What an add-on that patches lists needs, besides their data.

import type { Layers } from '../cache/layers'
import { callOf } from '../cache/load'
import type { Cache, Call, Entry } from '../cache/model'
import { notify } from '../cache/notify'
import type { PagedCall } from '../calls/pages'

/** What an endpoint or an infinite list asks for when it is given nothing. Its params are made up. */
export function sampleCallOf(cache: Cache, target: unknown): Call | undefined {
  const endpoint = target as (() => { type: string }) & { toCall?(cache: Cache, options: object): Call }
  if (!endpoint.toCall || typeof endpoint !== 'function') return
  const names = endpoint().type.match(/\/:\w+|.{[^}]+/g) ?? []
  return endpoint.toCall(cache, { params: Object.fromEntries(names.map((name) => [name.slice(2), 1])) })
}

/**
 * Whether an infinite list has pages before its `data`, and after it. `sample` says how to page if no hook does. Gives
 * nothing if there is no way to tell.
 */
export function openEnds(entry: Entry, data: unknown, sample?: Call): [before: boolean, after: boolean] | undefined {
  const { pages } = entry
  const call = (callOf(entry) ?? sample) as PagedCall
  // As for a hook, pending patches do not count.
  const list = { data: entry.layers ? entry.base : data, pages }
  try {
    const previous = call.options.getPrevious ? call.cursor(list, 'previous') : pages?.cursors[0]
    return [previous !== undefined, call.cursor(list, 'next') !== undefined]
  } catch {
    return undefined
  }
}

/** Runs an entry's pending patches again, because their updaters would now give something else. */
export function replayPatches(entry: Entry): void {
  ;(entry.layers as Layers | undefined)?.outdate()
  notify(entry)
}
