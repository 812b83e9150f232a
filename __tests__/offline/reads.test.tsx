import { act, render, screen } from '@testing-library/react'
import { createTask, FetchProvider, infinite, setAppState, useFetch, useFetchState, useUpdate } from 'fetchwell'
import { entity, table } from 'fetchwell/entities'
import { useOutbox, waitForNetwork } from 'fetchwell/offline'
import { persist } from 'fetchwell/plugins'
import { deferred, drain, network } from '../support/network'
import { pass, settle, world } from './support/world'

describe('reads under queued patches', () => {
  test('fresh answers come in beneath an item that was never attempted, but not beneath one that was', async () => {
    const { openReady, holdWrites, server, writes } = world()
    const tab = await openReady()
    holdWrites()
    tab.client.run(tab.api.upload({ body: {} }))
    tab.add('mine')
    await settle()
    server.todos.ann = [{ id: 50, title: 'theirs' }]
    await tab.client.invalidate()
    expect(tab.titles()).toEqual(['theirs', 'mine'])

    writes()[0].serve()
    await settle()
    server.todos.ann.unshift({ id: 51, title: 'newer' })
    await tab.client.invalidate()
    expect(tab.titles()).toEqual(['theirs', 'mine'])
    writes()[1].serve()
    await settle()
    expect(tab.titles()).toEqual(['newer', 'theirs', 'mine'])
  })

  test.each([
    ['has not reached the server', () => {}],
    ['has been applied', (server, request) => server.handle(request)],
  ])('a first load shows a write that %s once, and is repeated', async (_, apply) => {
    const { openReady, holdWrites, server, writes, requests } = world()
    const tab = await openReady({ shows: false, add: { invalidates: undefined } })
    holdWrites()
    tab.add('milk')
    await settle()
    apply(server, writes()[0])
    tab.show()
    await settle()
    expect(tab.titles()).toEqual(['milk'])
    writes()[0].serve()
    await settle()
    expect(requests.map(({ method }) => method)).toEqual(['POST', 'GET', 'GET'])
    expect(tab.screens.filter((todos) => todos.length !== 1)).toEqual([])
  })

  test('a read that began before a delivery does not undo it, though other items remain', async () => {
    const shared = world()
    const tab = await shared.openReady({ add: { invalidates: undefined } })
    shared.onRequest = () => {}
    tab.add('first')
    tab.client.run(tab.api.upload({ body: {} }))
    tab.add('second')
    void tab.client.invalidate()
    await settle()
    const read = shared.requests.findLast(({ method }) => method === 'GET')
    shared.writes()[0].serve()
    await settle()
    read.answer([])
    await settle()
    expect(tab.titles()).toEqual(['first', 'second'])
  })

  test('a queued patch covers the pages of a list that is loaded later', async () => {
    const shared = world()
    const tab = await shared.openReady({ shows: false })
    shared.onRequest = (request) =>
      request.method === 'GET' && request.answer([{ id: shared.requests.length, title: 'old' }])
    tab.client.run(tab.api.upload({ body: {} }))
    tab.rename(3, 'new')
    await settle()
    const feed = infinite(tab.api.list, { getNext: () => ({ query: { page: 2 } }) })
    expect((await tab.client.fetch(feed, { pages: 2 })).data).toEqual([
      [{ id: 2, title: 'old' }],
      [{ id: 3, title: 'new' }],
    ])
  })

  test("an entity that is loaded later is patched, and a created one keeps the server's fields", async () => {
    const todo = entity('todos')
    const { openReady, holdWrites, writes, server } = world()
    const tab = await openReady({ shows: false, add: { normalize: todo, invalidates: undefined } })
    server.todos.ann = [{ id: 7, title: 'old' }]
    holdWrites()
    tab.add('milk')
    tab.client.run(tab.api.upload({ body: {} }), {
      optimistic: (patch) => patch(todo.byId(7), (old) => ({ ...old, title: 'new' })),
    })
    await tab.client.fetch(tab.api.list, { normalize: todo })
    expect(tab.titles()).toEqual(['new', 'milk'])
    await settle()
    writes()[0].answer({ id: 8, title: 'Milk' })
    await settle()
    expect([tab.titles(), table(todo, tab.client).get().ids]).toEqual([
      ['new', 'Milk'],
      [7, 8],
    ])
  })

  test('a delivered patch over a pending ordinary update gets its real id', async () => {
    const shared = world()
    const tab = await shared.openReady()
    shared.onRequest = (request) => request.path === '/slow' || request.serve()
    tab.client.run('POST /slow', { optimistic: (patch) => patch('/todos', (todos) => [...todos, { id: 0 }]) })
    await tab.add('milk')
    expect(tab.todos()).toEqual([{ id: 0 }, { id: 1, title: 'milk' }])
  })
})

describe('beside persist', () => {
  test('a delivered change is in the stored copy, even if the tab closes at once', async () => {
    const { openReady, goOffline } = world({ persists: true })
    const first = await openReady()
    await pass(500)
    await first.add('milk')
    first.close()
    goOffline()
    expect((await openReady()).todos()).toEqual([{ id: 1, title: 'milk' }])
  })

  test('that holds for an entry which only another tab has loaded', async () => {
    const { openReady, goOffline, goOnline } = world({ persists: true })
    const sender = await openReady({ shows: false })
    const other = await openReady()
    goOffline()
    other.add('milk')
    await pass(500)
    other.close()
    goOnline()
    await pass(1000)
    expect(sender.items()).toEqual([])
    sender.close()
    goOffline()
    expect((await openReady()).todos()).toEqual([{ id: 1, title: 'milk' }])
  })

  test('a crash between storing the copy and deleting the item shows the row once', async () => {
    const shared = world({ persists: true })
    const first = await shared.openReady()
    await pass(500)
    first.gate.beforeStep = () => [...shared.cached.values()].join().includes('milk') && first.gate.close()
    const { delete: remove } = shared.stored
    shared.stored.delete = () => true
    first.add('milk')
    await settle()
    shared.stored.delete = remove
    shared.goOffline()
    const second = await shared.openReady()
    expect([second.items().length, second.todos()]).toEqual([1, [{ id: 1, title: 'milk' }]])
  })

  test('a copy that a slow storage restores after the delivery gets the change', async () => {
    const shared = world({ persists: true })
    const first = await shared.openReady()
    await pass(500)
    first.close()
    const slow = deferred()
    const setItem = jest.fn()
    const old = shared.cached.get('fetchwell')
    shared.cached.clear()
    const tab = await shared.openReady({ shows: false })
    tab.client.use(persist({ storage: { getItem: () => slow.promise, setItem, removeItem() {} } }))
    await tab.add('milk')
    slow.resolve(old)
    await settle()
    expect(tab.todos()).toEqual([{ id: 1, title: 'milk' }])
    expect([setItem.mock.lastCall[1], shared.stored.size]).toEqual([expect.stringContaining('milk'), 1])
  })
})

test('useOutbox and useUpdate follow a write until it is delivered', async () => {
  const { openReady, goOffline, goOnline } = world()
  const tab = await openReady({ shows: false })
  let send
  function App() {
    const { status, items } = useOutbox(tab.queue)
    const [add, state] = useUpdate(tab.api.add)
    send = add
    return <p>{`${status} ${items.map(({ input }) => input.body.title)} ${state.status}`}</p>
  }
  render(
    <FetchProvider client={tab.client}>
      <App />
    </FetchProvider>,
  )
  goOffline()
  await act(async () => void (send({ body: { title: 'milk' } }), await settle()))
  screen.getByText('waiting milk loading')
  goOnline()
  await act(() => pass(500))
  screen.getByText('idle success')
})

describe('waitForNetwork', () => {
  afterEach(() => setAppState({ online: undefined }))

  test('a read waits, paused and with no error, and goes once on reconnect', async () => {
    const { client, requests } = network({ retry: 2 })
    client.use(waitForNetwork())
    setAppState({ online: false })
    function App() {
      const { status } = useFetch('/a')
      return <p>{`${status} ${useFetchState('/a').paused}`}</p>
    }
    render(
      <FetchProvider client={client}>
        <App />
      </FetchProvider>,
    )
    await act(async () => (await drain(), requests[0].fail(), drain()))
    screen.getByText('loading true')
    await act(async () => (setAppState({ online: true }), drain()))
    screen.getByText('loading false')
    await act(async () => (requests[1].answer(1), drain()))
    screen.getByText('success false')
    expect(requests).toHaveLength(2)
  })

  test('updates, answers from a server and failures while online are not held', async () => {
    const { client } = network({}, ({ line }) =>
      line === 'GET /404' ? new Response('', { status: 404 }) : fetchFails(),
    )
    const fetchFails = () => Promise.reject(new TypeError('fetch failed'))
    client.use(waitForNetwork())
    expect((await client.fetch('/a')).error.name).toBe('NetworkError')
    setAppState({ online: false })
    expect((await client.run('POST /a')).error.name).toBe('NetworkError')
    expect((await client.fetch('/404')).error.name).toBe('HttpError')
  })

  test('a task waits too, and one that was aborted meanwhile is not run again', async () => {
    const { client } = network()
    const work = jest.fn().mockRejectedValue(new TypeError('Failed to fetch'))
    const task = createTask('load', work)
    client.use(waitForNetwork())
    setAppState({ online: false })
    const [kept, aborted] = [client.fetch(task(1)), client.fetch(task(2))]
    await drain()
    aborted.abort()
    await drain()
    work.mockResolvedValue('data')
    setAppState({ online: true })
    expect([(await kept).data, work.mock.calls.map(([arg]) => arg)]).toEqual(['data', [1, 2, 1]])
  })
})
