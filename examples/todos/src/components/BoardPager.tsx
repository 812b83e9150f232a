import { observe } from 'fetchwell'
import { board, PAGE_SIZE } from '../state/board'
import { Pager } from './Pager'

/** Only writes to the store. The board lists the store's `params` in its `deps`, and follows. */
export const BoardPager = observe(({ total, busy }: { total: number; busy: boolean }) => (
  <Pager page={board.page} pageCount={Math.ceil(total / PAGE_SIZE)} busy={busy} onChange={board.goTo} />
))
