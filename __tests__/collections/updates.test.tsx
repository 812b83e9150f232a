import { useFetch } from 'fetchwell'
import { collection } from 'fetchwell/collections'
import { endpoint, UsageError } from 'fetchwell/core'
import { entity } from 'fetchwell/entities'
import { useState } from 'react'
import { drain } from '../support/network'
import { show, step } from '../support/react'
import { app, feedIds, ids, titles, todo, todoApi } from './support'

describe.each([
  ['without entities', () => ({})],
  ['with entities', () => ({ normalize: entity('todos') })],
])('%s', (_, readOptions) => {
  async function setUp() {
    const api = todoApi({ read: readOptions() })
    const page = app()
    const all = await page.load(api.list, 'GET /todos', [todo(1), todo(2, { done: true })])
    const open = await page.load(api.open, 'GET /by-state?done=false', [todo(1)])
    const done = await page.load(api.done, 'GET /by-state?done=true', [todo(2, { done: true })])
    const one = await page.load(api.detail(1), 'GET /todos/1', todo(1, { notes: 'n' }))
    const edit = (id, body) => page.client.run(api.edit({ params: { id }, body }))
    const add = (title) => page.client.run(api.add({ body: { title } }))
    return { ...page, api, todos: api.todos, all, open, done, one, edit, add }
  }

  test('a new row shows at once where it belongs, takes the answer with the same key, and the lists reload', async () => {
    const { add, answer, all, open, done, todos, lines } = await setUp()
    const run = add('milk')
    const guess = all()[2]
    expect(guess).toEqual({ id: run.requestId, title: 'milk', done: false, at: 100 })
    expect([ids(open()), ids(done())]).toEqual([[1, run.requestId], [2]])
    expect([todos.isNew(guess), todos.isNew(all()[0])]).toEqual([true, false])

    await answer('POST /todos', todo(7, { title: 'Milk' }))
    expect(all()[2]).toEqual(todo(7, { title: 'Milk' }))
    expect(todos.keyOf(all()[2])).toBe(todos.keyOf(guess))
    expect(todos.isNew(all()[2])).toBe(false)
    expect(lines().slice(5).sort()).toEqual(['GET /by-state?done=false', 'GET /by-state?done=true', 'GET /todos'])
    await answer('GET /todos', [todo(7)])
    expect(todos.keyOf(all()[0])).toBe(todos.keyOf(guess))
  })

  test('a failure takes back a create, an edit and a removal', async () => {
    const { add, edit, client, api, answer, all, open, done, one } = await setUp()
    add('milk')
    edit(1, { done: true })
    client.run(api.remove({ params: { id: '2' } }))
    expect([titles(all()), titles(open()), titles(done()), one().done]).toEqual([
      ['t1', 'milk'],
      ['milk'],
      ['t1'],
      true,
    ])
    for (const line of ['PATCH /todos/1', 'POST /todos', 'DELETE /todos/2']) await answer(line, {}, 500)
    expect([ids(all()), ids(open()), ids(done()), one().done]).toEqual([[1, 2], [1], [2], false])
  })

  test('an answer moves the row to where the server put it', async () => {
    const { add, answer, open, done } = await setUp()
    add('milk')
    await answer('POST /todos', todo(7, { done: true }))
    expect([ids(open()), ids(done())]).toEqual([[1], [2, 7]])
  })

  test("an edit's answer is merged, and one that is not the row is ignored", async () => {
    const { edit, answer, one, all } = await setUp()
    edit(1, { title: 'a' })
    await answer('PATCH /todos/1', todo(1, { title: 'A' }))
    expect(one()).toEqual(todo(1, { title: 'A', notes: 'n' }))
    edit(1, { title: 'b' })
    await answer('PATCH /todos/1', { id: 99, title: 'a job' })
    expect([one().title, titles(all())]).toEqual(['b', ['b', 't2']])
  })

  test('answers land beneath a pending edit', async () => {
    const { edit, client, api, answer, all, open, done } = await setUp()
    edit(1, { done: true })
    client.invalidate([api.list, api.open])
    await answer('GET /todos', [todo(1, { done: true }), todo(3)])
    await answer('GET /by-state?done=false', [todo(3)])
    expect([ids(all()), ids(open()), ids(done())]).toEqual([[1, 3], [3], [2, 1]])
  })

  test('a row that an edit has moved loses the change of an earlier edit that fails', async () => {
    const { edit, answer, done } = await setUp()
    edit(1, { title: 'bad' })
    edit(1, { done: true })
    expect(titles(done())).toEqual(['t2', 'bad'])
    await answer('PATCH /todos/1', {}, 422)
    expect(titles(done())).toEqual(['t2', 't1'])
  })

  test('an older answer that comes last does not undo a later edit', async () => {
    const { edit, take, one } = await setUp()
    edit(1, { title: 'a' })
    edit(1, { done: true })
    await drain()
    const [first, second] = [take('PATCH /todos/1'), take('PATCH /todos/1')]
    second.answer(todo(1, { title: 'a', done: true }))
    await drain()
    first.answer(todo(1, { title: 'a' }))
    await drain()
    expect(one()).toMatchObject({ title: 'a', done: true })
  })

  test('a push goes beneath a pending edit, though a later edit has been answered', async () => {
    const { edit, answer, all, api, client } = await setUp()
    edit(1, { title: 'mine' })
    edit(2, { title: 'b' })
    await answer('PATCH /todos/2', todo(2, { title: 'b' }))
    api.todos.put(todo(1, { at: 50 }), client)
    expect(all()[0]).toMatchObject({ title: 'mine', at: 50 })
  })

  test('a row that is moved out of its only list and back stays when the first edit is answered', async () => {
    const { edit, answer, open, client, api } = await setUp()
    client.remove([api.list, api.done, api.detail(1)])
    edit(1, { done: true })
    edit(1, { done: false })
    await answer('PATCH /todos/1', todo(1, { done: true }))
    expect(ids(open())).toEqual([1])
  })

  test('a row that is ticked and unticked does not flicker when the first answer and its reload come', async () => {
    const { edit, answer, all } = await setUp()
    edit(1, { done: true })
    edit(1, { done: false })
    await drain()
    all.history.length = 0
    await answer('PATCH /todos/1', todo(1, { done: true }))
    await answer('GET /todos', [todo(1, { done: true }), todo(3)])
    expect(ids(all())).toEqual([1, 3])
    expect(all.history.filter(([first]) => first.done)).toEqual([])
  })

  test('quick removals stay removed, whichever is answered first', async () => {
    const { client, api, answer, all } = await setUp()
    for (const id of [1, 2]) client.run(api.remove({ params: { id } }))
    await answer('DELETE /todos/2', null)
    await answer('GET /todos', [todo(1), todo(3)])
    expect(ids(all())).toEqual([3])
  })

  test('a reload that has the new row under its real id does not double it', async () => {
    const { add, client, api, answer, all } = await setUp()
    add('milk')
    client.invalidate(api.list)
    await answer('GET /todos', [todo(1), todo(2), todo(7, { title: 'Milk' })])
    await answer('POST /todos', todo(7, { title: 'Milk' }))
    expect(ids(all())).toEqual([1, 2, 7])
    expect(all.history.filter((rows) => rows.length > 3)).toEqual([])
  })

  test('a detail keeps its last copy of a removed row, and is not reloaded until it is next needed', async () => {
    const { client, api, answer, one, lines } = await setUp()
    client.run(api.remove({ params: { id: 1 } }))
    await answer('DELETE /todos/1', null)
    expect(one().id).toBe(1)
    expect(lines().filter((line) => line === 'GET /todos/1')).toHaveLength(1)
    expect(client.entries(api.detail(1))[0].isStale).toBe(true)
  })

  test("a detail ends as the server has it after a push that overlapped an edit's answer", async () => {
    const { edit, api, client, answer, one } = await setUp()
    edit(1, { title: 'mine' })
    api.todos.put(todo(1, { title: 'theirs' }), client)
    await answer('PATCH /todos/1', todo(1, { title: 'mine' }))
    await answer('GET /todos/1', todo(1, { title: 'theirs' }))
    expect(one().title).toBe('theirs')
  })

  test('a detail is reloaded after an edit whose answer was lost', async () => {
    const { edit, take, answer, one } = await setUp()
    edit(1, { title: 'a' })
    await drain()
    take('PATCH /todos/1').fail()
    await answer('GET /todos/1', todo(1, { title: 'a' }))
    expect(one().title).toBe('a')
  })
})

describe('what is loaded later', () => {
  test('shows a pending create, edit and removal', async () => {
    const api = todoApi()
    const { client, load } = app()
    await load(api.list, 'GET /todos', [todo(1), todo(2), todo(3)])
    client.run(api.add({ body: { title: 'milk' } }))
    client.run(api.edit({ params: { id: 1 }, body: { done: true } }))
    client.run(api.remove({ params: { id: 2 } }))
    const open = await load(api.open, 'GET /by-state?done=false', [todo(1), todo(2), todo(3)])
    const done = await load(api.done, 'GET /by-state?done=true', [])
    const one = await load(api.detail(1), 'GET /todos/1', todo(1))
    expect([open, done].map(({ history }) => history.map(titles))).toEqual([[['t3', 'milk']], [['t1']]])
    expect(one().done).toBe(true)
  })

  test('gives an edit the row that it moves', async () => {
    const api = todoApi()
    const { client, load } = app()
    client.run(api.edit({ params: { id: 1 }, body: { done: true } }))
    const done = await load(api.done, 'GET /by-state?done=true', [])
    expect(done()).toEqual([])
    await load(api.open, 'GET /by-state?done=false', [todo(1)])
    expect(done()).toEqual([todo(1, { done: true })])
  })

  test('shows a created row once and under its first key, if the server has it already', async () => {
    const api = todoApi()
    const { client, load, answer } = app()
    await load(api.list, 'GET /todos', [todo(1, { title: 'milk' })])
    const { requestId } = client.run(api.add({ body: { title: 'milk' } }))
    const rows = [todo(1, { title: 'milk' }), todo(7, { title: 'milk' })]
    const open = await load(api.open, 'GET /by-state?done=false', rows)
    await answer('POST /todos', rows[1])
    expect(ids(open())).toEqual([1, 7])
    for (const shown of open.history) expect(shown.map(api.todos.keyOf)).toEqual(['1', requestId])
  })

  test('gets back a row that only looked like the created one', async () => {
    const api = todoApi()
    const { client, load, answer } = app()
    client.run(api.add({ body: { title: 'milk' } }))
    const open = await load(api.open, 'GET /by-state?done=false', [todo(1, { title: 'milk' })])
    await answer('POST /todos', todo(7, { title: 'milk' }))
    await answer('GET /by-state?done=false', [todo(1, { title: 'milk' }), todo(7, { title: 'milk' })])
    expect(ids(open())).toEqual([1, 7])
  })

  test('has the answer of an edit that ended while it was loading', async () => {
    const api = todoApi()
    const { client, open, answer } = app()
    const one = open(api.detail(1))
    client.run(api.edit({ params: { id: 1 }, body: { title: 'a' } }))
    await answer('PATCH /todos/1', todo(1, { title: 'A' }))
    await answer('GET /todos/1', todo(1))
    expect(one().title).toBe('A')
  })

  test('has the pending changes on a page that is added while a create is out', async () => {
    const api = todoApi()
    const { client, load, answer } = app()
    const feed = await load(api.feed, 'GET /feed', { items: [todo(9)], count: 3, next: 9 })
    const { requestId } = client.run(api.add({ body: { title: 'milk', at: 5 } }))
    client.run(api.remove({ params: { id: 8 } }))
    client.fetch(api.feed, { pages: 2 })
    await answer('GET /feed?after=9', { items: [todo(8), todo(1)], count: 3 })
    expect(feedIds(feed())).toEqual([[9], [requestId, 1]])
    expect(feed()[0].count).toBe(3)
  })
})

describe('the options', () => {
  test('work with their callbacks overridden, which see the answer in place', async () => {
    const api = todoApi()
    const { client, load, answer } = app()
    const all = await load(api.list, 'GET /todos', [])
    const seen = []
    const toRow = jest.fn(({ body }) => body)
    const add = endpoint('POST /todos', { ...api.todos.creates(toRow), onSuccess: () => seen.push(ids(all())) })
    client.run(add({ body: { title: 'milk' } }))
    await load(api.open, 'GET /by-state?done=false', [])
    await answer('POST /todos', todo(7))
    expect(seen).toEqual([[7]])
    expect(toRow).toHaveBeenCalledTimes(1)
  })

  test('take the real id from an idOf, where the answer is not the row', async () => {
    const api = todoApi()
    const { client, load, answer } = app()
    const all = await load(api.list, 'GET /todos', [])
    client.run(endpoint('POST /todos', { ...api.todos.creates(), idOf: (data) => data.todo.id })({ body: { at: 1 } }))
    await answer('POST /todos', { todo: todo(7) })
    expect(all()).toEqual([{ id: 7, at: 1 }])
  })

  test('keep an id that the row is given, and hold no read back for it', async () => {
    const api = todoApi()
    const { client, load, answer } = app()
    const all = await load(api.list, 'GET /todos', [])
    client.run(api.add({ body: { id: 'mine' } }))
    expect(api.todos.isNew(all()[0])).toBe(false)
    client.invalidate(api.list)
    await answer('GET /todos', [todo('mine'), todo(2)])
    expect(ids(all())).toEqual(['mine', 2])
    await answer('POST /todos', todo('mine'))
    expect(api.todos.isNew(all()[0])).toBe(false)
  })

  test('follow a row whose given id the server replaces', async () => {
    const api = todoApi()
    const { client, load, answer } = app()
    const all = await load(api.list, 'GET /todos', [])
    client.run(api.add({ body: { id: 1700 } }))
    await answer('POST /todos', todo(7))
    api.todos.put(todo(7, { title: 'a' }), client)
    expect([all(), all().map(api.todos.keyOf)]).toEqual([[todo(7, { title: 'a' })], ['1700']])
  })

  test('put the answer in the cache as it was received, whatever the schema makes of it', async () => {
    const api = todoApi()
    const { client, load, answer } = app()
    const all = await load(api.list, 'GET /todos', [])
    const validate = (row) => ({ value: { ...row, at: new Date(row.at) } })
    const schema = { '~standard': { version: 1, vendor: 'test', validate } }
    client.run(api.add({ body: {} }), { schema })
    await answer('POST /todos', todo(7))
    expect(all()).toEqual([todo(7)])
  })

  test('find the id in the param of that name, or else in the only one', async () => {
    const { client, load } = app()
    const posts = collection({ lists: ['/users/:slug/posts'], id: 'slug' })
    const list = await load('/users/ann/posts', 'GET /users/ann/posts', [{ slug: 'a' }, { slug: 'b' }])
    client.run('PATCH /:user/:slug', { ...posts.updates(), params: { user: 'b', slug: 'a' }, body: { n: 1 } })
    client.run('POST /like/:post', { ...posts.updates(() => ({ n: 2 })), params: { post: 'b' } })
    expect(list()).toEqual([
      { slug: 'a', n: 1 },
      { slug: 'b', n: 2 },
    ])
  })

  test('fail an update that names no row, and send nothing', async () => {
    const { client, lines } = app()
    const { error } = await client.run('DELETE /:a/:b', { ...todoApi().todos.removes(), params: { a: 1, b: 2 } })
    expect(error).toBeInstanceOf(UsageError)
    expect(error.message).toMatch(/needs the id of the row/)
    expect(lines()).toEqual([])
  })

  test('can be run for several rows in one update', async () => {
    const api = todoApi()
    const { client, load, answer } = app()
    const all = await load(api.list, 'GET /todos', [todo(1), todo(2), todo(3)])
    const { optimistic } = api.todos.removes()
    const removeAll = (patch, { body }, context) => body.forEach((id) => optimistic(patch, { params: { id } }, context))
    client.run('POST /trash', { body: [1, 3], optimistic: removeAll })
    client.invalidate(api.list)
    await answer('GET /todos', [todo(1), todo(2), todo(3), todo(4)])
    await answer('POST /trash', null)
    expect(ids(all())).toEqual([2, 4])
  })

  test('do not double a row whose id is edited', async () => {
    const api = todoApi()
    const { client, load, answer } = app()
    const feed = await load(api.feed, 'GET /feed', { items: [todo(1)], count: 1 })
    client.run(api.edit({ params: { id: 1 }, body: { id: 2 } }))
    await answer('PATCH /todos/1', todo(2))
    expect(feedIds(feed())).toEqual([[2]])
  })

  test('work with a function as id', async () => {
    const { client, load, answer } = app()
    const notes = collection({ lists: ['/notes'], id: (note) => note.meta.uuid })
    const list = await load('/notes', 'GET /notes', [{ meta: { uuid: 'a' } }])
    const { requestId } = client.run('POST /notes', { ...notes.creates(), body: { text: 'x' } })
    expect(list().map(notes.isNew)).toEqual([false, true])
    await answer('POST /notes', { meta: { uuid: 'b' }, text: 'x' })
    expect(list()[1]).toEqual({ meta: { uuid: 'b' }, text: 'x' })
    expect(list().map(notes.keyOf)).toEqual(['a', requestId])
    expect(list().map(notes.isNew)).toEqual([false, false])
  })
})

test('a row keeps its component state when its id is replaced', async () => {
  const api = todoApi()
  const { client, answer } = app()
  let mounts = 0
  const Row = ({ id }) => <p>{`${useState(() => ++mounts)[0]}:${id}`}</p>
  const List = () => (
    <>
      {useFetch(api.list).data?.map((row) => (
        <Row key={api.todos.keyOf(row)} id={row.id} />
      ))}
    </>
  )
  const view = show(client, <List />)
  await step()
  await step(() => answer('GET /todos', []))
  await step()
  await step(() => client.run(api.add({ body: {} })))
  await step(() => answer('POST /todos', todo(7)))
  await step()
  expect(view.text()).toBe('1:7')
})

test("a reset forgets one client's pending changes and keys, and leaves another's", async () => {
  const api = todoApi()
  const [mine, other] = [app(), app()]
  const keys = []
  for (const [index, { client, answer }] of [mine, other].entries()) {
    keys.push(client.run(api.add({ body: {} })).requestId)
    await answer('POST /todos', todo(index))
  }
  mine.client.run(api.add({ body: { title: 'secret' } }))
  api.todos.put(todo(5), mine.client)
  mine.client.reset()
  const all = await mine.load(api.list, 'GET /todos', [])
  await mine.answer('POST /todos', todo(8))
  expect(all()).toEqual([])
  expect([todo(0), todo(1)].map(api.todos.keyOf)).toEqual(['0', keys[1]])
})
