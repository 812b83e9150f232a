import { createStore, useStore } from 'fetchwell'

export function create(state, view) {
  const store = createStore(state)
  return {
    Row: function Row({ id }) {
      return view(useStore(store, ({ items }) => items[id].title))
    },
    rename(id, title) {
      store.items[id].title = title
    },
  }
}
