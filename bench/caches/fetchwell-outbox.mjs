import { createClient, endpoint } from 'fetchwell'
import { outbox } from 'fetchwell/offline'

const count = endpoint('POST /count', { optimistic: (patch) => patch('/count', (total) => total + 1) })

/** A tab with an outbox on IndexedDB, and one entry that every item patches. */
export function create(key, fetch) {
  const client = createClient({ fetch })
  const queue = outbox({ updates: { count }, owner: () => 'me', key })
  client.setData('/count', 0)
  return {
    queue,
    close: client.use(queue),
    add: (number) => client.run(count({ body: { number } })),
    shown: () => client.getData('/count'),
  }
}
