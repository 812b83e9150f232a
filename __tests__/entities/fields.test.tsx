import { createTask, useInfiniteFetch } from 'fetchwell'
import { entity, shape, table } from 'fetchwell/entities'
import { ann, article, bob, first, mountData, mountEntity, mountValue, second, user } from '../fixtures/blog'
import { takeLogs } from '../support/logs'
import { network } from '../support/network'
import { step } from '../support/react'

const order = entity('orders')
const team = entity('teams', { relations: { members: user, lead: user, seats: shape({ holder: user }) } })

/** Each `read` makes the server answer a path with that data, to a hook that stays mounted. */
function serving(normalize) {
  const routes = {}
  const hooks = {}
  const net = network({}, ({ line }) => routes[line])
  const { client } = net
  return {
    ...net,
    routes,
    hooks,
    async read(path, data, own = normalize) {
      routes[`GET ${path}`] = data
      if (hooks[path]) void client.invalidate(path)
      else hooks[path] = mountData(client, path, own)
      await step()
      return hooks[path].last
    },
    async update(data, options = {}) {
      routes['PATCH /save'] = data
      await step(() => client.run('PATCH /save', { normalize, ...options }))
    },
  }
}

describe("an entry's own newer answer", () => {
  test('takes away a field that it no longer has, at any depth', async () => {
    const { client, read } = serving(order)
    await read('/orders', [{ id: 1, rejected: true, box: { size: 1, note: 'a' }, lines: [{ n: 1, late: true }] }])
    const short = { id: 1, box: { size: 1 }, lines: [{ n: 1 }] }
    expect(await read('/orders', [short])).toStrictEqual([short])
    expect(table(order, client).get().entities[1]).toStrictEqual(short)
  })

  test('takes one from a related entity, and a relation itself', async () => {
    const { read } = serving(team)
    await read('/team', { id: 1, lead: bob, members: [{ ...ann, away: true }] })
    expect(await read('/team', { id: 1, members: [ann] })).toStrictEqual({ id: 1, members: [ann] })
  })

  test('leaves one that another entry has, until that drops it too', async () => {
    const { read, hooks } = serving(order)
    await read('/orders', [{ id: 1, rejected: true }])
    await read('/orders/1', { id: 1, rejected: true })
    await read('/orders', [{ id: 1 }])
    expect(hooks['/orders/1'].last).toEqual({ id: 1, rejected: true })
    await read('/orders/1', { id: 1 })
    expect([hooks['/orders'].last, hooks['/orders/1'].last]).toEqual([[{ id: 1 }], { id: 1 }])
  })

  test('takes it away once the other entry has been collected', async () => {
    const { client, read, routes } = serving(order)
    routes['GET /orders/1'] = { id: 1, rejected: true, body: 'Long' }
    await read('/orders', [{ id: 1, rejected: true }])
    const done = () => client.fetch('/orders/1', { normalize: order, gcTime: 1 })
    await step(done)
    await read('/orders', [{ id: 1 }])
    while (client.getData('/orders/1')) await step()
    expect(await read('/orders', [{ id: 1 }])).toEqual([{ id: 1, body: 'Long' }])
  })

  test('takes it from an entity that left the list and came back', async () => {
    const { read } = serving(order)
    await read('/orders', [{ id: 1, rejected: true }])
    await read('/orders', [])
    expect(await read('/orders', [{ id: 1 }])).toEqual([{ id: 1 }])
  })

  test('leaves what the app added, and what was written after the read began', async () => {
    const { client, requests } = network()
    const list = mountData(client, '/orders', order as never)
    await step(() => requests[0].answer([{ id: 1, note: 'old' }]))
    await step(() => table(order, client).updateOne({ id: 1, changes: { chosen: true } }))
    await step(() => client.invalidate())
    await step(() => table(order, client).updateOne({ id: 1, changes: { note: 'new' } }))
    await step(() => requests[1].answer([{ id: 1 }]))
    expect(list.last).toEqual([{ id: 1, note: 'new', chosen: true }])
  })

  test('of an infinite list counts all its pages', async () => {
    const { client, requests } = network()
    const getNext = (_, { pages }) => ({ query: { page: pages.length } })
    const feed = mountValue(client, () => ({ ...useInfiniteFetch('/feed', { normalize: order, getNext }) }))
    await step(() => requests[0].answer([{ id: 1, pinned: true, old: true }]))
    await step(feed.last.loadMore)
    await step(() => requests[1].answer([{ id: 1 }, { id: 2, old: true }]))
    expect(feed.last.data[0]).toEqual([{ id: 1, pinned: true, old: true }])
    await step(() => client.invalidate())
    await step(() => requests[2].answer([{ id: 1 }]))
    await step(() => requests[3].answer([{ id: 1, pinned: true }, { id: 2 }]))
    expect(feed.last.data).toEqual([[{ id: 1, pinned: true }], [{ id: 1, pinned: true }, { id: 2 }]])
  })

  test('an infinite list leaves its earlier pages alone when it gains one', async () => {
    const id = jest.fn((item) => item.id)
    const normalize = entity('counted', { id })
    const { client } = network({}, ({ url }) => [{ id: url }])
    const getNext = (_, { pages }) => ({ query: { page: pages.length } })
    const feed = mountValue(client, () => ({ ...useInfiniteFetch('/feed', { normalize, getNext }) }))
    await step()
    await step(feed.last.loadMore)
    id.mockClear()
    await step(feed.last.loadMore)
    expect(new Set(id.mock.calls.map(([item]) => item.id))).toEqual(new Set(['http://localhost/feed?page=2']))
  })
})

describe('nested values', () => {
  test.each([
    ['an object', { model: 'M', ghz: 3 }, { ghz: 4 }, { model: 'M', ghz: 4 }],
    ['a deeper one', { cache: { l1: 1, l2: 2 } }, { cache: { l1: 5 } }, { cache: { l1: 5, l2: 2 } }],
    [
      'items with ids',
      [
        { id: 1, a: 1 },
        { id: 2, a: 2 },
      ],
      [{ id: 2 }, { id: 3 }],
      [{ id: 2, a: 2 }, { id: 3 }],
    ],
    [
      'items that moved',
      [
        { sku: 'a', n: 1 },
        { sku: 'b', n: 2 },
      ],
      [{ sku: 'b' }, { sku: 'a' }],
      [
        { sku: 'b', n: 2 },
        { sku: 'a', n: 1 },
      ],
    ],
    ['items in their place', [{ model: 'M', ghz: 3 }], [{ ghz: 3 }], [{ model: 'M', ghz: 3 }]],
    ['an object with another id', { id: 1, url: 'a' }, { id: 2 }, { id: 2 }],
    ['a shorter list', ['a', 'b'], ['b'], ['b']],
    ['null', { model: 'M' }, null, null],
  ])('a short copy of %s, whichever answers first', async (_, full, short, expected) => {
    for (const turns of [
      [0, 1],
      [1, 0],
    ]) {
      const { client, requests } = network()
      const detail = mountData(client, '/orders/1', order as never)
      await step()
      mountData(client, '/orders', order as never)
      await step()
      const answers = [{ id: 1, cpu: full }, [{ id: 1, cpu: short }]]
      for (const turn of turns) await step(() => requests[turn].answer(answers[turn]))
      expect(detail.last.cpu).toEqual(expected)
    }
  })

  test('a wrapper in a relation keeps its fields, and its entities stay linked', async () => {
    const { client, read, hooks } = serving(team)
    await read('/teams/1', { id: 1, seats: [{ row: 'A', price: 5, holder: ann }] })
    await read('/teams', [{ id: 1, seats: [{ row: 'A' }] }])
    await step(() => table(user, client).updateOne({ id: 7, changes: { name: 'Anna' } }))
    expect(hooks['/teams/1'].last.seats).toEqual([{ row: 'A', price: 5, holder: { id: 7, name: 'Anna' } }])
  })

  test("an update's answer and a table write replace one", async () => {
    const { client, read, update, hooks } = serving(order)
    await read('/orders/1', { id: 1, cpu: { model: 'M', ghz: 3 }, box: { a: 1, b: 2 } })
    await update({ id: 1, cpu: { ghz: 4 } })
    await step(() => table(order, client).upsertOne({ id: 1, box: { a: 1 } }))
    expect(hooks['/orders/1'].last).toEqual({ id: 1, cpu: { ghz: 4 }, box: { a: 1 } })
  })

  test('a read that began before a write does not put back what that took away', async () => {
    const { client, requests } = network()
    const detail = mountData(client, '/orders/1', order as never)
    await step()
    table(order, client).upsertOne({ id: 1, cpu: { ghz: 4 } })
    await step(() => requests[0].answer({ id: 1, cpu: { model: 'M', ghz: 3 } }))
    expect(detail.last.cpu).toEqual({ ghz: 4 })
  })

  test('two copies in one answer add up, and so do those of one upsertMany', async () => {
    const { client, read } = serving(shape({ a: order, b: order }))
    const data = await read('/both', { a: { id: 1, to: { mail: 'm', phone: 'p' } }, b: { id: 1, to: { mail: 'm' } } })
    expect(data.a.to).toEqual({ mail: 'm', phone: 'p' })
    table(order, client).upsertMany([
      { id: 2, a: 1 },
      { id: 2, b: 2 },
    ])
    expect(table(order, client).get()).toMatchObject({ ids: [1, 2], entities: { 2: { a: 1, b: 2 } } })
  })

  test('two entries that want different parts of one object ask once each, and a reload renders nothing', async () => {
    const { read, hooks, lines } = serving(order)
    await read('/a', { id: 1, rights: { cities: 1 } })
    await read('/b', { id: 1, rights: { countries: 2 } })
    const { length } = hooks['/a'].renders
    await read('/b', { id: 1, rights: { countries: 2 } })
    expect([hooks['/a'].last.rights, hooks['/a'].renders.length]).toEqual([{ cities: 1, countries: 2 }, length])
    expect(lines()).toEqual(['GET /a', 'GET /b', 'GET /b'])
  })
})

describe('a relation that comes as ids', () => {
  const full = { id: 1, lead: ann, members: [ann, bob], seats: [{ holder: bob }] }
  const flat = { id: 1, lead: 8, members: [7], seats: [{ holder: 7 }] }
  const resolved = { id: 1, lead: bob, members: [ann], seats: [{ holder: ann }] }

  test.each([
    ["an update's answer", ({ update }) => update(flat)],
    ['another read', ({ read }) => read('/teams', [flat])],
    ['upsertOne', ({ client }) => step(() => table(team, client).upsertOne(flat))],
    ['updateOne', ({ client }) => step(() => table(team, client).updateOne({ id: 1, changes: flat }))],
    ['a patch', ({ update }) => update({ id: 1 }, { optimistic: (patch) => patch(team.byId(1), () => flat) })],
  ])('from %s shows as the stored entities', async (_, write) => {
    const server = serving(team)
    await server.read('/teams/1', full)
    const one = mountEntity(server.client, team, 1)
    await write(server)
    expect(server.hooks['/teams/1'].renders).toEqual([undefined, full, resolved])
    expect(one.last).toEqual(resolved)
    expect(server.lines().filter((line) => line === 'GET /teams/1')).toHaveLength(1)
  })

  test('an entry whose own answer had ids goes on showing ids', async () => {
    const { read, update, hooks } = serving(team)
    await read('/teams', [flat])
    await read('/teams/1', full)
    expect(hooks['/teams'].last).toEqual([{ id: 1, lead: 7, members: [7, 8], seats: [{ holder: 8 }] }])
    await update(resolved)
    expect([hooks['/teams'].last, hooks['/teams/1'].last]).toEqual([[flat], resolved])
  })

  test('a list that was empty gets objects, as the others in its answer had', async () => {
    const { read, update, hooks } = serving(team)
    await read('/teams', [full, { id: 2, members: [] }])
    await update({ id: 2, members: [8] })
    expect(hooks['/teams'].last[1].members).toEqual([bob])
  })

  test('an older read with objects shows the members that a newer one named', async () => {
    const { client, requests } = network()
    const [detail, list] = ['/teams/1', '/teams'].map((url) => mountData(client, url, team as never))
    await step()
    await step(() => requests[1].answer([flat]))
    await step(() => requests[0].answer(full))
    expect([detail.last, list.last]).toEqual([resolved, [flat]])
  })

  test.each([{}, { invalidates: '/teams/1' }])('an unknown id reloads the entry once (%j)', async (options) => {
    const { read, update, routes, hooks, lines } = serving(team)
    const cy = { id: 9, name: 'Cy' }
    await read('/teams', [flat])
    await read('/teams/1', full)
    routes['GET /teams/1'] = { ...full, lead: cy, members: [ann, cy] }
    await update({ id: 1, lead: 9, members: [7, 9] }, options)
    expect(hooks['/teams/1'].last).toEqual(routes['GET /teams/1'])
    expect(hooks['/teams'].last[0]).toMatchObject({ lead: 9, members: [7, 9] })
    expect(lines().slice(2)).toEqual(['PATCH /save', 'GET /teams/1'])
  })

  test('until an unknown id is loaded, a list leaves it out and a field keeps its entity', async () => {
    const { client, requests } = network()
    const detail = mountData(client, '/teams/1', team as never)
    await step(() => requests[0].answer(full))
    const write = () => step(() => table(team, client).upsertOne({ id: 1, lead: 9, members: [9, 8] }))
    await write()
    expect([detail.last, table(user, client).get().ids]).toEqual([{ ...full, members: [bob] }, [7, 8]])
    await step(requests[1].fail)
    await write()
    await step(() => table(user, client).upsertOne({ id: 9 }))
    expect([detail.last.lead, detail.last.members, requests.length]).toEqual([{ id: 9 }, [{ id: 9 }, bob], 2])
  })
})

describe('removing an entity that an entry wraps', () => {
  test('the last copy stays, while lists lose it and deeper relations become null', async () => {
    const { client, read, hooks } = serving(shape({ article, more: article, data: shape({ article }) }))
    await read('/page', { article: first, more: [first, second], data: { article: first } })
    await step(() => table(user, client).removeOne(8))
    await step(() => table(article, client).removeOne(1))
    const expected = { article: first, more: [{ ...second, author: null }], data: { article: first } }
    expect(hooks['/page'].last).toEqual(expected)
    await step(() => client.patch<object>('/page', (page) => ({ ...page, seen: true })))
    expect([hooks['/page'].last, table(article, client).get().ids]).toEqual([{ ...expected, seen: true }, [2]])
  })

  test('a first load that was already out shows what it brought', async () => {
    const { client, requests } = network()
    const page = mountData(client, '/page', shape({ article }) as never)
    await step()
    table(article, client).removeOne(1)
    await step(() => requests[0].answer({ article: first }))
    expect([page.last, table(article, client).get().ids]).toEqual([{ article: first }, []])
  })
})

describe('long ids', () => {
  const IDS = ['1234567890123456789', '1234567890123456790']
  const load = (client, ids) =>
    client.fetch(createTask('rows', async () => ids.map((id, n) => ({ id, n })))(), { normalize: order })
  class Lossless {
    constructor(readonly digits: string) {}
    toString() {
      return this.digits
    }
  }

  test('as numbers they are an error that points to parseJson, and nothing is stored', async () => {
    const { client } = network()
    const { error } = await load(client, [1, ...IDS.map(Number)])
    expect(error).toMatchObject({ name: 'UsageError', message: expect.stringMatching(/data\[1\].*parseJson/) })
    expect(() => table(order, client).removeOne(Number(IDS[0]))).toThrow('parseJson')
    expect(table(order, client).get().ids).toEqual([])
  })

  test("the client's parseJson makes them work", async () => {
    const body = `[{"id":${IDS[0]}},{"id":${IDS[1]}}]`
    const parseJson = (text) => JSON.parse(text.replace(/\d{16,}/g, '"$&"'))
    const { client } = network(
      { parseJson },
      () => new Response(body, { headers: { 'content-type': 'application/json' } }),
    )
    await client.fetch('/orders', { normalize: order }).unwrap()
    expect(table(order, client).get().ids).toEqual(IDS)
  })

  test.each([String, BigInt, (digits) => new Lossless(digits)])('as %p they stay apart', async (parse) => {
    const { client } = network()
    await load(
      client,
      IDS.map((digits) => parse(digits)),
    )
    const hook = mountEntity(client, order, parse(IDS[1]))
    await step(() => table(order, client).updateOne({ id: BigInt(IDS[1]), changes: { n: 5 } }))
    await step(() => table(order, client).removeOne(IDS[0]))
    expect([hook.last.n, table(order, client).get().ids.map(String)]).toEqual([5, [IDS[1]]])
  })
})

describe('a shape that matches nothing', () => {
  test('gives one warning that names what it wanted and what it found', async () => {
    const { read } = serving(shape({ articles: article }))
    for (const title of ['a', 'b']) await read('/page', { article: { id: 1, title } })
    expect(takeLogs()).toEqual([
      expect.stringContaining('GET /page: shape({ articles }) found none of its fields in { article }'),
    ])
  })

  test('a shape with one field there, or an empty answer, gives none', async () => {
    const { read } = serving(shape({ articles: article, me: user }))
    for (const data of [{ articles: [] }, { me: null }, [], null]) await read('/page', data)
    expect(takeLogs()).toEqual([])
  })
})
