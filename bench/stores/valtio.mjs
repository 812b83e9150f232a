import { proxy, useSnapshot } from 'valtio'

export function create(state, view) {
  const store = proxy(state)
  return {
    // A snapshot of the item alone: one of the whole store would wake every row on each change.
    Row: function Row({ id }) {
      return view(useSnapshot(store.items[id]).title)
    },
    rename(id, title) {
      store.items[id].title = title
    },
  }
}
