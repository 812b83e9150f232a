// persist beside an outbox, which asks it to save what has been delivered.
import { IDBFactory } from 'fake-indexeddb'
import 'fake-indexeddb/auto'
import { endpoint } from 'fetchwell/core'
import { indexedDbStorage, outbox } from 'fetchwell/offline'
import { takeLogs } from '../support/logs'
import { memoryStorage } from '../support/network'
import { openTab, pass, settle } from '../tabs/support'

beforeEach(() => void (globalThis.indexedDB = new IDBFactory()))

const add = endpoint('POST /list', { optimistic: (patch, { body }) => patch('/list', (list) => [...list, body.id]) })

async function withOutbox(storage, work) {
  const { client } = openTab({ storage })
  const remove = client.use(outbox({ updates: { add }, owner: () => 'me', storage: memoryStorage() }))
  expect(takeLogs()).toEqual([expect.stringContaining('no Web Locks')])
  await settle()
  await work(client)
  await settle()
  remove()
}

test('a burst of 100 deliveries shares a few writes of the cache', async () => {
  const storage = memoryStorage()
  await withOutbox(storage, async (client) => {
    client.setData('/list', [])
    await Promise.all(Array.from({ length: 100 }, (_, id) => client.run(add({ body: { id } }))))
  })
  expect(openTab({ storage }).client.getData('/list')).toHaveLength(100)
  expect(storage.setItem.mock.calls.length).toBeLessThan(10)
})

test('with indexedDbStorage, a delivery reaches an entry that only another tab has stored', async () => {
  await withOutbox(indexedDbStorage(), async (client) => {
    const other = openTab({ storage: indexedDbStorage() })
    await settle()
    other.client.setData('/list', [1])
    await pass()
    other.close()
    await client.run(add({ body: { id: 2 } }))
  })
  const { client } = openTab({ storage: indexedDbStorage() })
  await settle()
  expect(client.getData('/list')).toEqual([1, 2])
})
