import { watch } from 'fetchwell/core'
import { fakeTime, json } from '../support/network'
import { titles } from './support'
import { settle, world } from './world'

function setUp() {
  fakeTime()
  const shared = world({ hasOutbox: true })
  async function each(method, act) {
    await settle()
    for (const request of shared.requests.filter((one) => one.method === method)) act(request)
    await settle()
  }
  const deliver = (method) => each(method, (request) => request.deliver())
  async function open() {
    const tab = shared.openTab()
    const rows = (name = 'all') => tab.client.getData(tab.lists[name])
    for (const name of ['all', 'done']) tab.undos.push(watch(tab.client, tab.lists[name], () => {}))
    await deliver('GET')
    return Object.assign(tab, {
      rows,
      keys: () => rows().map(tab.todos.keyOf),
      add: (body) => tab.client.run(tab.updates.add({ body, query: { at: 1 } })),
      edit: (id, body) => tab.client.run(tab.updates.edit({ params: { id }, body })),
    })
  }
  return { ...shared, each, deliver, open }
}

test('a new row keeps its key in the tab that made it, in another, and after a reload', async () => {
  const { open, deliver } = setUp()
  const [first, second] = [await open(), await open()]
  const { requestId } = second.add({ title: 'milk' })
  await settle()
  const reloaded = await open()
  const tabs = [first, second, reloaded]
  for (const tab of tabs) expect([tab.keys(), tab.rows().map(tab.todos.isNew)]).toEqual([[requestId], [true]])
  await deliver('POST')
  await deliver('GET')
  for (const tab of tabs) expect([tab.keys(), tab.rows().map(tab.todos.isNew)]).toEqual([[requestId], [false]])
})

test('an edit of a new row moves it at once, and goes out with the real id', async () => {
  const { open, deliver, requests } = setUp()
  const tab = await open()
  tab.edit(tab.add({ title: 'milk' }).requestId, { done: true })
  expect(titles(tab.rows('done'))).toEqual(['milk'])
  await deliver('POST')
  expect(tab.rows('done')).toMatchObject([{ id: 1, done: true }])
  expect(requests.map(({ method, path }) => `${method} ${path}`)).toContain('PATCH /todos/1')
})

test('toRow runs once for a call that fails and is tried again', async () => {
  const { open, each } = setUp()
  const tab = await open()
  const { requestId } = tab.add({ title: 'milk' })
  await each('POST', (request) => request.deliver(json({}, 422)))
  expect(tab.rows()).toEqual([])
  tab.queue.retry(requestId)
  await settle()
  expect(tab.keys()).toEqual([requestId])
  expect(tab.toRow).toHaveBeenCalledTimes(1)
})

test('a new row that names another gets its real id, without toRow running again', async () => {
  const { open, deliver } = setUp()
  const tab = await open()
  tab.add({ title: 'child', parent: tab.add({ title: 'parent' }).requestId })
  await deliver('POST')
  expect(tab.rows().find(({ title }) => title === 'child').parent).toBe(1)
  expect(tab.toRow).toHaveBeenCalledTimes(2)
})

test('a create with an id of its own may be answered with no body', async () => {
  const { open, each } = setUp()
  const tab = await open()
  const run = tab.add({ id: 'mine', title: 'milk' })
  await each('POST', (request) => request.deliver(new Response(null, { status: 204 })))
  expect((await run).error).toBeUndefined()
  expect(tab.keys()).toEqual(['mine'])
})

test('a create that is answered with no id succeeds, and the reload brings its row', async () => {
  const { open, each, deliver } = setUp()
  const tab = await open()
  const run = tab.add({ title: 'milk' })
  await each('POST', (request) => (request.apply(), request.deliver(new Response(null, { status: 204 }))))
  expect([(await run).error, titles(tab.rows())]).toEqual([undefined, ['milk']])
  await deliver('GET')
  expect(tab.rows()).toMatchObject([{ id: 1, title: 'milk' }])
})
