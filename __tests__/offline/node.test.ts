/** @jest-environment node */
// With no page, no locks and real timers, as in a script or in React Native.

import { endpoint } from 'fetchwell/core'
import { outbox } from 'fetchwell/offline'
import { takeLogs } from '../support/logs'
import { drain, memoryStorage, network } from '../support/network'

const save = endpoint('PUT /notes/:id')

beforeEach(() => Object.defineProperty(globalThis, 'navigator', { value: {}, configurable: true }))

function start(storage, reply?) {
  const { client, requests } = network({}, reply)
  const queue = outbox({ updates: { save }, owner: () => 7, storage })
  return { client, requests, queue, stop: client.use(queue) }
}

test('the next start sends at once what a killed process left, before its own calls', async () => {
  const storage = memoryStorage()
  const killed = start(storage)
  await killed.queue.stored(killed.client.run(save({ params: { id: 1 }, body: { text: 'old' } })))
  await drain()

  const next = start(memoryStorage(Object.fromEntries(storage.items)), ({ body }) => body)
  expect((await next.client.run(save({ params: { id: 1 }, body: { text: 'new' } }))).data).toEqual({ text: 'new' })
  expect(next.requests.map(({ body }) => body.text)).toEqual(['old', 'new'])
  expect(takeLogs()).toEqual(Array(2).fill(expect.stringMatching(/no Web Locks here, so its storage serves one tab/)))
  for (const { stop } of [killed, next]) stop()
})

test('calls made just before an outbox is removed reach the one that follows it', async () => {
  const storage = memoryStorage()
  const first = start(storage)
  for (const id of [1, 2]) first.client.run(save({ params: { id } }))
  first.stop()
  const second = start(storage, () => ({}))
  await second.client.run(save({ params: { id: 3 } }))
  expect(second.requests.map(({ line }) => line)).toEqual(['PUT /notes/1', 'PUT /notes/2', 'PUT /notes/3'])
  expect(takeLogs()).toHaveLength(2)
  second.stop()
})

test('on a server, with nowhere to store, a call is an ordinary update', async () => {
  const { client, requests, queue } = start(undefined, () => ({}))
  expect(await queue.stored(client.run(save({ params: { id: 1 } })))).toBe(true)
  expect([requests[0].headers.has('idempotency-key'), queue.getState().items]).toEqual([false, []])
})
