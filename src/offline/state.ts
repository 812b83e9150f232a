// The items as the app sees them.

import { type FetchError, safely } from '../base/errors'
import { share } from '../base/share'
import { EMPTY, FORMAT, isDurable, type Item, type Request } from './item'
import { unpack, unpackError } from './packing'
import type { Queue } from './queue'
import type { OutboxItem, OutboxState } from './types'

export function errorOf(item: Item): Error | undefined {
  const packed = item.row.error
  if (!packed) return
  if (!item.thrown || share(item.thrown.packed, packed) !== item.thrown.packed)
    item.thrown = { packed, error: safely(() => unpackError(packed)) ?? new Error(packed.message) }
  return item.thrown.error
}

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
  const { id, name, format, status, attempts } = item.row
  const shared = { id, name, input: inputOf(item), durable: isDurable(item) }
  if (format > FORMAT) return { ...shared, status: 'queued', attempts: 0, error: undefined }
  return { ...shared, status, attempts, error: errorOf(item) as FetchError | undefined }
}

export function stateOf(queue: Queue, owner: string): OutboxState {
  // A row that only keeps a place is another tab's to show.
  const items = queue.itemsOf(owner).filter(({ row }) => row.request || row.format > FORMAT)
  const next = queue.next(owner)
  if (!next && !items.length) return EMPTY
  let status: OutboxState['status'] = 'idle'
  if (next) {
    const { isPaused, error, status: own } = next.row
    status = isPaused ? 'paused' : queue.calls.knows(next) && (own === 'sending' || !error) ? 'sending' : 'waiting'
  }
  return { status, items: items.map((item) => (item.view ??= viewOf(item))) }
}
