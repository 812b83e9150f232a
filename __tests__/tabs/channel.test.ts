import { syncTabs } from 'fetchwell/plugins'
import { deliverMessages, openTab } from './support'

test('a channel that the browser has closed costs no error, and the reset holds', () => {
  const [one, other] = [openTab(), openTab()]
  other.client.setData('/me', 'ann')
  jest.spyOn(BroadcastChannel.prototype, 'postMessage').mockImplementation(() => {
    throw new DOMException('Channel is closed', 'InvalidStateError')
  })
  one.client.invalidate()
  one.client.reset()
  other.client.fetch('/a')
  expect(other.client.getData('/me')).toBeUndefined()
})

test('a tab that removes syncTabs and adds it again, as under StrictMode, is heard', async () => {
  const [one, other] = [openTab({ syncs: false }), openTab()]
  other.client.setData('/a', () => ({ callback() {} }))
  one.client.use(syncTabs())()
  const stop = one.client.use(syncTabs())
  one.client.setData('/a', () => ({ callback() {} }))
  await one.client.invalidate(({ data }) => !!data)
  await deliverMessages()
  stop()
  expect(await other.client.fetch('/a').unwrap()).toBe('guest')
})
