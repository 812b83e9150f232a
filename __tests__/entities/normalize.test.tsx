import { createTask, useFetch } from 'fetchwell'
import { entity, shape, table } from 'fetchwell/entities'
import { ann, article, bob, first, mountData, mountEntity, mountValue, second, user } from '../fixtures/blog'
import { network } from '../support/network'
import { mount, step } from '../support/react'

/** A client whose server answers each path with what `routes` holds at that moment. */
function serving(routes) {
  const net = network({ staleTime: 0 }, ({ url }) => routes[new URL(url).pathname])
  const load = (url, normalize = article as never) => step(() => net.client.fetch(url, { normalize }))
  return { ...net, load }
}

describe('one copy of each entity', () => {
  test('data keeps the shape that the server gave it, and nested entities get their own tables', async () => {
    const comments = [{ text: 'Hi', commenter: bob }]
    const page = { total: 2, results: [{ ...first, comments }, null, { id: 2, author: 7 }], links: { next: null } }
    const { client } = serving({ '/search': page })
    const search = mountData(client, '/search', shape({ results: article, absent: user }) as never)
    await step()
    expect(JSON.stringify(search.last)).toBe(JSON.stringify(page))
    expect(table(user, client).get()).toEqual({ ids: [7, 8], entities: { 7: ann, 8: bob } })
  })

  test('a newer copy from any read shows everywhere, with no request', async () => {
    const { client, load, lines } = serving({
      '/articles': [first, { ...second, comments: [{ commenter: ann }] }],
      '/me': { id: 7, name: 'Anna' },
    })
    const list = mountData(client, '/articles')
    await step()
    await load('/me', user as never)
    expect([list.last[0].author.name, list.last[1].comments[0].commenter.name]).toEqual(['Anna', 'Anna'])
    expect(lines()).toEqual(['GET /articles', 'GET /me'])
  })

  test("an update's answer and a task's data show too", async () => {
    const { client } = serving({ '/articles': [first], '/articles/1': { id: 1, title: 'Saved' } })
    const list = mountData(client, '/articles')
    await step()
    await step(() => client.run('PUT /articles/1', { normalize: article }))
    expect(list.last).toEqual([{ ...first, title: 'Saved' }])
    const me = createTask('me', async () => ({ id: 7, name: 'Anna' }))
    await step(() => client.fetch(me(), { normalize: user }))
    expect(list.last[0].author.name).toBe('Anna')
  })

  test('a short copy leaves the full fields, and null is a value', async () => {
    const { client, load } = serving({
      '/articles/1': { ...first, body: 'Long', note: 'old' },
      '/articles': [{ id: 1, title: 'Renamed', note: null, author: { id: 7 } }],
    })
    const detail = mountData(client, '/articles/1')
    await step()
    await load('/articles')
    expect(detail.last).toEqual({ ...first, title: 'Renamed', body: 'Long', note: null })
  })

  test("an id may be another field or a function, and 1 and '1' are the same", async () => {
    const tag = entity('tags', { id: 'slug' })
    const seat = entity<{ row: string; n: number }>('seats', { id: ({ row, n }) => row + n })
    const data = { tags: [{ slug: '__proto__' }], seat: { row: 'A', n: 1 }, users: [{ id: 0 }, { id: '0', name: 'Z' }] }
    const { client, load } = serving({ '/all': data })
    await load('/all', shape({ tags: tag, seat, users: user }) as never)
    expect([tag, seat, user].map((type) => table(type as never, client).get().ids)).toEqual([
      ['__proto__'],
      ['A1'],
      [0],
    ])
    expect(mountEntity(client, user, '0').last.name).toBe('Z')
  })

  test('data that was cached before any hook normalised it is linked then', async () => {
    const { client } = network()
    client.setData('/articles', [first])
    const list = mountData(client, '/articles')
    await step(() => table(user, client).updateOne({ id: 7, changes: { name: 'Anna' } }))
    expect(list.last[0].author.name).toBe('Anna')
  })

  test('initialData does not overwrite an entity that was loaded', async () => {
    const { client } = network()
    table(article, client).upsertOne(first)
    const initialData = [{ id: 1, title: 'Guess' }]
    const list = mountValue(client, () => useFetch('/articles', { normalize: article, initialData }).data)
    await step()
    expect(list.last).toEqual([first])
  })

  test('a Date, a cycle, an instance, odd names and 100,000 levels in a field come through intact', async () => {
    const cycle = { self: undefined }
    cycle.self = cycle
    let deep = {}
    for (let level = 0; level < 100_000; level++) deep = { deep }
    const fields = { date: new Date(0), cycle, instance: new (class Point {})(), deep }
    const odd = JSON.parse('{"id":1,"__proto__":{},"constructor":{}}')
    const { client } = network()
    const hook = mountEntity(client, article, 1)
    await step(() => table(article, client).upsertOne({ id: 1, ...fields }))
    await step(() => table(article, client).upsertOne(odd))
    for (const name in fields) expect(hook.last[name] === fields[name]).toBe(true)
    expect(hook.last.__proto__ === odd.__proto__ && hook.last.constructor === odd.constructor).toBe(true)
    expect(Object.getPrototypeOf(hook.last)).toBe(Object.prototype)
  })
})

describe('cyclic relations', () => {
  const profile = { ...ann, articles: [{ id: 1, title: 'First' }] }

  test('they go as deep as the server went, and still follow changes', async () => {
    const { client } = serving({ '/articles': [first], '/me': profile })
    const list = mountData(client, '/articles')
    const me = mountData(client, '/me', user as never)
    await step()
    expect([list.last, me.last]).toEqual([[first], profile])
    await step(() => table(article, client).updateOne({ id: 1, changes: { title: 'New' } }))
    expect([list.last[0].title, me.last.articles[0].title]).toEqual(['New', 'New'])
  })

  test('a cycle may close after a list was edited', async () => {
    const { client, load } = serving({ '/articles': [first], '/me': profile })
    const list = mountData(client, '/articles')
    await step()
    await step(() => client.patch<object[]>('/articles', (all) => all.map((one) => ({ ...one, read: true }))))
    await load('/me', user as never)
    expect(list.last).toEqual([{ ...first, read: true }])
    expect(client.getData('/me')).toEqual({ ...ann, articles: [{ id: 1, title: 'First', read: true }] })
  })

  test("a task's data may hold itself", async () => {
    const author = { ...ann, articles: [] }
    author.articles.push({ id: 1, author })
    const me = createTask('me', async () => author)
    const { data } = await network().client.fetch(me(), { normalize: user })
    expect(JSON.parse(JSON.stringify(data)).articles[0].author.name).toBe('Ann')
  })

  test.each(['oldest', 'newest'])('10,000 messages that each quote the last stay shallow, %s first', async (order) => {
    const message = entity('messages', { relations: () => ({ quotes: message }) })
    const all = Array.from({ length: 10_000 }, (_, id) => ({ id: id + 1, quotes: { id } }))
    const { client } = network({ gcTime: 0 }, () => (order === 'oldest' ? all : [...all].reverse()))
    const data = await client.fetch<typeof all>('/messages', { normalize: message }).unwrap()
    expect(data.find(({ id }) => id === 5000)).toEqual({ id: 5000, quotes: { id: 4999 } })
    expect(JSON.parse(JSON.stringify(data))).toHaveLength(10_000)
  })
})

describe('an older response never overwrites a newer copy', () => {
  async function withSlowRead() {
    const { client, requests } = network()
    table(article, client).upsertOne(first)
    const list = mountData(client, '/articles')
    await step()
    const answerLate = () => step(() => requests[0].answer([{ ...first, body: 'Long' }, second]))
    return { client, requests, list, answerLate }
  }

  test.each([
    ['a later read', (client) => client.fetch('/articles/1', { normalize: article })],
    ['an update', (client) => client.run('PUT /articles/1', { normalize: article })],
    ['upsertOne', (client) => table(article, client).upsertOne({ id: 1, title: 'New' })],
    ['updateOne', (client) => table(article, client).updateOne({ id: 1, changes: { title: 'New' } })],
    ['patch', (client) => client.patch(article.byId(1), (old) => ({ ...old, title: 'New' }))],
  ])('from %s, though it adds the fields that only it has', async (_, write) => {
    const { client, requests, list, answerLate } = await withSlowRead()
    await step(() => write(client))
    await step(() => requests[1]?.answer({ id: 1, title: 'New' }))
    await answerLate()
    expect(list.last).toEqual([{ ...first, title: 'New', body: 'Long' }, second])
  })

  test('nor one that updateOne set to what it was already', async () => {
    const { client, requests, list } = await withSlowRead()
    await step(() => table(article, client).updateOne({ id: 1, changes: { title: 'First' } }))
    await step(() => requests[0].answer([{ id: 1, title: 'Other' }]))
    expect(list.last).toEqual([first])
  })

  test('nor brings back one that was removed, even before it was first seen', async () => {
    const { client, list, answerLate } = await withSlowRead()
    await step(() => [1, 2].forEach(table(article, client).removeOne))
    await answerLate()
    expect(list.last).toEqual([])
  })

  test('nor does a read that began during an update, or an earlier update that answers last', async () => {
    const { client, requests } = network()
    const save = () => client.run('PUT /articles/1', { normalize: article })
    const runs = [save(), save(), client.fetch('/articles/1', { normalize: article })]
    for (const index of [1, 2, 0]) {
      requests[index].answer({ id: 1, title: `Answer ${index}` })
      await runs[index]
    }
    expect(client.getData('/articles/1')).toEqual({ id: 1, title: 'Answer 1' })
  })
})

describe('bad data', () => {
  test('an object without an id is an error that names the entity and the place, and changes nothing', async () => {
    const routes = { '/articles': [first] as object[] }
    const { client } = serving(routes)
    const list = mount(client, () => useFetch('/articles', { normalize: article }))
    await step()
    routes['/articles'] = [
      { ...first, title: 'New' },
      { id: 2, comments: [{ commenter: { name: 'Nobody' } }] },
    ]
    await step(list.last.refetch)
    expect(list.last).toMatchObject({ data: [first], error: { name: 'UsageError' } })
    expect(list.last.error.message).toMatch(
      'GET /articles: the users entity at data[1].comments[0].commenter has no id',
    )
    expect(table(article, client).get().ids).toEqual([1])
  })

  test('in the answer to an update it fails the run', async () => {
    const { client } = serving({ '/articles': { ok: true } })
    const { error } = await client.run('POST /articles', { normalize: article })
    expect(error.message).toMatch('POST /articles: the articles entity at data has no id')
  })

  test.each([2000, 100_000])('relations nested %i levels deep are refused, and nothing is stored', async (levels) => {
    const folder = entity('folders', { relations: () => ({ parent: folder }) })
    let data = null
    for (let id = 0; id < levels; id++) data = { id, parent: data }
    const { client } = network()
    const { error } = await client.fetch(createTask('folder', async () => data)(), { normalize: folder })
    expect(error).toMatchObject({ name: 'UsageError', message: expect.stringMatching(/nested past 500 levels/) })
    expect(table(folder, client).get().ids).toEqual([])
  })

  test('a wrong definition says what to do', () => {
    const { client } = network()
    const early = entity('early', { relations: { later: undefined } })
    expect(() => entity('')).toThrow(/needs a name/)
    expect(() => table(shape({}) as never, client)).toThrow(/Expected an entity/)
    expect(() => table(early, client).upsertOne({ id: 1 })).toThrow(/"later" must be an entity or a shape/)
  })
})
