import { setAppState } from 'fetchwell/core'
import { waitForNetwork } from 'fetchwell/offline'
import { drain, network } from '../support/network'

afterEach(() => setAppState({ online: undefined }))

test.each([0, 1])('a read still waits for a network when plugin %i of two is removed', async (index) => {
  const { client, requests } = network()
  const removers = [waitForNetwork(), waitForNetwork()].map(client.use)
  setAppState({ online: false })
  const run = client.fetch('/a')
  requests[0].fail()
  await drain()
  removers[index]()
  requests.at(-1).fail()
  await drain()
  expect(client.entries()[0]).toMatchObject({ paused: true, error: undefined })
  setAppState({ online: true })
  requests.at(-1).answer('back')
  expect((await run).data).toBe('back')
})
