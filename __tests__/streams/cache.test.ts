import { createClient, dehydrate, hydrate, setAppState } from 'fetchwell/core'
import { entity, table } from 'fetchwell/entities'
import { waitForNetwork } from 'fetchwell/offline'
import { persist } from 'fetchwell/plugins'
import { stream } from 'fetchwell/streams'
import { deferred, drain, fakeTime, json, memoryStorage } from '../support/network'
import { pass } from '../support/time'
import { event, follow, stubFetch } from './support'

const numbers = stream('/numbers')
const feed = stream('/feed', { live: true })

function setUp(config = {}) {
  const { fetch, calls } = stubFetch()
  const saving = deferred<Response>()
  const client = createClient({
    fetch: (url, init) => (/save/.test(url) ? saving.promise : fetch(url, init)),
    ...config,
  })
  const send = (...values) => (calls.at(-1).write(values.map((value) => event(value)).join('')), pass())
  const end = () => (calls.at(-1).end(), pass())
  return { client, calls, saving, send, end }
}

beforeEach(fakeTime)

test('a setData before the first event, or between two, is kept', async () => {
  const { client, send, end } = setUp()
  const run = client.fetch(numbers)
  client.setData(numbers, ['early'])
  await send(1)
  client.setData(numbers, (all) => [...all, 'mine'])
  await send(2)
  await end()
  expect((await run).data).toEqual(['early', 1, 'mine', 2])
})

test.each([
  [200, [1, 2, 'mine', 3]],
  [500, [1, 2, 3]],
])(
  'events pass beneath an optimistic patch, and its end (%d) does not restart the stream',
  async (status, expected) => {
    const { client, calls, saving, send } = setUp()
    const seen = follow(client, feed)
    await send(1)
    const run = client.run('POST /save', { optimistic: (patch) => patch(feed, (all) => [...all, 'mine']) })
    await send(2)
    expect(seen.last.data).toEqual([1, 2, 'mine'])
    saving.resolve(json({}, status))
    await run
    await send(3)
    expect(seen.last.data).toEqual(expected)
    expect(calls).toHaveLength(1)
  },
)

test('reduce runs once for each event, in a refetch too', async () => {
  const { client, send, end } = setUp()
  const reduce = jest.fn((sum, value) => sum + value)
  const seen = follow(client, stream('/sum', { initial: 0, reduce }))
  await send(1, 2)
  seen.last.refetch()
  await send(3, 4)
  await end()
  expect(seen.last.data).toBe(7)
  expect(reduce).toHaveBeenCalledTimes(4)
})

test('a stream without events gives its initial data, in place of any earlier', async () => {
  const { client, send, end } = setUp()
  const seen = follow(client, numbers)
  await send(1)
  seen.last.refetch()
  await end()
  expect(seen.last).toMatchObject({ data: [], error: undefined, fetching: false })
})

test('parts that an event leaves equal keep their identity', async () => {
  const { client, send } = setUp()
  const seen = follow(client, stream('/board', { initial: {}, reduce: (_, board) => board }))
  await send({ a: { x: 1 }, b: 1 })
  const { a } = seen.last.data
  await send({ a: { x: 1 }, b: 2 })
  expect(seen.last.data.a).toBe(a)
})

test('entities in its data reach their table', async () => {
  const { client, send } = setUp()
  const comment = entity('comments')
  const seen = follow(client, stream('/comments', { live: true, normalize: comment }))
  await send({ id: 1, text: 'a' })
  table(comment, client).updateOne({ id: 1, changes: { text: 'b' } })
  await send({ id: 2, text: 'c' })
  expect(seen.last.data.map(({ text }) => text)).toEqual(['b', 'c'])
})

test('a GET is retried before its first event, and a POST is not', async () => {
  const { client, calls, send, end } = setUp({ baseURL: 'http://localhost' })
  const runs = [client.fetch(stream('POST /numbers')), client.fetch(numbers)]
  for (const call of calls) call.cut()
  await pass(400)
  await send(1)
  await end()
  expect(await Promise.all(runs)).toMatchObject([{ error: { name: 'NetworkError' } }, { data: [1] }])
  expect(calls).toHaveLength(3)
})

test.each(['fetch', 'run'])('an aborted client.%s has every event that was read', async (method) => {
  const { client, calls } = setUp()
  const run = client[method](numbers)
  calls[0].write(event(1) + event(2))
  await drain()
  run.abort()
  expect(await run).toMatchObject({ data: [1, 2], aborted: true })
  await drain()
  expect(calls[0].isClosed).toBe(true)
})

test("a run that a reset ends has none of the old user's data", async () => {
  const { client, send } = setUp()
  const run = client.fetch(numbers)
  await send(1)
  client.reset()
  expect(await run).toMatchObject({ data: undefined, aborted: true })
})

test('allowStale does not take half a stream for the answer', async () => {
  const { client, send, end } = setUp()
  const run = client.fetch(numbers, { allowStale: true })
  await send(1)
  await send(2)
  await end()
  expect((await run).data).toEqual([1, 2])
})

test('it tells of one pending and one end, and of a failure once', async () => {
  const onError = jest.fn()
  const { client, calls, send } = setUp({ onError })
  const actions = []
  client.subscribe((action) => actions.push(action))
  follow(client, feed)
  await send(1, 2)
  calls[0].cut()
  await pass(400)
  calls[1].write('data: broken\n\n')
  await pass()
  expect(actions.map(({ type }) => type)).toEqual(['GET /feed/pending', 'GET /feed/rejected'])
  expect(onError.mock.calls).toMatchObject([[{ name: 'ParseError' }, { kind: 'read', hasData: true }]])
})

test('waitForNetwork sends a stream again before its first event, and after it only a live one', async () => {
  const { client, calls } = setUp()
  client.use(waitForNetwork())
  const seen = ['/quiet', '/begun'].map((url) => follow(client, stream(url))).concat(follow(client, feed))
  for (const call of calls.slice(1)) call.write(event(1, 7))
  await pass()
  setAppState({ online: false })
  for (const call of calls) call.cut()
  await pass()
  setAppState({ online: true })
  setAppState({ online: undefined })
  await pass()
  expect(calls.slice(3).map(({ url, init }) => [new URL(url).pathname, init.headers.get('last-event-id')])).toEqual([
    ['/quiet', null],
    ['/feed', '7'],
  ])
  expect(seen[1].last).toMatchObject({ data: [1], error: { name: 'NetworkError' } })
})

describe('stored state', () => {
  test('has a finished stream, which is not requested again, and never half of one', async () => {
    const storage = memoryStorage()
    const { client, send, end } = setUp()
    client.use(persist({ storage }))
    const stored = () => [JSON.stringify(dehydrate(client)), [...storage.items.values()].join()]
    let seen = follow(client, numbers)
    await send('half')
    await pass(5000)
    expect(stored().join()).not.toContain('half')
    seen.stop()
    await pass(5000)
    expect(stored().join()).not.toContain('half')

    follow(client, numbers)
    await send('whole')
    await end()
    await pass(5000)
    for (const restore of [(other) => hydrate(other, dehydrate(client)), (other) => other.use(persist({ storage }))]) {
      const other = setUp()
      restore(other.client)
      seen = follow(other.client, numbers)
      expect(seen.last).toMatchObject({ data: ['whole'], fetching: false })
    }
  })

  test("shows a live stream's data until the page's own connection has an event", async () => {
    const server = setUp()
    const run = server.client.fetch(feed)
    await server.send(1)
    await run
    const page = setUp()
    hydrate(page.client, dehydrate(server.client))
    const seen = follow(page.client, feed, { staleTime: Infinity })
    expect(seen.last).toMatchObject({ data: [1], fetching: true })
    await page.send(1, 2)
    hydrate(page.client, dehydrate(server.client))
    await page.send(3)
    expect(seen.last.data).toEqual([1, 2, 3])
  })

  test("a server's stream in flight reaches the page whole", async () => {
    const server = setUp()
    server.client.fetch(numbers)
    await server.send(1)
    const page = setUp()
    hydrate(page.client, dehydrate(server.client, { pending: true }))
    const seen = follow(page.client, numbers)
    await server.send(2)
    await server.end()
    expect(seen.last).toMatchObject({ data: [1, 2], fetching: false })
    expect(page.calls).toEqual([])
  })
})
