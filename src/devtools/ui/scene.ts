import type { Cache } from '../../extend'
import type { Outbox } from '../../offline'
import type { Edits } from '../edits'
import type { EntryIndex } from '../entry-index'
import type { History } from '../history'
import type { Holds } from '../holds'
import type { Child } from './dom'
import type { List } from './list'

export type TabName = 'Entries' | 'Timeline' | 'Patches' | 'Entities' | 'Outbox'

/** What every view is drawn from. */
export interface Scene {
  cache: Cache
  history: History
  holds: Holds
  edits: Edits
  index: EntryIndex
  outbox: Outbox | undefined
  /** Of the panel, in pixels. */
  height: number
  /** Goes to one item of a tab. */
  show(tab: TabName, id: string): void
}

/** One tab. It keeps what is selected, opened and typed. */
export interface Tab {
  readonly list: List
  /** The number beside its name, unless it is 0. With none, the app does not use what it shows, and it is left out. */
  count(scene: Scene): number | undefined
  view(scene: Scene): Child
  /** Undoes whatever may hide an item. */
  showAll?(scene: Scene): void
}
