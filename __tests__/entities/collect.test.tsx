import { createTask } from 'fetchwell'
import { entity, table } from 'fetchwell/entities'
import { ann, article, first, mountData, mountEntity, mountTable, second, user } from '../fixtures/blog'
import { countAlive } from '../support/garbage'
import { fakeTime, network } from '../support/network'
import { pass, step } from '../support/react'

const GC_TIME = 1000
const stored = (client) => [article, user].map((type) => table(type, client).get().ids)

beforeEach(fakeTime)

test('entities go with the last entry that shows them, cycles too', async () => {
  const cyclic = { ...second, author: { id: 8, articles: [{ id: 2 }] } }
  const { client } = network({ gcTime: GC_TIME }, ({ url }) => (url.endsWith('1') ? first : [first, cyclic]))
  const [list, detail] = ['/articles', '/articles/1'].map((url) => mountData(client, url))
  await step()
  await step(list.unmount)
  await pass(GC_TIME - 1)
  expect(stored(client)).toEqual([
    [1, 2],
    [7, 8],
  ])
  await pass(1)
  expect(stored(client)).toEqual([[1], [7]])
  await step(detail.unmount)
  await pass(GC_TIME)
  expect(stored(client)).toEqual([[], []])
})

test.each([
  ['useEntity', (client) => mountEntity(client, article, 1)],
  ['useEntities', (client) => mountTable(client, article)],
])('what %s reads stays, with its relations, until the hook has gone', async (_, mountReader) => {
  const { client } = network({ gcTime: GC_TIME }, () => [first])
  await client.fetch('/articles', { normalize: article })
  const reader = mountReader(client)
  await pass(GC_TIME * 3)
  expect([client.getData('/articles'), stored(client)]).toEqual([undefined, [[1], [7]]])
  await step(reader.unmount)
  await pass(GC_TIME)
  expect(stored(client)).toEqual([[], []])
})

test('what a reload dropped, and what no entry ever showed, goes after gcTime', async () => {
  const { client, requests } = network({ gcTime: GC_TIME })
  mountData(client, '/articles')
  await step(() => requests[0].answer([first, second]))
  await step(() => client.invalidate())
  await step(() => requests[1].answer([first]))
  table(article, client).upsertOne({ id: 3, author: ann })
  await pass(GC_TIME)
  expect(stored(client)).toEqual([[1], [7]])
})

test('an entity stays while a patch of it is pending', async () => {
  const { client, requests } = network({ gcTime: GC_TIME })
  table(article, client).upsertOne(first)
  client.run('PUT /save', { optimistic: (patch) => patch(article.byId(1), (old) => ({ ...old, title: 'New' })) })
  await pass(GC_TIME * 2)
  expect(stored(client)).toEqual([[1], [7]])
  await step(requests[0].fail)
  await pass(GC_TIME)
  expect(stored(client)).toEqual([[], []])
})

test('a removal is remembered for as long as a read that began before it is out', async () => {
  const { client, requests } = network({ gcTime: 0 })
  const list = mountData(client, '/articles')
  await step(() => table(article, client).removeOne(1))
  await pass(10_000)
  await step(() => requests[0].answer([first, second]))
  expect(list.last).toEqual([second])
})

test('a gcTime of Infinity keeps them', async () => {
  const { client } = network({ gcTime: Infinity })
  table(article, client).upsertOne(first)
  await pass(2 ** 32)
  expect(stored(client)).toEqual([[1], [7]])
})

test('a chain of 20,000 entities is collected from its far end', async () => {
  const step = entity('steps', { relations: () => ({ next: step }) })
  const { client } = network({ gcTime: GC_TIME })
  table(step, client).upsertMany(
    Array.from({ length: 20_000 }, (_, n) => ({ id: 20_000 - n, next: { id: 20_001 - n } })),
  )
  await pass(GC_TIME)
  expect(table(step, client).get().ids).toEqual([])
})

test('100,000 entities, loaded and released, leave nothing', async () => {
  const { client } = network({ gcTime: GC_TIME })
  const payloads = []
  const loadPage = createTask('page', async (page: number) =>
    Array.from({ length: 1000 }, (_, index) => {
      const payload = new Date()
      payloads.push(new WeakRef(payload))
      return { id: page * 1000 + index, payload, author: ann }
    }),
  )
  const loadAll = async () => {
    for (let page = 0; page < 100; page++) await client.fetch(loadPage(page), { normalize: article })
    return table(article, client).get().ids.length
  }
  const author = mountEntity(client, user, 7)
  await step(() => table(user, client).upsertOne(ann))
  expect(await loadAll()).toBe(100_000)
  await pass(GC_TIME * 2)
  expect(await countAlive(payloads)).toBe(0)
  expect([stored(client), author.last]).toEqual([[[], [7]], ann])
}, 120_000)
