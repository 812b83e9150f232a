export { outbox } from './outbox'
export type { Outbox, OutboxItem, OutboxOptions, OutboxState, OutboxStorage } from './types'
export { useOutbox } from './use-outbox'
export { waitForNetwork } from './wait-for-network'
