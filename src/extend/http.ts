// What add-ons use of the HTTP layer.

export { requestDefaults } from '../http/attempts'
export { DIALECT, type Dialect, type HttpConfig, type ProgressTracker } from '../http/options'
export type { Prepared } from '../http/prepare'
export { type Reader, readerOf } from '../http/reader'
export { open, type Sender, toFetchError, type Tracking } from '../http/send'
