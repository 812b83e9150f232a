import { useInfiniteFetch } from 'fetchwell'
import { collection } from 'fetchwell/collections'
import { createTask, endpoint, infinite, UsageError } from 'fetchwell/core'
import { entity } from 'fetchwell/entities'
import { takeLogs } from '../support/logs'
import { drain } from '../support/network'
import { mount, step } from '../support/react'
import { app, feedIds, ids, todo, todoApi } from './support'

describe('without has', () => {
  test("a new row joins only the entries with no query beyond their endpoint's defaults", async () => {
    const { client, load } = app()
    const list = endpoint('/users/:user/todos?sort=at', { query: { limit: 5 } })
    const todos = collection({ lists: [list] })
    const at = (query) => list({ params: { user: 'ann' }, query })
    const views = [
      await load(at({}), 'GET /users/ann/todos?sort=at&limit=5', []),
      await load(at({ limit: 9 }), 'GET /users/ann/todos?sort=at&limit=9', []),
      await load(at({ q: 'a' }), 'GET /users/ann/todos?sort=at&limit=5&q=a', []),
    ]
    todos.put(todo(1), client)
    expect(views.map((view) => ids(view()))).toEqual([[1], [], []])
  })

  test("a task's argument counts as a query", async () => {
    const { client } = app()
    const search = createTask('search', () => [])
    await Promise.all([client.fetch(search()), client.fetch(search('milk'))])
    collection({ lists: [search] }).put(todo(1), client)
    expect([client.getData(search()), client.getData(search('milk'))]).toEqual([[todo(1)], []])
  })

  test('an edit moves no row in or out', async () => {
    const { client, load } = app()
    const todos = collection({ lists: ['/todos'] })
    const all = await load('/todos', 'GET /todos', [])
    const open = await load('/todos?done=false', 'GET /todos?done=false', [todo(1)])
    client.run('PATCH /todos/:id', { ...todos.updates(), params: { id: 1 }, body: { done: true } })
    expect([all(), open()]).toEqual([[], [todo(1, { done: true })]])
  })
})

test('of several lists on one path, an entry follows the one that describes it most closely', async () => {
  const { client, load } = app()
  const [list, byState] = [endpoint('/todos'), endpoint('/todos')]
  const feed = infinite(list, { getNext: () => null })
  const has = (row, { query }) => String(row.done) === query.done
  const todos = collection({ lists: [{ target: byState, has }, list, { target: feed, order: 'first' }] })
  const all = await load(list, 'GET /todos', [todo(1)])
  const open = await load(byState({ query: { done: false } }), 'GET /todos?done=false', [todo(1)])
  const pages = await load(feed, 'GET /todos', [todo(1)])
  todos.put(todo(1, { done: true }), client)
  todos.put(todo(2), client)
  expect([all(), open(), pages()[0]].map(ids)).toEqual([[1, 2], [2], [2, 1]])
})

test('an edit does not copy a row onto the other numbered pages', async () => {
  const { client, load } = app()
  const todos = collection({ lists: [{ target: '/todos', has: () => true, order: (a, b) => a.at - b.at }] })
  const first = await load('/todos?page=1', 'GET /todos?page=1', [todo(1)])
  const second = await load('/todos?page=2', 'GET /todos?page=2', [todo(2)])
  client.run('PATCH /todos/:id', { ...todos.updates(), params: { id: 1 }, body: { title: 'a' } })
  expect([ids(first()), ids(second())]).toEqual([[1], [2]])
})

test('a push sorts a row whose entity has its new value already', async () => {
  const { client, load } = app()
  const normalize = entity('todos')
  const list = endpoint('/todos', { normalize })
  const all = await load(list, 'GET /todos', [todo(1), todo(2)])
  await load(endpoint('/todos/1', { normalize }), 'GET /todos/1', todo(1, { at: 3 }))
  collection({ lists: [{ target: list, order: (a, b) => a.at - b.at }] }).put(todo(1, { at: 3 }), client)
  expect(ids(all())).toEqual([2, 1])
})

test('rows and total may lie deep, and the rest of the data stays', async () => {
  const { client, load } = app()
  const todos = collection({ lists: [{ target: '/todos', rows: 'data.list', total: 'meta.count', order: 'first' }] })
  const view = await load('/todos', 'GET /todos', { data: { list: [todo(1)], x: 1 }, meta: { count: 9 } })
  todos.put(todo(2), client)
  expect(view()).toEqual({ data: { list: [todo(2), todo(1)], x: 1 }, meta: { count: 10 } })
})

describe('an infinite list', () => {
  async function setUp({ next = 5, ...feedOptions } = {}) {
    const api = todoApi({ feed: feedOptions })
    const page = app()
    const count = next ? 6 : 4
    const feed = await page.load(api.feed, 'GET /feed', { items: [todo(9), todo(8)], count, next: 8 })
    page.client.fetch(api.feed, { pages: 2 })
    await page.answer('GET /feed?after=8', { items: [todo(6), todo(5)], count, next })
    const edit = (id, body) => page.client.run(api.edit({ params: { id }, body }))
    return { ...page, api, edit, shown: () => [...feedIds(feed()), ...feed().map(({ count }) => count)] }
  }

  test('shows a row once, in its place, and counts it on every page', async () => {
    const { api, client, shown } = await setUp()
    api.todos.put(todo(7), client)
    api.todos.put(todo(7), client)
    expect(shown()).toEqual([[9, 8], [7, 6, 5], 7, 7])
  })

  test('counts a created row whose place is past the loaded pages once, and does not show it', async () => {
    const { api, client, shown, answer } = await setUp()
    client.run(api.add({ body: { at: 1 } }))
    expect(shown()).toEqual([[9, 8], [6, 5], 7, 7])
    await answer('POST /todos', todo(1))
    api.todos.put(todo(1), client)
    expect(shown()).toEqual([[9, 8], [6, 5], 7, 7])
  })

  test('shows a last row only when its end is loaded', async () => {
    const [open, whole] = [await setUp({ order: 'last' }), await setUp({ order: 'last', next: null })]
    for (const { api, client } of [open, whole]) api.todos.put(todo(1), client)
    expect(open.shown()).toEqual([[9, 8], [6, 5], 6, 6])
    expect(whole.shown()).toEqual([[9, 8], [6, 5, 1], 5, 5])
  })

  test('moves an edited row across pages, out of sight and back, and keeps its total', async () => {
    const { edit, shown } = await setUp()
    edit(5, { at: 5.5 })
    edit(6, { at: 10 })
    expect(shown()).toEqual([[6, 9, 8], [5], 6, 6])
    edit(9, { at: 1 })
    expect(shown()).toEqual([[6, 8], [5], 6, 6])
    edit(9, { at: 7 })
    expect(shown()).toEqual([[6, 8], [9, 5], 6, 6])
  })

  test('shows a pushed row once when its own page is loaded afterwards', async () => {
    const { api, client, shown, answer } = await setUp({ order: 'first' })
    api.todos.put(todo(4), client)
    client.fetch(api.feed, { pages: 3 })
    await answer('GET /feed?after=5', { items: [todo(4), todo(3)], count: 6 })
    expect(shown().slice(0, 3)).toEqual([
      [9, 8],
      [6, 5],
      [4, 3],
    ])
  })

  test('does not count a removal again in an answer that includes it', async () => {
    const { api, client, shown, answer } = await setUp()
    client.run(api.remove({ params: { id: 8 } }))
    expect(shown()).toEqual([[9], [6, 5], 5, 5])
    client.invalidate(api.feed)
    await answer('GET /feed', { items: [todo(9), todo(6)], count: 5, next: 6 })
    await answer('GET /feed?after=6', { items: [todo(5), todo(4)], count: 5, next: 4 })
    expect(shown()).toEqual([[9, 6], [5, 4], 5, 5])
  })

  test('counts the removal of a row that only another list has loaded', async () => {
    const { api, client, shown, load } = await setUp()
    await load(api.list, 'GET /todos', [todo(1)])
    client.run(api.remove({ params: { id: 1 } }))
    expect(shown()).toEqual([[9, 8], [6, 5], 5, 5])
  })

  test('does not show a first row when its first pages have been dropped', async () => {
    const { client, answer } = app()
    const feed = infinite('/feed', { maxPages: 1, getNext: ([last]) => ({ query: { after: last.id } }) })
    const todos = collection({ lists: [{ target: feed, order: 'first' }] })
    const hook = mount(client, () => useInfiniteFetch(feed))
    await step(() => answer('GET /feed', [todo(9)]))
    await step(() => hook.result.loadMore())
    await step(() => answer('GET /feed?after=9', [todo(8)]))
    await step(() => todos.put(todo(10), client))
    expect(client.getData(feed).map(ids)).toEqual([[8]])
  })

  test('knows from the headers of a first answer whether a pushed row is in sight', async () => {
    const { client, open, take } = app()
    const getNext = (_, { meta }) => meta.headers.has('next') && { query: { page: 2 } }
    const feeds = [infinite('/whole', { getNext }), infinite('/longer', { getNext })]
    const views = feeds.map(open)
    collection({ lists: feeds }).put(todo(2), client)
    await drain()
    take('GET /whole').answer([todo(1)])
    take('GET /longer').answer([todo(1)], 200, { next: '2' })
    await drain()
    expect(views.map((pages) => ids(pages()[0]))).toEqual([[1, 2], [1]])
  })
})

describe('a push', () => {
  test("merges into every copy, moves the row, takes '1' for 1, and sends nothing", async () => {
    const api = todoApi()
    const { client, load, lines } = app()
    const open = await load(api.open, 'GET /by-state?done=false', [todo(1), todo(2)])
    const done = await load(api.done, 'GET /by-state?done=true', [])
    const two = await load(api.detail(2), 'GET /todos/2', todo(2, { notes: 'n' }))
    const [untouched] = open()
    api.todos.put({ id: 2, done: true }, client)
    expect(open()).toEqual([untouched])
    expect(open()[0]).toBe(untouched)
    expect(done()).toMatchObject([todo(2, { done: true })])
    expect(two()).toEqual(todo(2, { done: true, notes: 'n' }))
    api.todos.remove('1', client)
    expect(open()).toEqual([])
    expect(lines()).toHaveLength(3)
  })

  test('is not undone by a read that was in flight', async () => {
    const api = todoApi()
    const { client, open, answer, lines } = app()
    const [all, feed] = [open(api.list), open(api.feed)]
    api.todos.put(todo(3), client)
    api.todos.remove(1, client)
    await answer('GET /todos', [todo(1), todo(2)])
    await answer('GET /feed', { items: [todo(3), todo(2), todo(1)], count: 3 })
    expect([ids(all()), feedIds(feed()), feed()[0].count]).toEqual([[2, 3], [[3, 2]], 2])
    expect(lines()).toHaveLength(2)
  })

  test("is not undone by an update's answer that was in flight", async () => {
    const api = todoApi()
    const { client, load, answer } = app()
    const open = await load(api.open, 'GET /by-state?done=false', [todo(1), todo(2)])
    const done = await load(api.done, 'GET /by-state?done=true', [])
    for (const id of [1, 2]) client.run(api.edit({ params: { id }, body: { done: true } }))
    api.todos.put(todo(1, { title: 'theirs' }), client)
    api.todos.remove(2, client)
    expect(done()).toEqual([todo(1, { title: 'theirs', done: true })])
    for (const id of [1, 2]) await answer(`PATCH /todos/${id}`, todo(id, { done: true }))
    expect([open(), done()]).toEqual([[], [todo(1, { title: 'theirs', done: true })]])
  })

  test.each(['before', 'after'])('that echoes a create %s its answer never doubles the row', async (when) => {
    const api = todoApi()
    const { client, load, answer } = app()
    const feed = await load(api.feed, 'GET /feed', { items: [], count: 0 })
    const { requestId } = client.run(api.add({ body: { title: 'milk' } }))
    const saved = todo(7, { title: 'Milk' })
    if (when === 'before') api.todos.put(saved, client)
    await answer('POST /todos', saved)
    if (when === 'after') api.todos.put(saved, client)
    expect(feed()).toEqual([{ items: [saved], count: 1 }])
    for (const [{ items }] of feed.history.slice(1)) expect(items.map(api.todos.keyOf)).toEqual([requestId])
  })

  test.each([201, 500])("of somebody else's new row waits in order for a create that ends in %i", async (status) => {
    const api = todoApi()
    const { client, load, answer } = app()
    const all = await load(api.list, 'GET /todos', [todo(1)])
    client.run(api.add({ body: { title: 'milk' } }))
    for (const row of [todo(5, { title: 'milk' }), todo(6), todo(1, { title: 'now' })]) api.todos.put(row, client)
    api.todos.remove(6, client)
    expect(all().map(({ title }) => title)).toEqual(['now', 'milk'])
    client.run(api.add({ body: { id: 'later' } }))
    await answer('POST /todos', todo(7), status)
    expect(ids(all()).sort()).toEqual(status === 201 ? [1, 5, 7, 'later'] : [1, 5, 'later'])
  })

  test('needs an id', () => {
    const { todos } = todoApi()
    expect(() => todos.put({ title: 'a' })).toThrow(UsageError)
    expect(() => todos.put(null)).toThrow(UsageError)
    expect(() => todos.remove(undefined)).toThrow(UsageError)
    expect(() => todos.remove(todo(1))).toThrow(UsageError)
  })
})

test.each([
  [{}, { items: [] }],
  [{ rows: 'itmes' }, { items: [] }],
  [
    { rows: 'items', total: 'cuont' },
    { items: [], count: 0 },
  ],
])('a list described as %j, with other data, is left alone with one development warning', async (fields, data) => {
  const { client, load } = app()
  const todos = collection({ lists: [{ target: '/odd', ...fields }, '/todos'] })
  const [odd, all] = [await load('/odd', 'GET /odd', data), await load('/todos', 'GET /todos', [])]
  for (const id of [1, 2]) todos.put(todo(id), client)
  expect([odd(), ids(all())]).toEqual([data, [1, 2]])
  expect(takeLogs()).toEqual([expect.stringContaining('/odd')])
})

test.each([
  undefined,
  {},
  { lists: '/todos' },
  { lists: [undefined] },
  { lists: ['/todos'], id: 1 },
  { lists: [{ target: '/todos', order: 'newest' }] },
  { lists: [{ target: '/todos', has: true }] },
])('the options %j are refused in development', (options) => {
  expect(() => collection(options)).toThrow(UsageError)
})
