import { createStore } from 'fetchwell'
import type { Todo } from '../data/model'

export const PAGE_SIZE = 8

export const board = createStore({
  params: { _start: 0, _limit: PAGE_SIZE },
  selectedId: null as Todo['id'] | null,
  get page(): number {
    return board.params._start / PAGE_SIZE + 1
  },
  goTo(page: number) {
    if (page === board.page) return
    board.params = { _start: (page - 1) * PAGE_SIZE, _limit: PAGE_SIZE }
    board.selectedId = null
  },
  select(id: Todo['id']) {
    board.selectedId = id
  },
})
