/** @jest-environment node */
import { defaultClient } from 'fetchwell/core'
import { entity, table } from 'fetchwell/entities'
import { persist, syncTabs } from 'fetchwell/plugins'
import { memoryStorage, network } from '../support/network'

test("syncTabs does not join one visitor's client to another's", () => {
  const Channel = jest.spyOn(globalThis, 'BroadcastChannel')
  network().client.use(syncTabs())
  expect(Channel).not.toHaveBeenCalled()
})

test('persist needs no storage, and keeps the default client empty', () => {
  const state = { format: 1, entries: [{ key: 'GET /me', data: 'Ann', at: Date.now() }] }
  const storage = memoryStorage({ fetchwell: JSON.stringify(state) })
  const { client } = network()
  client.use(persist({ storage: undefined }))
  defaultClient.use(persist({ storage }))
  expect(storage.getItem).not.toHaveBeenCalled()
  client.use(persist({ storage }))()
  expect(client.getData('/me')).toBe('Ann')
})

test("the default client keeps no visitor's entities", async () => {
  const user = entity('users')
  const { fetch } = network({}, () => ({ id: 1 }))
  defaultClient.configure({ baseURL: 'http://localhost', fetch })
  expect(await defaultClient.fetch('/me', { normalize: user }).unwrap()).toEqual({ id: 1 })
  await defaultClient.run('PUT /me', { normalize: user }).unwrap()
  expect(table(user).get().ids).toEqual([])
  expect(() => table(user).upsertOne({ id: 1 })).toThrow(/Create a client per request/)
})
