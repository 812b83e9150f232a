import { action, observable } from 'mobx'
import { observer } from 'mobx-react-lite'

export function create(state, view) {
  const store = observable(state)
  return {
    Row: observer(({ id }) => view(store.items[id].title)),
    rename: action((id, title) => {
      store.items[id].title = title
    }),
  }
}
