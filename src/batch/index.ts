export { batch } from './batch'
export type { BatchContext, BatchOptions } from './batch'
