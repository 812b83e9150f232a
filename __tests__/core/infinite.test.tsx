import { createTask, dehydrate, endpoint, hydrate, infinite, UsageError, useFetch, useInfiniteFetch } from 'fetchwell'
import { z } from 'zod'
import { json, network } from '../support/network'
import { mount, step } from '../support/react'

const listArticles = endpoint('/articles', { query: { limit: 2 }, staleTime: Infinity })
const getNext = (last) => last.at < 4 && { query: { offset: last.at + 2 } }
const feed = infinite(listArticles, { getNext })
const tagged = { query: { tag: 'a' } }

const answer = ({ url }) => ({ at: Number(new URL(url).searchParams.get('offset')) })
const offsets = (pages) => pages.map(({ at }) => at)

test("what getNext returns is merged by name over the call's input", async () => {
  const { client, lines } = network({}, answer)
  const hook = mount(client, () => useInfiniteFetch(feed(tagged)))
  await step()
  await step(() => hook.result.loadMore())
  expect(lines()).toEqual(['GET /articles?limit=2&tag=a', 'GET /articles?limit=2&tag=a&offset=2'])
  await step(() => client.invalidate(listArticles))
  expect(lines().slice(2)).toEqual(lines().slice(0, 2))
  expect(offsets(hook.last.data)).toEqual([0, 2])
})

test('params, headers, the fields of a body and those of an argument are merged too', async () => {
  const { client, requests } = network({}, () => 1)
  const search = infinite('POST /:org/:page', {
    getNext: () => ({ params: { page: 2 }, headers: { b: '2' }, body: { after: 1 } }),
  })
  await client.fetch(search({ params: { org: 'o', page: 1 }, headers: { a: '1' }, body: { text: 'kite' } }), {
    pages: 2,
  })
  expect(requests[1]).toMatchObject({ line: 'POST /o/2', body: { text: 'kite', after: 1 } })
  expect(Object.fromEntries(requests[1].headers)).toMatchObject({ a: '1', b: '2' })

  const task = createTask('search', (arg) => arg)
  const byField = infinite(task, { getNext: ({ page }) => ({ page: page + 1 }) })
  expect(await client.fetch(byField({ text: 'kite', page: 1 }), { pages: 2 }).unwrap()).toEqual([
    { text: 'kite', page: 1 },
    { text: 'kite', page: 2 },
  ])
  const byNumber = infinite(endpoint(task), { getNext: (page) => page + 1 })
  expect(await client.fetch(byNumber(0), { pages: 3 }).unwrap()).toEqual([0, 1, 2])
})

test('pages asks for at least that many, and requests only what is missing', async () => {
  const { client, lines } = network({}, answer)
  const load = async (pages?) => offsets(await client.fetch(feed, { pages }).unwrap())
  expect([await load(), await load(2), await load(1), await load(9)]).toEqual([[0], [0, 2], [0, 2], [0, 2, 4]])
  expect(lines()).toHaveLength(3)
})

test('two loads at once each get as many pages as they ask for', async () => {
  const { client, lines } = network({}, answer)
  const [, longer] = await Promise.all([client.fetch(feed), client.fetch(feed, { pages: 3 })])
  expect(offsets(longer.data)).toEqual([0, 2, 4])
  expect(lines()).toHaveLength(3)
})

test('a page that fails is the error of the load', async () => {
  const { client } = network({}, (request) => (answer(request).at ? json(null, 500) : answer(request)))
  expect((await client.fetch(feed, { pages: 2 })).error).toMatchObject({ status: 500 })
})

test('maxPages and getPrevious belong to the list, and a hook may set its own', async () => {
  const { client } = network({}, answer)
  const window = infinite(listArticles, {
    getNext,
    getPrevious: ({ at }) => at > 0 && { query: { offset: at - 2 } },
    maxPages: 2,
  })
  const hook = mount(client, (options) => useInfiniteFetch(window, options), { props: {} })
  await step()
  for (let turn = 0; turn < 2; turn++) await step(() => hook.result.loadMore())
  expect(offsets(hook.last.data)).toEqual([2, 4])
  await step(() => hook.update({ maxPages: 3 }))
  await step(() => hook.result.loadPrevious())
  expect(offsets(hook.last.data)).toEqual([0, 2, 4])
})

test('asking for more pages than maxPages keeps ends', async () => {
  const { client } = network({}, answer)
  const endless = infinite(listArticles, { getNext: ({ at }) => ({ query: { offset: at + 2 } }), maxPages: 2 })
  expect(offsets(await client.fetch(endless, { pages: 5 }).unwrap())).toEqual([0, 2])
})

test('it is the entry that useInfiniteFetch uses for its source, apart from a plain hook', async () => {
  const { client, lines } = network({ staleTime: Infinity }, answer)
  await client.fetch(feed(tagged), { pages: 2 })
  const hook = mount(
    client,
    () => [
      useInfiniteFetch('/articles?tag=a&limit=2', { getNext }).data,
      useInfiniteFetch(listArticles(tagged), { getNext }).data,
    ],
    { read: (all) => all },
  )
  await step()
  expect(hook.last.map(offsets)).toEqual([
    [0, 2],
    [0, 2],
  ])
  expect(lines()).toHaveLength(2)
  expect(client.getData(listArticles(tagged))).toBeUndefined()
})

test('getData and setData work on the pages, and the list goes on from what was written', async () => {
  const { client, lines } = network({}, answer)
  client.setData(feed, [{ at: 0 }, { at: 2 }])
  const hook = mount(client, () => useInfiniteFetch(feed))
  await step()
  await step(() => hook.result.loadMore())
  expect(offsets(client.getData(feed()))).toEqual([0, 2, 4])
  expect(lines()).toEqual(['GET /articles?limit=2&offset=4'])
})

test('a dehydrated list shows at once, and goes on from its last page', async () => {
  const server = network({}, answer).client
  await server.fetch(feed(tagged), { pages: 2 })
  const { client, lines } = network({}, answer)
  hydrate(client, JSON.parse(JSON.stringify(dehydrate(server))))
  const hook = mount(client, () => useInfiniteFetch(feed(tagged)))
  expect(hook.renders[0]).toMatchObject({ data: [{ at: 0 }, { at: 2 }], hasMore: true })
  await step()
  await step(() => hook.result.loadMore())
  expect(lines()).toEqual(['GET /articles?limit=2&tag=a&offset=4'])
})

test("the endpoint's schema checks each page, and getNext sees it as received", async () => {
  const { client } = network({}, answer)
  const checked = infinite(endpoint('/a', { schema: z.object({ at: z.number() }).transform(({ at }) => at) }), {
    getNext,
  })
  expect(await client.fetch(checked, { pages: 2 }).unwrap()).toEqual([0, 2])
  const hook = mount(client, () => useInfiniteFetch(checked))
  expect([hook.last.data, client.getData(checked)]).toEqual([
    [0, 2],
    [{ at: 0 }, { at: 2 }],
  ])
})

describe('bad input from plain JavaScript', () => {
  test.each([
    ['/a', undefined, /getNext/],
    ['/a', { getNext: 1 }, /getNext/],
    ['/a', { getNext, select: 1 }, /select/],
    [undefined, { getNext }, /needs a URL/],
    [feed, { getNext }, /needs a URL/],
    [listArticles(), { getNext }, /needs a URL/],
  ])('definition %# is a UsageError', (source, options, message) => {
    expect(() => infinite(source, options)).toThrow(UsageError)
    expect(() => infinite(source, options)).toThrow(message)
  })

  test('a list is no update', async () => {
    const { client, lines } = network({}, answer)
    expect((await client.run(feed())).error).toBeInstanceOf(UsageError)
    expect(lines()).toEqual([])
  })

  test('useFetch on a list shows its pages', async () => {
    const { client } = network({}, answer)
    const hook = mount(client, () => useFetch(feed()))
    await step()
    expect(hook.last.data).toEqual([{ at: 0 }])
  })

  test.each([[2], [{ offset: 2 }]])(
    'a cursor of %j is a UsageError, and never asks for the first page again',
    async (cursor) => {
      const { client, lines } = network({}, answer)
      const { error } = await client.fetch(infinite('/a', { getNext: () => cursor }), { pages: 2 })
      expect(error).toBeInstanceOf(UsageError)
      expect(lines()).toHaveLength(1)
    },
  )
})
