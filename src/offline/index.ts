export { indexedDbStorage, type IndexedDbStorageOptions } from './indexed-db-storage'
export { outbox } from './outbox'
export type { Outbox, OutboxItem, OutboxOptions, OutboxState, OutboxStorage } from './types'
export { useOutbox } from './use-outbox'
export { waitForNetwork } from './wait-for-network'

// An app seldom writes these, but a package that emits declarations has to be able to name them.
export type { RecordStorage } from '../tabs'
export type { ItemOf, Updates } from './types'
