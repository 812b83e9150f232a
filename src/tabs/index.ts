export { type Channel, openChannel } from './channel'
export { afterLongWait, type Database, openDatabase, resultOf } from './database'
export { followSession } from './follow-session'
export {
  type Change,
  type Copy,
  type OpenRecords,
  type Records,
  type RecordsHost,
  type RecordStorage,
  type Steps,
  timeOf,
} from './records'
export { catchUp, lastReset, type Reset, sessions } from './session'
export { on, type Page, watchPage } from './sleep'
