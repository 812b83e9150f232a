export { devtools } from './devtools'
export { logger } from './logger'
export { persist } from './persist'
export { redux } from './redux'
export { syncTabs } from './sync-tabs'

export type { PersistOptions } from './persist'
export type { RecordStorage } from '../tabs'
export type { PersistStorage } from './text-records'
