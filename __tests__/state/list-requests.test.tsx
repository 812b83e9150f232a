import { infinite, useInfiniteFetch, useRequests } from 'fetchwell'
import { network } from '../support/network'
import { mount, step } from '../support/react'

test('a list as the target of useRequests picks the load of its next page', async () => {
  const { client, requests } = network()
  const feed = infinite('/articles', { getNext: (_, { pages }) => ({ query: { page: pages.length } }) })
  const list = mount(client, () => useInfiniteFetch(feed()))
  const count = mount(client, () => useRequests({ target: feed() }), { read: (all) => all.length })
  await step(() => requests[0].answer([1]))
  expect(count.last).toBe(0)

  await step(() => list.result.loadMore())
  expect(count.last).toBe(1)
  await step(() => requests[1].answer([2]))
  expect(count.last).toBe(0)
})
