import { endpoint, infinite, setAppState, useFetch, useFetchState, useInfiniteFetch } from 'fetchwell'
import { entity } from 'fetchwell/entities'
import { outbox, waitForNetwork } from 'fetchwell/offline'
import { takeLogs } from '../support/logs'
import { memoryStorage, network } from '../support/network'
import { mount, step } from '../support/react'

afterEach(() => step(() => setAppState({ online: undefined })))

test('a list shows that its next page is waiting for a network', async () => {
  const { client, requests } = network()
  const remove = client.use(waitForNetwork())
  const feed = infinite('/posts', { getNext: (_, { pages }) => ({ query: { page: pages.length } }) })
  const list = mount(client, () => useInfiniteFetch(feed()))
  const state = mount(client, () => useFetchState(feed()), { read: ({ paused }) => paused })
  await step(() => requests[0].answer([1]))
  await step(() => setAppState({ online: false }))
  await step(() => list.result.loadMore())

  await step(() => requests[1].fail())
  expect(state.last).toBe(true)
  await step(() => setAppState({ online: true }))
  expect(state.last).toBe(false)
  remove()
})

const post = entity('posts')
const listPosts = endpoint('/posts', { normalize: post })
const liked = (one) => ({ ...one, likes: one.likes + 1 })

test.each([
  ['the entity', (patch) => patch(post.byId(1), liked)],
  ['its list', (patch) => patch(listPosts, (posts) => posts.map(liked))],
])('a fresh answer gets beneath a queued patch of %s until the item is attempted', async (_, optimistic) => {
  const { client, requests } = network()
  const updates = { first: endpoint('POST /first'), like: endpoint('POST /like', { optimistic }) }
  const remove = client.use(outbox({ updates, owner: () => 'ann', storage: memoryStorage() }))
  takeLogs()
  const hook = mount(client, () => useFetch(listPosts), { read: ({ data }) => data?.[0].likes })
  const answer = (line, data) => step(() => requests.findLast((request) => request.line === line).answer(data))
  await step()
  await answer('GET /posts', [{ id: 1, likes: 1 }])
  await step(() => [client.run(updates.first), client.run(updates.like)])
  expect(hook.last).toBe(2)

  await step(() => hook.result.refetch())
  await answer('GET /posts', [{ id: 1, likes: 10 }])
  expect(hook.last).toBe(11)

  await answer('POST /first', {})
  await step(() => client.fetch('/posts/1', { normalize: post }))
  await answer('GET /posts/1', { id: 1, likes: 11 })
  expect(hook.last).toBe(11)
  await answer('POST /like', {})
  expect(hook.last).toBe(11)
  await step(remove)
})
