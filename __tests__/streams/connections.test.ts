import { createClient, createTask, setAppState } from 'fetchwell/core'
import { stream } from 'fetchwell/streams'
import { takeLogs } from '../support/logs'
import { drain, fakeTime, json } from '../support/network'
import { pass } from '../support/time'
import { event, follow, stubFetch } from './support'

const feed = stream('/feed', { live: true })
const pausing = stream('/feed', { live: true, pauseWhenHidden: true })
const hide = () => setAppState({ focused: false })
const show = () => setAppState({ focused: true })

function setUp(config = {}) {
  const { fetch, calls } = stubFetch()
  return { calls, client: createClient({ fetch, ...config }) }
}

beforeEach(fakeTime)
afterEach(() => setAppState({ focused: undefined, online: undefined }))

describe('pauseWhenHidden', () => {
  test('closes after a second, keeps the data, and resumes at the last id', async () => {
    const { client, calls } = setUp()
    const seen = follow(client, pausing)
    calls[0].write(event('a', 1))
    hide()
    await pass(999)
    calls[0].write(`${event('b', 2)}id: 3\ndata: "ha`)
    await drain()
    expect(calls[0].isClosed).toBe(false)
    await pass(600_000)
    expect(calls).toMatchObject([{ isClosed: true }])
    expect(client.entries(pausing)).toMatchObject([{ data: ['a', 'b'], error: undefined, failures: 0 }])

    show()
    calls[1].write(event('c', 3))
    await pass(200)
    expect(seen.last.data).toEqual(['a', 'b', 'c'])
    expect(calls.map(({ init }) => init.headers.get('last-event-id'))).toEqual([null, '2'])
  })

  test('keeps its connection through a glance at another tab', async () => {
    const { client, calls } = setUp()
    follow(client, pausing)
    for (let glance = 0; glance < 3; glance++) await (hide(), pass(900).then(show))
    await pass(5000)
    expect(calls).toMatchObject([{ isClosed: false }])
  })

  test('closes a stream that starts in a hidden page', async () => {
    const { client, calls } = setUp()
    hide()
    follow(client, pausing)
    await pass(1000)
    expect(calls).toMatchObject([{ isClosed: true }])
  })

  test('holds back the retries of a failing stream, even when the network returns', async () => {
    const fetch = jest.fn(() => Promise.reject(new TypeError('fetch failed')))
    follow(createClient({ baseURL: 'http://localhost', fetch }), pausing)
    hide()
    await pass(1000)
    fetch.mockClear()
    setAppState({ online: true })
    await pass(600_000)
    expect(fetch).not.toHaveBeenCalled()
    show()
    await pass(0)
    expect(fetch).toHaveBeenCalledTimes(1)
  })

  test("does not cut a server's Retry-After short", async () => {
    const fetch = jest.fn(async () => json({}, 503, { 'retry-after': '60' }))
    follow(createClient({ fetch }), pausing)
    hide()
    await pass(5000)
    show()
    await pass(50_000)
    expect(fetch).toHaveBeenCalledTimes(1)
    await pass(6000)
    expect(fetch).toHaveBeenCalledTimes(2)
  })

  test.each([
    ['the last hook leaves', (_, seen) => seen.stop()],
    ['the app aborts it', (client) => client.abort(pausing)],
    ['the client is reset', (client) => client.reset({ refetch: false })],
  ])('does not resume if %s meanwhile', async (_, stop) => {
    const { client, calls } = setUp()
    const seen = follow(client, pausing)
    hide()
    await pass(2000)
    stop(client, seen)
    await drain()
    show()
    await pass(2000)
    expect(calls).toHaveLength(1)
  })

  test("stops a task's stream and runs it again, as an update too", async () => {
    const signals = []
    const task = createTask('socket', async function* (_, { signal }) {
      yield signals.push(signal)
      await new Promise(() => {})
    })
    const run = createClient().run(stream(task, { live: true, pauseWhenHidden: true }))
    hide()
    await pass(2000)
    expect(signals).toMatchObject([{ aborted: true }])
    show()
    await pass(200)
    run.abort()
    expect((await run).data).toEqual([1, 2])
  })

  test('is off by default, and is refused for a stream that is not live', async () => {
    const { client, calls } = setUp()
    follow(client, feed)
    hide()
    await pass(5000)
    expect(calls).toMatchObject([{ isClosed: false }])
    expect(() => stream('POST /chat', { pauseWhenHidden: true })).toThrow(/pauseWhenHidden.*live/)
  })
})

test('a development warning comes once, at the fifth live stream that is open', async () => {
  const { client } = setUp()
  const open = (name, live = true) => follow(client, stream(`/${name}`, { live }))
  open('gone').stop()
  open('finite', false)
  for (const name of 'abcd') open(name)
  await pass(100)
  expect(takeLogs()).toEqual([])
  for (const name of 'ef') open(name)
  await pass(100)
  expect(takeLogs()).toEqual([expect.stringMatching(/GET \/e.*six connections/)])
})

test.each([NaN, -1, undefined, '5'])('a live stream whose retry gives %p stops, as a read does', async (wait) => {
  const fetch = jest.fn(async () => json({}, 503))
  const seen = follow(createClient({ fetch }), feed, { retry: () => wait })
  await pass(1500)
  expect(fetch).toHaveBeenCalledTimes(1)
  expect(seen.last.error.status).toBe(503)
})

test("a finished stream is not sent again for a client's 'always'", async () => {
  const { client, calls } = setUp({ refetchOnMount: 'always', refetchOnFocus: 'always', refetchOnReconnect: 'always' })
  const answer = stream('POST /chat')
  follow(client, answer)
  calls[0].end()
  await pass(60_000)
  follow(client, answer)
  hide()
  show()
  setAppState({ online: true })
  await pass(1000)
  expect(calls).toHaveLength(1)
})

describe('the request of a stream in a browser', () => {
  test('goes past the cache, and has none of the options of streams', async () => {
    const { client, calls } = setUp()
    follow(client, pausing)
    expect(calls[0].init.headers.get('accept')).toBe('text/event-stream')
    expect(calls[0].init.cache).toBe('no-store')
    expect(Object.keys(calls[0].init).sort()).toEqual(['cache', 'headers', 'method', 'signal'])
  })

  test("keeps the app's own cache and Accept", async () => {
    const { client, calls } = setUp({ cache: 'no-cache' })
    follow(client, stream('/a', { live: true, headers: { accept: 'application/x-ndjson' } }))
    follow(client, stream('/b', { cache: 'default' }))
    expect(calls.map(({ init }) => init.cache)).toEqual(['no-cache', 'default'])
    expect(calls[0].init.headers.get('accept')).toBe('application/x-ndjson')
  })

  test('has no cache in React Native, whose fetch would change the URL', async () => {
    const product = jest.spyOn(navigator, 'product', 'get').mockReturnValue('ReactNative')
    const { client, calls } = setUp()
    follow(client, feed)
    product.mockRestore()
    expect(calls[0].init).not.toHaveProperty('cache')
  })
})
