import { createTask, dehydrate, endpoint, hydrate, infinite, useFetch } from 'fetchwell'
import { persist } from 'fetchwell/plugins'
import { drain, fakeTime, memoryStorage, network } from '../support/network'
import { mount, pass, step } from '../support/react'

const getArticle = endpoint('/articles/:slug')
const getFeed = endpoint('/articles/feed')
const listArticles = endpoint('/articles', { query: { limit: 20 } })
const pages = infinite(listArticles, { getNext: () => null })
const getUser = endpoint(createTask('users/get', (id) => `user ${id}`))
const article = (slug) => getArticle({ params: { slug } })
const tagged = { query: { tag: 'a' } }

const visit = () => network({ staleTime: Infinity }, ({ line }) => line.slice(4))

async function load(client) {
  const sources = [article('a'), article('b'), getFeed, listArticles, listArticles(tagged), pages(tagged), getUser(1)]
  for (const source of sources) await client.fetch(source).unwrap()
  return client
}

/** The data that a patch of the target is handed. */
function patched(client, target) {
  const seen = []
  client.patch(target, (data) => void seen.push(data))
  return seen.sort()
}

const ARRIVALS = {
  loaded: () => load(visit().client),
  async hydrated() {
    const { client } = visit()
    hydrate(client, JSON.parse(JSON.stringify(dehydrate(await load(visit().client)))))
    return client
  },
  async restored() {
    fakeTime()
    const storage = memoryStorage()
    const [before, after] = [visit().client, visit().client]
    const stop = before.use(persist({ storage }))
    await load(before)
    await pass(5000)
    stop()
    after.use(persist({ storage }))()
    return after
  },
}

describe.each(Object.keys(ARRIVALS))('%s entries', (how) => {
  test("a bare endpoint picks every input, and never another endpoint's entry", async () => {
    const client = await ARRIVALS[how]()
    expect(patched(client, getArticle)).toEqual(['/articles/a', '/articles/b'])
    expect(patched(client, getFeed)).toEqual(['/articles/feed'])
    expect(patched(client, getUser)).toEqual(['user 1'])
    expect(patched(client, '/articles/:any')).toHaveLength(3)
  })

  test('a call picks its own entry', async () => {
    const client = await ARRIVALS[how]()
    expect(patched(client, article('b'))).toEqual(['/articles/b'])
    expect(patched(client, listArticles())).toEqual(['/articles?limit=20'])
    expect(patched(client, [getUser(2), article('c')])).toEqual([])
  })

  test('both pick the lists made from the endpoint, and a list picks only lists', async () => {
    const client = await ARRIVALS[how]()
    const page = '/articles?limit=20&tag=a'
    expect(patched(client, listArticles)).toEqual(['/articles?limit=20', page, page])
    expect(patched(client, listArticles(tagged))).toEqual([page, page])
    expect(client.entries(pages)).toMatchObject([{ data: [page] }])
    expect(client.entries(pages(tagged))).toMatchObject([{ data: [page] }])
  })
})

test('a bare endpoint picks what its URL loaded or setData wrote', async () => {
  const { client } = visit()
  await client.fetch('/articles/:id', { params: { id: 'a' } })
  await client.fetch('POST /articles/b')
  client.setData(article('c'), 'written')
  client.setData(getFeed, 'feed')
  expect(patched(client, getArticle)).toEqual(['/articles/a', 'written'])
})

test('an entry that two endpoints stand for is picked by both', async () => {
  const { client } = visit()
  await client.fetch(getFeed)
  await client.fetch(article('feed'))
  expect([patched(client, getFeed), patched(client, getArticle)]).toEqual([['/articles/feed'], ['/articles/feed']])
})

test('a star or a suffix in the path of an endpoint is no wildcard', async () => {
  const { client } = visit()
  const getRaw = endpoint('/files/:name.raw')
  await client.fetch(getRaw({ params: { name: 'a' } }))
  await client.fetch(endpoint('/files/:name')({ params: { name: 'b' } }))
  await client.fetch('/other/a/b')
  expect(patched(client, getRaw)).toEqual(['/files/a.raw'])
  expect(patched(client, endpoint('/other/*'))).toEqual([])
})

test('invalidate reloads the hooks of an endpoint, and abort stops its loads', async () => {
  const { client, requests, lines } = network({ staleTime: Infinity })
  for (const source of [article('a'), getFeed]) client.setData(source, 'old')
  mount(client, () => [useFetch(article('a')), useFetch(getFeed)])
  await step(() => client.invalidate(getArticle))
  expect(lines()).toEqual(['GET /articles/a'])
  await step(() => client.abort(getArticle))
  await drain()
  expect(requests[0].aborted).toBe(true)
})
