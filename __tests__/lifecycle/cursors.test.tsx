import { useInfiniteFetch } from 'fetchwell'
import { persist } from 'fetchwell/plugins'
import { fakeTime, memoryStorage, network } from '../support/network'
import { mount, pass, step } from '../support/react'

beforeEach(fakeTime)

/** Rows in pages of two, which are asked for by the row next to them. */
async function list(rows, { from = rows[0], storage = undefined, ...options } = {}) {
  const { client } = network({}, ({ url }) => {
    const query = new URL(url).searchParams
    if (query.has('before')) return rows.filter((row) => row < Number(query.get('before'))).slice(-2)
    return rows.filter((row) => row > Number(query.get('after') ?? from - 1)).slice(0, 2)
  })
  const stop = storage && client.use(persist({ storage }))
  const hook = mount(client, () =>
    useInfiniteFetch('/rows', {
      getNext: (page) => page.length > 0 && { query: { after: page.at(-1) } },
      getPrevious: (page) => page.length > 0 && { query: { before: page[0] } },
      ...options,
    }),
  )
  await step()
  const load = async (...names) => {
    for (const name of names) await step(() => hook.last[name]())
  }
  return { client, hook, stop, load, rows: () => hook.last.data.flat(), reload: () => step(() => client.invalidate()) }
}

test.each(['invalidate', 'refetch'])('after an empty previous page, %s keeps the rows', async (how) => {
  const { hook, load, rows, reload } = await list([1, 2, 3, 4, 5, 6])
  await load('loadMore', 'loadPrevious')
  for (let time = 0; time < 2; time++) {
    await (how === 'refetch' ? load('refetch') : reload())
    expect([rows(), hook.last.hasMore]).toEqual([[1, 2, 3, 4], true])
  }
  await load('loadMore')
  expect(rows()).toEqual([1, 2, 3, 4, 5, 6])
})

test('a reload keeps the rows after a full previous page and then an empty one', async () => {
  const { hook, load, rows, reload } = await list([1, 2, 3, 4, 5, 6], { from: 3 })
  await load('loadPrevious', 'loadPrevious')
  await reload()
  expect([rows(), hook.last.hasMore]).toEqual([[1, 2, 3, 4], true])
})

test('a reload keeps the later rows when those of a previous page have been deleted', async () => {
  const onServer = [1, 2, 3, 4, 5, 6, 7, 8]
  const { load, rows, reload } = await list(onServer, { from: 3 })
  await load('loadMore', 'loadPrevious')
  onServer.splice(0, 2)
  await reload()
  expect(rows().slice(0, 4)).toEqual([3, 4, 5, 6])
})

test('a reload finds rows that have come where the previous page was empty', async () => {
  const onServer = [1, 2, 3, 4]
  const { load, rows, reload } = await list(onServer)
  await load('loadMore', 'loadPrevious')
  onServer.unshift(0)
  await reload()
  await load('loadPrevious')
  expect(rows()).toEqual([0, 1, 2, 3, 4])
})

test('a reload keeps the rows after an empty next page', async () => {
  const { hook, load, rows, reload } = await list([1, 2, 3, 4])
  await load('loadMore', 'loadMore')
  await reload()
  expect([rows(), hook.last.hasMore]).toEqual([[1, 2, 3, 4], false])
})

test('with maxPages, a reload stays where the list has moved to', async () => {
  const { load, rows, reload } = await list([1, 2, 3, 4, 5, 6, 7, 8], { maxPages: 2 })
  await load('loadMore', 'loadMore')
  await reload()
  expect(rows()).toEqual([3, 4, 5, 6])
})

test('with maxPages, a reload after an empty previous page keeps the rows that showed', async () => {
  const { load, rows, reload } = await list([1, 2, 3, 4, 5, 6], { maxPages: 2 })
  await load('loadMore', 'loadPrevious')
  const before = rows()
  await reload()
  expect(rows()).toEqual(before)
})

test('a restored list that began with an empty page reloads to its rows', async () => {
  const storage = memoryStorage()
  const first = await list([1, 2, 3, 4, 5, 6], { storage })
  await first.load('loadMore', 'loadPrevious')
  await pass(1000)
  first.stop()
  const { hook, stop, rows, reload } = await list([1, 2, 3, 4, 5, 6], { storage })
  await reload()
  expect([rows().slice(0, 4), hook.last.hasMore]).toEqual([[1, 2, 3, 4], true])
  stop()
})
