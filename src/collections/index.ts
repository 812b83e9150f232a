export { collection } from './collection'
export type { Collection, CollectionOptions, ListOptions } from './types'
