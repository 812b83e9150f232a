export { type Channel, openChannel } from './channel'
export { afterLongWait, type Database, openDatabase, resultOf } from './database'
export { catchUp } from './session'
export { on, type Page, watchPage } from './sleep'
