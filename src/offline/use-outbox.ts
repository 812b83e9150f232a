import { useSyncExternalStore } from 'use-sync-external-store/shim'
import { UsageError } from '../base/errors'
import { EMPTY } from './state'
import type { Outbox, OutboxState } from './types'

/**
 * Gives the status of an outbox and its items. On a server, and while hydrating, there are none.
 * @example const { status, items } = useOutbox(queue)
 */
export function useOutbox<Item>(queue: Outbox<Item>): OutboxState<Item> {
  if (!queue?.getState) throw new UsageError('useOutbox needs what outbox() returned.')
  return useSyncExternalStore(queue.subscribe, queue.getState, () => EMPTY)
}
