import { fireEvent } from '@testing-library/react'
import { endpoint, infinite, setAppState, useInfiniteFetch } from 'fetchwell'
import { entity, table } from 'fetchwell/entities'
import { outbox } from 'fetchwell/offline'
import { takeLogs } from '../support/logs'
import { memoryStorage, network } from '../support/network'
import { pass, step } from '../support/react'
import { drawn, panel, root, withPanel } from './panel'
import { Reader } from './reader'

afterEach(() => setAppState({ online: undefined }))

describe('queued writes', () => {
  const addTodo = endpoint<unknown, { body: object }>('POST /todos')
  const editTodo = endpoint<unknown, { params: { id: number }; body: object }>('PATCH /todos/:id')
  let stop
  afterEach(() => stop())

  async function queued(...calls) {
    const { client } = network()
    const queue = outbox({ updates: { addTodo, editTodo }, owner: () => 'me', storage: memoryStorage() })
    await withPanel(client, null, { outbox: queue })
    stop = client.use(queue)
    // It warns that jsdom has no Web Locks.
    takeLogs()
    await panel.press('Offline')
    for (const call of calls) client.run(call)
    await pass(100)
    await drawn()
    await panel.open('Outbox')
    return () => queue.getState().items.map(({ input }) => input.body['title'])
  }
  const add = (title) => addTodo({ body: { title } })
  const edit = (id, title) => editTodo({ params: { id }, body: { title } })

  test('each row shows as much of its input as tells it apart, and the details show the rest', async () => {
    await queued(add('Milk'), addTodo({ body: { password: 'x' } }), edit(1, 'A'), edit(1, 'B'), edit(2, 'C'))
    const inputs = ['title: "Milk"', 'password: (hidden)', 'id: 1, title: "A"', 'id: 1, title: "B"', 'id: 2 0']
    expect(panel.rows()).toEqual(inputs.map((input) => expect.stringContaining(input)))
    await panel.pick(/id: 2/)
    await panel.press('Show body')
    expect(panel.detail()).toContain('title: "C"')
  })

  test('Discard asks first, and double clicks discard one', async () => {
    const titles = await queued(add('a'), add('b'), add('c'))
    await panel.pick(/"b"/)
    await panel.press('Discard')
    await panel.press('Keep it')
    expect(panel.detail()).not.toContain('Discard this write?')
    await panel.press('Discard')
    await panel.press('Discard')
    await step(() => fireEvent.click(panel.button('Yes, discard'), { detail: 2 }))
    expect(titles()).toEqual(['a', 'b', 'c'])
    await panel.press('Yes, discard')
    await pass(100)
    expect([titles(), panel.detail()]).toEqual([['a', 'c'], expect.not.stringContaining('Discard this write?')])
  })

  test('one that waits is queued in the timeline, whether or not it has been tried', async () => {
    await queued(add('a'), add('b'))
    await panel.open('Timeline')
    expect(panel.rows().map((row) => row.split(' ')[0])).toEqual(['queued', 'queued'])
  })
})

test("the timeline's tab counts what is in flight, and a failure is not shown as a 200", async () => {
  const page = new Response('<!doctype html>', { headers: { 'content-type': 'text/html' } })
  const { client } = network({}, ({ line }) => ({ 'GET /ok': 1, 'GET /page': page })[line] ?? new Promise(() => {}))
  await withPanel(client)
  await step(() => [client.fetch('/ok'), client.fetch('/page'), client.run('POST /slow')])
  await panel.open('Timeline')
  expect(panel.rows().map((row) => row.split(' ')[0])).toEqual(['sending', 'failed', '200'])
  expect(root().querySelector('[role=tab][aria-selected=true]').textContent).toBe('Timeline1')
})

test('Find in data picks the entries and entities that hold some text, and says where', async () => {
  const { client } = network()
  const read = jest.fn()
  const loop = Object.defineProperty({ map: new Map([['k', 'needle']]) }, 'trap', { get: read, enumerable: true })
  await withPanel(client)
  client.setData('/a', [{ title: 'hay' }, { title: `${'hay '.repeat(100)}NEEDLE`, needles: 2 }])
  client.setData('/b', Object.assign(loop, { self: loop }))
  client.setData('/needle', [1])
  table(entity('items'), client).upsertMany([{ id: 1 }, { id: 2, name: 'needle' }])
  await drawn()
  await panel.fill('Find in data', 'needle')
  expect(panel.rows().map((row) => row.split(' ')[2])).toEqual(['/a', '/b'])
  await panel.pick(/\/a/)
  expect(panel.detail()).toMatch(/Found in the data data\[1\]\.title .* data\[1\]\.needles 2/)
  client.setData('/needle', ['a needle'])
  await drawn()
  expect([panel.rows().length, read.mock.calls]).toEqual([3, []])
  await panel.open('Entities')
  await panel.fill('Find in data', 'needle')
  expect(panel.rows()).toEqual([expect.stringContaining('items 2')])
})

test('a replayed patch is marked while it is pending, while it waits for an answer, and afterwards', async () => {
  const { client, requests } = network()
  await withPanel(client, <Reader source="/a" />)
  await step(() => requests[0].answer({}))
  const set = (name) => (data) => ({ ...data, [name]: 1 })
  await step(() => void client.invalidate())
  await step(() => client.patch('/a', set('pushed'), { replay: true }))
  await step(() => void client.run('PUT /a', { optimistic: (patch) => patch('/a', set('saved'), { replay: true }) }))
  await drawn()
  await panel.pick(/\/a/)
  expect(panel.detail()).toMatch(
    /A patch with replay .* 1 write will run again .* pending PUT \/a replayed data\.saved/,
  )
  await step(() => requests[1].answer({}))
  await step(() => void client.run('POST /a', { optimistic: (patch) => patch('/a', set('plain')) }))
  await drawn()
  expect(panel.detail()).toMatch(/pending POST \/a data\.plain .* 1 write was replayed over its answer/)
})

test('a list of pages can be held in error, with no retry, and released', async () => {
  const { client, requests } = network({ retry: 3 }, () => [1])
  const feed = infinite('/feed', { getNext: () => null })
  const Feed = () => {
    const { data, error } = useInfiniteFetch(feed())
    return <p>{error?.name ?? JSON.stringify(data)}</p>
  }
  const app = await withPanel(client, <Feed />)
  await panel.pick(/feed/)
  await panel.press('Hold error')
  expect([app.text(), requests.length]).toEqual(['HttpError', 1])
  await panel.press('Release')
  expect(app.text()).toBe('[[1]]')
})

test('latency counts towards a timeout', async () => {
  const { client, requests } = network({ timeout: 500 }, () => 1)
  const app = await withPanel(client)
  await panel.fill('Latency', '1000')
  await app.update(<Reader source="/a" />)
  await pass(1000)
  expect([app.text(), requests]).toEqual(['TimeoutError', []])
})
