// The items as the app sees them.

import type { FetchError } from '../base/errors'
import type { Calls, Request } from './calls'
import { FORMAT } from './format'
import { isDurable, isPlaceholder, type Item, type Ledger } from './ledger'
import { unpack, unpackError } from './packing'
import type { OutboxItem, OutboxState } from './types'

export const EMPTY: OutboxState<never> = { status: 'idle', items: [] }

function inputOf({ row }: Item): unknown {
  try {
    const { input, options } = unpack(row.request) as Request
    // As the callbacks get it, with the params of its hook.
    return options.params ? { ...input, params: { ...options.params, ...(input as typeof options).params } } : input
  } catch {
    return {}
  }
}

function viewOf(item: Item): OutboxItem {
  const { id, name, format, status, attempts, error } = item.row
  const shared = { id, name, input: inputOf(item), durable: isDurable(item) }
  if (format > FORMAT) return { ...shared, status: 'queued', attempts: 0, error: undefined }
  return { ...shared, status, attempts, error: error && (unpackError(error) as FetchError) }
}

/** `views` keeps the identity of each item that has not changed. */
export function stateOf(ledger: Ledger, calls: Calls, views: Map<Item, OutboxItem>, owner?: string): OutboxState {
  if (owner === undefined) return EMPTY
  const items: OutboxItem[] = []
  for (const item of ledger.itemsOf(owner))
    if (!isPlaceholder(item)) items.push(views.get(item) ?? views.set(item, viewOf(item)).get(item)!)
  const next = ledger.next(owner)
  if (!next) return items.length ? { status: 'idle', items } : EMPTY
  const { isPaused, error, status } = next.row
  const isSending = calls.knows(next) && (status === 'sending' || !error)
  return { status: isPaused ? 'paused' : isSending ? 'sending' : 'waiting', items }
}
