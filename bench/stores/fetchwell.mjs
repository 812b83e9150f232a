import { createStore, observe } from 'fetchwell'

export function create(state, view) {
  const store = createStore(state)
  return {
    Row: observe(({ id }) => view(store.items[id].title)),
    rename(id, title) {
      store.items[id].title = title
    },
  }
}
