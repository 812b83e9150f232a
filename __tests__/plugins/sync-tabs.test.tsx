import { createTask, fetcher, useFetch } from 'fetchwell'
import { persist, syncTabs } from 'fetchwell/plugins'
import { deferred, memoryStorage, network } from '../support/network'
import { mount, step } from '../support/react'

const RealChannel = BroadcastChannel
const open = new Set<Channel>()
let posted = 0

/** Delivers in a later task and by structured clone, as the real one does, but in step with the test. */
class Channel {
  onmessage
  constructor() {
    open.add(this)
  }
  postMessage(message) {
    posted++
    const data = structuredClone(message)
    for (const other of open) if (other !== this) setImmediate(() => open.has(other) && other.onmessage({ data }))
  }
  close() {
    open.delete(this)
  }
}

beforeEach(() => Object.assign(globalThis, { BroadcastChannel: Channel }))
afterEach(() => {
  globalThis.BroadcastChannel = RealChannel
  open.clear()
  posted = 0
})

function tab(reply = (_) => 'data' as unknown) {
  const net = network({ staleTime: Infinity }, reply)
  return { ...net, stop: net.client.use(syncTabs()) }
}

const loadUser = createTask('user', (id: number, { request }) => request(`/users/${id}`))

test.each([
  ['a path', ['/todos'], ['/todos']],
  ['a pattern', ['/users/:id'], []],
  ['a task', [loadUser], ['/users/1', '/users/2']],
  ['a task call', [loadUser(2)], ['/users/2']],
  ['a name', [fetcher.Todos], ['/todos']],
  ['a predicate', [({ arg }) => arg === 1], ['/users/1']],
  ['everything', [], ['/todos', '/users/1', '/users/2']],
])('invalidating %s reloads the same in the other tabs, without echo', async (_, args, paths) => {
  const tabs = [tab(), tab(), tab()]
  for (const { client } of tabs)
    mount(client, () => [useFetch('/todos', { name: 'Todos' }), useFetch(loadUser(1)), useFetch(loadUser(2))])
  await step()
  await step(() => tabs[0].client.invalidate(...(args as [])))
  await step()
  for (const { lines } of tabs) expect(lines().slice(3)).toEqual(paths.map((path) => `GET ${path}`))
  expect(posted).toBe(1)
})

test("an update's invalidates reaches a tab that is not showing the entry", async () => {
  const [one, other] = [tab(), tab()]
  other.client.setData('/todos/1', 'old')
  await step(() => one.client.run('PUT /todos/:id', { params: { id: 1 }, invalidates: '/todos/:id' }))
  await step()
  expect(await other.client.fetch('/todos/1').unwrap()).toBe('data')
})

test('an invalidation reaches what the other tab is still restoring', async () => {
  const [one, other] = [tab(), tab()]
  const text = deferred<string>()
  const stop = other.client.use(persist({ storage: { ...memoryStorage(), getItem: () => text.promise } }))
  await step(() => one.client.invalidate('/a'))
  await step(() =>
    text.resolve(JSON.stringify({ format: 1, entries: [{ key: 'GET /a', data: 'old', at: Date.now() }] })),
  )
  expect(await other.client.fetch('/a').unwrap()).toBe('data')
  stop()
})

test.each([
  [{}, { data: 'data' }],
  [{ refetch: false }, { data: undefined, error: { name: 'AbortError' } }],
])('reset(%j) logs the other tabs out, without echo', async (options, expected) => {
  const [one, other] = [tab(), tab()]
  other.client.setData('/me', 'Ann')
  const hook = mount(other.client, () => useFetch('/me'))
  await step(() => one.client.reset(options))
  await step()
  expect(hook.last).toMatchObject(expected)
  expect(posted).toBe(1)
})

test('tabs that each reset on a 401 come to rest', async () => {
  const tabs = [0, 1].map(() => tab(() => new Response(null, { status: 401 })))
  for (const { client } of tabs) {
    client.subscribe(({ error }) => error?.name === 'HttpError' && client.reset())
    mount(client, () => useFetch('/me'))
  }
  for (let round = 0; round < 10; round++) await step()
  for (const { requests } of tabs) expect(requests.length).toBeLessThan(5)
})

test('after its undo a tab neither tells nor hears', async () => {
  const [one, other] = [tab(), tab()]
  one.client.setData('/a', 1)
  one.stop()
  await step(() => other.client.reset())
  expect(one.client.getData('/a')).toBe(1)
  await step(() => one.client.invalidate())
  expect([posted, open.size]).toEqual([1, 1])
})

test('it works over a real BroadcastChannel, where a message that is not ours is passed by', async () => {
  globalThis.BroadcastChannel = RealChannel
  const [one, other] = [tab(), tab()]
  const stranger = new BroadcastChannel('fetchwell')
  const heard = deferred()
  other.client.subscribe(({ error }) => error && heard.resolve(error.name))
  other.client.fetch(createTask('wait', () => new Promise(() => {}))())
  for (const message of [null, 'hello', { type: 'other' }]) stranger.postMessage(message)
  one.client.reset()
  expect(await heard.promise).toBe('AbortError')
  for (const close of [one.stop, other.stop, () => stranger.close()]) close()
})

test('without BroadcastChannel the client works as usual', async () => {
  delete globalThis.BroadcastChannel
  const { client } = tab()
  await client.invalidate()
  expect(await client.fetch('/a').unwrap()).toBe('data')
})
