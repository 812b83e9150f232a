// What browsers then do is in browser/http-cache.test.mjs.

import { infinite, watch } from 'fetchwell/core'
import { drain, network } from '../support/network'

async function modesOf(source, act) {
  const { client, requests } = network({}, () => [])
  let view
  const stop = watch(client, source, (next) => (view = next))
  await drain()
  await act(client, () => view)
  await drain()
  stop()
  return requests.map(({ init }) => init.cache)
}

afterEach(() => jest.restoreAllMocks())

test("React Native's fetch is not asked to revalidate, as it would change the URL", async () => {
  jest.spyOn(navigator, 'product', 'get').mockReturnValue('ReactNative')
  expect(await modesOf('/a', (client) => client.invalidate())).toEqual([undefined, undefined])
})

test('only a GET or a HEAD is', async () => {
  expect(await modesOf('/a', (client) => client.invalidate())).toEqual([undefined, 'no-cache'])
  expect(await modesOf('POST /a', (client) => client.invalidate())).toEqual([undefined, undefined])
})

test("a list's next page may be cached, but not after a reset", async () => {
  const list = infinite('/a', { getNext: (_, { pages }) => ({ query: { page: pages.length } }) })
  const modes = await modesOf(list, async (client, view) => {
    await view().loadMore()
    client.reset()
    await drain()
    await view().loadMore()
  })
  expect(modes).toEqual([undefined, undefined, 'no-cache', 'no-cache'])
})
