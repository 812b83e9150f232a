import { createClient } from 'fetchwell'
import { Devtools } from 'fetchwell/devtools/production'

export function create() {
  const client = createClient({ maxEntries: Infinity })
  return {
    write: (id, item) => client.setData(`/items/${id}`, item),
    panel: <Devtools client={client} initiallyOpen />,
  }
}
