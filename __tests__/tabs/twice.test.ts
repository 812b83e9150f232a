import { endpoint, watch } from 'fetchwell/core'
import { outbox } from 'fetchwell/offline'
import { persist, syncTabs } from 'fetchwell/plugins'
import { memoryStorage, network } from '../support/network'
import { takeLogs } from '../support/logs'
import { deliverMessages, inAnotherProcess, loseMessages, openTab, pass, settle } from './support'

beforeEach(() => localStorage.setItem('token', 'ann'))

async function syncedTwice() {
  const tab = openTab()
  const stopSecond = tab.client.use(syncTabs())
  watch(tab.client, '/me', () => {})
  await settle()
  return { ...tab, stopSecond }
}

describe('syncTabs, installed twice on one client', () => {
  test.each([
    ['a reset', (client) => client.reset()],
    ['an invalidation', (client) => client.invalidate('/me')],
  ])('does not hear %s of its own', async (_, act) => {
    const { client, requests, stopSecond } = await syncedTwice()
    act(client)
    for (let turn = 0; turn < 5; turn++) await pass().then(deliverMessages)
    expect(requests).toHaveLength(2)
    stopSecond()
  })

  test('still catches up with a missed logout when one is removed', async () => {
    const { client, stopSecond } = await syncedTwice()
    stopSecond()
    const showWrites = await inAnotherProcess((other) => (localStorage.setItem('token', 'bob'), other.reset()))
    loseMessages()
    await showWrites()
    expect(client.getData('/me')).toBe('bob')
  })

  test('stops when both are removed', async () => {
    const { requests, stopSecond, close } = await syncedTwice()
    for (const stop of [close, stopSecond]) stop()
    void openTab().client.invalidate('/me')
    await deliverMessages()
    expect(requests).toHaveLength(1)
  })
})

test('of two persist plugins, one goes on when the other is removed', async () => {
  const { client } = network()
  const storages = [memoryStorage(), memoryStorage()]
  const stops = storages.map((storage) => client.use(persist({ storage, key: 'cache' })))
  stops[0]()
  client.setData('/a', 'kept')
  await pass(2000)
  expect(storages.map((storage) => /kept/.test(storage.getItem('cache')))).toEqual([false, true])
  stops[1]()
})

test('of two outboxes, one goes on when the other is removed', async () => {
  const { client, lines } = network({}, () => ({}))
  const updates = [endpoint('POST /a'), endpoint('POST /b')]
  const queues = updates.map((save, index) =>
    outbox({ updates: { save }, owner: () => 'ann', storage: memoryStorage(), key: `queue ${index}` }),
  )
  const stops = queues.map((queue) => client.use(queue))
  stops[0]()
  const run = client.run(updates[1]())
  expect(queues[1].getState().items).toHaveLength(1)
  await pass(5000)
  expect([(await run).error, lines()]).toEqual([undefined, ['POST /b']])
  stops[1]()
  takeLogs()
})
