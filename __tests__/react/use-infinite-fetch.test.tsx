import { createTask, fetcher, useFetch, useInfiniteFetch } from 'fetchwell'
import { z } from 'zod'
import { json, network } from '../support/network'
import { mount, step } from '../support/react'

const numberOf = ({ url }) => Number(new URL(url).searchParams.get('page') ?? 1)
const byNumber = {
  getNext: ([number]) => (number < 4 ? { query: { page: number + 1 } } : null),
  getPrevious: ([number]) => (number > 1 ? { query: { page: number - 1 } } : null),
}

/** A list whose page n is `[n]`, with `count` pages loaded. */
async function pages(count, options = {}) {
  const net = network()
  const hook = mount(net.client, () => useInfiniteFetch('/a', { ...byNumber, ...options }))
  const answer = (...more) => step(() => net.requests.at(-1).answer([numberOf(net.requests.at(-1)), ...more]))
  await answer()
  for (let loaded = 1; loaded < count; loaded++) await step(() => hook.last.loadMore()).then(() => answer())
  return { ...net, hook, answer }
}

test('it grows to the end, in the background, apart from a plain hook on its URL', async () => {
  const { client, requests, hook, answer } = await pages(3)
  await step(() => hook.last.loadMore())
  expect(hook.last).toMatchObject({ loading: false, fetching: true, loadingMore: true, hasMore: true })
  await answer()
  expect(hook.last).toMatchObject({ data: [[1], [2], [3], [4]], loadingMore: false, hasMore: false })
  await step(() => hook.last.loadMore())
  expect(requests).toHaveLength(4)
  expect(mount(client, () => useFetch('/a')).last.data).toBeUndefined()
})

test('it pages by headers', async () => {
  const { client } = network({}, (request) => {
    const number = numberOf(request)
    return json([number], 200, number < 2 ? { link: `</a?page=${number + 1}>; rel="next"` } : {})
  })
  const getNext = (_, { meta }) => {
    const next = /<[^?]*\?([^>]*)>; rel="next"/.exec(meta.headers.get('link'))
    return next && { query: new URLSearchParams(next[1]) }
  }
  const hook = mount(client, () => useInfiniteFetch('/a', { getNext }))
  await step()
  await step(() => hook.last.loadMore())
  expect(hook.last).toMatchObject({ data: [[1], [2]], hasMore: false })
})

test("a task's next argument may be 0", async () => {
  const task = createTask('count', async (number) => number)
  const getNext = (last) => (last > 0 ? last - 1 : null)
  const hook = mount(network().client, () => useInfiniteFetch(task(1), { getNext }))
  await step()
  await step(() => hook.last.loadMore())
  expect(hook.last).toMatchObject({ data: [1, 0], hasMore: false })
})

test('maxPages drops from the other end, in both directions, and a reload keeps the window', async () => {
  const { client, hook, answer } = await pages(4, { maxPages: 2 })
  expect(hook.last).toMatchObject({ data: [[3], [4]], hasPrevious: true })
  await step(() => hook.last.loadPrevious())
  await answer()
  expect(hook.last).toMatchObject({ data: [[2], [3]], hasMore: true })
  await step(() => client.invalidate('/a'))
  await answer('new')
  await answer('new')
  expect(hook.last.data.flat()).toEqual([2, 'new', 3, 'new'])
})

test('loadMore twice adds one page', async () => {
  const { requests, hook, answer } = await pages(1)
  const runs = []
  await step(() => runs.push(hook.last.loadMore(), hook.last.loadMore()))
  await answer()
  expect(await Promise.all(runs)).toMatchObject([{ data: [[1], [2]] }, { data: [[1], [2]] }])
  expect(requests).toHaveLength(2)
})

test('a reload walks the pages with fresh cursors and swaps them in at once', async () => {
  const { requests, lines, hook } = await pages(2, { name: 'Pages' })
  await step(() => fetcher.Pages.refetch())
  await step(() => requests[2].answer([2]))
  expect(hook.last.data).toEqual([[1], [2]])
  await step(() => requests[3].answer([3]))
  expect([hook.last.data, lines().slice(2)]).toEqual([
    [[2], [3]],
    ['GET /a', 'GET /a?page=3'],
  ])
})

test.each(['before', 'after'])('a reload just %s loadMore loses, doubles and misplaces no page', async (when) => {
  const { client, requests, hook, answer } = await pages(2)
  const acts = [() => client.invalidate('/a'), () => hook.last.loadMore()]
  for (const act of when === 'before' ? acts : acts.reverse()) await step(act)
  await step(() => requests.filter(({ aborted }) => aborted).forEach((request) => request.answer(['late'])))
  for (let turn = 0; turn < 3; turn++) await answer('new')
  expect(hook.last).toMatchObject({ fetching: false, loadingMore: false })
  expect(hook.last.data.flat()).toEqual([1, 'new', 2, 'new', 3, 'new'])
})

test('a page that fails keeps the others, and can be asked for again', async () => {
  const { requests, hook, answer } = await pages(1)
  await step(() => hook.last.loadMore())
  await step(() => requests[1].fail())
  expect(hook.last).toMatchObject({ data: [[1]], error: { name: 'NetworkError' }, loadingMore: false, hasMore: true })
  await step(() => hook.last.loadMore())
  await answer()
  expect(hook.last).toMatchObject({ data: [[1], [2]], error: undefined })
})

test('a patch goes page by page, and a pending one stays put when a page is added', async () => {
  const { client, requests, hook, answer } = await pages(2)
  const append = (rows, { page, pages }) => (page === pages - 1 ? [...rows, 'x'] : rows)
  await step(() => client.run('POST /a', { optimistic: (patch) => patch('/a', append) }))
  await step(() => hook.last.loadMore())
  await answer()
  expect(hook.last.data).toEqual([[1], [2, 'x'], [3]])
  await step(() => requests[2].fail())
  expect(hook.last.data).toEqual([[1], [2], [3]])
})

test('a pending delete moves neither the next offset nor the end of the list', async () => {
  const { client, requests, lines } = network()
  const getNext = (last, { pages }) => last.length === 2 && { query: { start: pages.flat().length } }
  const hook = mount(client, () => useInfiniteFetch('/a', { getNext }))
  await step(() => requests[0].answer([1, 2]))
  await step(() => client.run('DELETE /a/1', { optimistic: (patch) => patch('/a', (rows) => rows.slice(1)) }))
  expect(hook.last).toMatchObject({ data: [[2]], hasMore: true })
  await step(() => hook.last.loadMore())
  expect(lines()[2]).toBe('GET /a?start=2')
})

test('a key change starts a new list, and aborts the page in flight', async () => {
  const { client, requests } = network()
  const hook = mount(client, (url) => useInfiniteFetch(url, byNumber), { props: '/a' })
  await step(() => requests[0].answer([1]))
  let run
  await step(() => (run = hook.last.loadMore()))
  await step(() => hook.update('/b'))
  expect(hook.last).toMatchObject({ data: undefined, loading: true, loadingMore: false, hasMore: false })
  expect([(await run).aborted, requests[1].aborted]).toEqual([true, true])
})

test('loadMore works on a cached list that shows during a debounce', async () => {
  const { client, hook: first, answer } = await pages(1)
  const hook = mount(client, (url) => useInfiniteFetch(url, { ...byNumber, debounce: 60_000 }), { props: '/b' })
  await step(() => (hook.update('/a'), first.unmount()))
  await step(() => hook.last.loadMore())
  await answer()
  expect(hook.last.data).toEqual([[1], [2]])
})

test('a schema checks each page, before select', async () => {
  const { hook } = await pages(2, { schema: z.array(z.number().transform(String)), select: (all) => all.flat() })
  expect(hook.last.data).toEqual(['1', '2'])
})

test('a getNext that is missing or throws is a UsageError', async () => {
  for (const getNext of [undefined, (page) => page.next.cursor]) {
    const hook = mount(network({}, () => ({})).client, () => useInfiniteFetch('/a', { getNext }))
    await step()
    expect(hook.last.error).toMatchObject({ name: 'UsageError', message: expect.stringContaining('getNext') })
  }
})
