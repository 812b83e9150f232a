// What add-ons use of the HTTP layer.

export { toHeaders } from '../http/headers'
export { DIALECT, type Dialect, type HttpConfig, type ProgressTracker, type Retry } from '../http/options'
export type { Prepared } from '../http/prepare'
export { type Reader, readerOf } from '../http/reader'
export { open, type Sender, toFetchError, type Tracking } from '../http/send'
