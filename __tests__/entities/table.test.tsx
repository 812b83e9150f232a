import { defaultClient, useFetch } from 'fetchwell'
import { entity, table, useEntities, useEntity } from 'fetchwell/entities'
import {
  ann,
  article,
  bob,
  first,
  mountData,
  mountEntity,
  mountTable,
  mountValue,
  second,
  user,
} from '../fixtures/blog'
import { network } from '../support/network'
import { step } from '../support/react'

async function blog() {
  const routes = { '/articles': [first, second], '/articles/1': first, '/articles/2': second }
  const net = network({}, ({ url }) => routes[new URL(url).pathname])
  const [list, one, two] = Object.keys(routes).map((url) => mountData(net.client, url))
  await step()
  return { ...net, list, one, two, articles: table(article, net.client), users: table(user, net.client) }
}

describe('table', () => {
  test('upserts add or merge, and updateOne changes only what is stored', () => {
    const { client } = network()
    const articles = table(article, client)
    articles.upsertMany([first, second])
    articles.upsertOne({ id: 1, likes: 1 })
    articles.updateOne({ id: '2', changes: { author: ann } })
    articles.updateOne({ id: 3, changes: { title: 'Nowhere' } })
    expect(articles.get()).toEqual({
      ids: [1, 2],
      entities: { 1: { ...first, likes: 1 }, 2: { ...second, author: ann } },
    })
    expect(table(article, network().client).get().ids).toEqual([])
  })

  test('its state keeps its identity until something changes, and ids until they do', () => {
    const articles = table(article, network().client)
    articles.upsertMany([first, second])
    const old = articles.get()
    articles.upsertOne(structuredClone(first))
    expect(articles.get()).toBe(old)
    articles.upsertOne({ id: 1, title: 'New' })
    expect(articles.get().ids).toBe(old.ids)
    expect(articles.get().entities[2]).toBe(old.entities[2])
  })

  test('without a client it is the one that hooks without a provider read', async () => {
    const hook = mountEntity(null, user, 7)
    await step(() => table(user).upsertOne(ann))
    await step(() => defaultClient.reset())
    expect(hook.renders).toEqual([undefined, ann, undefined])
  })

  test('removeOne takes an entity out of lists and fields, and an entry of it alone keeps its last copy', async () => {
    const { client, list, one, articles, users } = await blog()
    const hook = mountEntity(client, article, 1)
    await step(() => articles.removeOne(1))
    await step(() => users.removeOne(8))
    expect([list.last, one.last, hook.last]).toEqual([[{ ...second, author: null }], first, undefined])
    expect(articles.get().ids).toEqual([2])
  })

  test('a read that begins after a removal may bring the entity back', async () => {
    const { client, list, articles } = await blog()
    await step(() => articles.removeOne(1))
    await step(() => client.invalidate('/articles'))
    expect(list.last).toEqual([first, second])
  })

  test('bad input is refused whole', () => {
    const articles = table(article, network().client)
    articles.upsertOne(first)
    expect(() => articles.upsertMany([second, { title: 'No id' }])).toThrow('the articles entity at data[1] has no id')
    expect(() => articles.upsertOne(undefined)).toThrow('upsertOne needs articles entities.')
    expect(() => articles.removeOne(undefined)).toThrow('removeOne needs the id')
    expect(() => articles.updateOne({ id: 1, changes: { id: 5 } })).toThrow('with the same id')
    expect(articles.get()).toEqual({ ids: [1], entities: { 1: first } })
  })
})

describe('renders', () => {
  test('changing one entity renders only the hooks that show it', async () => {
    const { client, list, one, two, users } = await blog()
    const ids = mountTable(client, article, ({ ids }) => ids)
    const titles = mountTable(client, article, (all) => all.map(({ title }) => title))
    const hooks = [list, one, mountEntity(client, user, 7), two, mountEntity(client, user, 8), ids, titles]
    const old = list.last
    for (const { renders } of hooks) renders.length = 0
    await step(() => users.updateOne({ id: 7, changes: { name: 'Anna' } }))
    expect(hooks.map(({ renders }) => renders.length)).toEqual([1, 1, 1, 0, 0, 0, 0])
    expect(list.last[1]).toBe(old[1])
    expect(list.last[0]).toBe(one.last)
  })

  test('an answer that brings nothing new renders nothing', async () => {
    const { client, list, one } = await blog()
    const hooks = [list, one, mountEntity(client, article, 1), mountTable(client, article)]
    for (const { renders } of hooks) renders.length = 0
    await step(() => client.invalidate())
    expect(hooks.flatMap(({ renders }) => renders)).toEqual([])
  })

  test('an entry that does not show the entity is not even looked at', async () => {
    const { client, users } = await blog()
    const select = jest.fn((data) => data)
    mountValue(client, () => useFetch('/articles/2', { normalize: article, select }).data)
    select.mockClear()
    await step(() => users.updateOne({ id: 7, changes: { name: 'Anna' } }))
    expect(select).not.toHaveBeenCalled()
    await step(() => users.updateOne({ id: 8, changes: { name: 'Bo' } }))
    expect(select).toHaveBeenCalledTimes(1)
  })

  test.each([false, true])('useEntity follows its id, and requests nothing (strict: %p)', async (strict) => {
    const { client, requests } = network()
    table(user, client).upsertOne(ann)
    const hook = mountValue(client, (id) => useEntity(user, id), { props: 7, strict })
    expect(hook.renders[0]).toEqual(ann)
    hook.update(8)
    expect(hook.last).toBeUndefined()
    await step(() => table(user, client).upsertOne(bob))
    expect(hook.last).toEqual(bob)
    hook.update(null)
    expect([hook.last, requests]).toEqual([undefined, []])
  })

  test('useEntities is an array in sort order that also has ids and entities, and lists keep their own order', async () => {
    const person = entity<typeof ann>('people', { sort: (one, other) => one.name.localeCompare(other.name) })
    const { client } = network({}, () => [bob, ann])
    const list = mountData(client, '/people', person as never)
    const all = mountTable(client, person)
    await step()
    expect([list.last, JSON.stringify(all.last)]).toEqual([[bob, ann], JSON.stringify([ann, bob])])
    expect([Object.keys(all.last), all.last.ids, all.last.entities[8]]).toEqual([['0', '1'], [7, 8], bob])
    await step(() => table(person, client).updateOne({ id: 7, changes: { name: 'Zoe' } }))
    expect(all.last.ids).toEqual([8, 7])
  })

  test('an inline selector uses the latest props, and an equal result keeps its identity', () => {
    const { client } = network()
    table(user, client).upsertMany([ann, bob])
    const hook = mountValue(client, (name) => useEntities(user, (all) => all.filter((one) => one.name === name)), {
      props: 'Ann',
    })
    hook.update()
    expect(hook.last).toBe(hook.renders[0])
    hook.update('Bob')
    expect(hook.last).toEqual([bob])
  })
})

describe('reset', () => {
  test('every entity is forgotten, and what is loaded next is linked again', async () => {
    const { client, requests } = network()
    const [list, all, me] = [mountData(client, '/articles'), mountTable(client, user), mountEntity(client, user, 7)]
    await step(() => requests[0].answer([{ ...first, secret: 1 }]))
    await step(() => client.reset())
    expect([list.last, all.last.length, me.last]).toEqual([undefined, 0, undefined])
    await step(() => requests[1].answer([first]))
    await step(() => table(user, client).updateOne({ id: 7, changes: { name: 'Anna' } }))
    expect(list.last).toEqual([{ ...first, author: { id: 7, name: 'Anna' } }])
  })

  test("the last user's read, update and patch write nothing afterwards", async () => {
    const { client, requests } = network()
    table(article, client).upsertOne(first)
    client.fetch('/articles/2', { normalize: article })
    const run = client.run('PUT /articles/1', {
      normalize: article,
      optimistic: (patch) => patch(article.byId(1), (old) => ({ ...old, title: 'New' })),
    })
    client.reset()
    await step(() => [second, first].forEach((data, index) => requests[index].answer(data)))
    expect((await run).data).toEqual(first)
    expect([table(article, client).get().ids, table(user, client).get().ids]).toEqual([[], []])
  })
})
