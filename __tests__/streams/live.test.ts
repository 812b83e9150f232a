/** @jest-environment node */
import { createClient, setAppState } from 'fetchwell/core'
import { stream } from 'fetchwell/streams'
import { drain, fakeTime, json } from '../support/network'
import { reply, serve, until } from '../support/server'
import { pass } from '../support/time'
import { begin, event, follow, openServer, sleep, SSE, stubFetch } from './support'

const feed = stream('/feed', { live: true })
const sse = (body) => new Response(body, { headers: { 'content-type': SSE } })

/** A client on fake time, whose every request gets what `answer` gives for its number. */
function scripted(answer) {
  fakeTime()
  const times = []
  const client = createClient({ baseURL: 'http://localhost', fetch: async () => answer(times.push(Date.now())) })
  return { client, times, waits: () => times.slice(1).map((time, index) => time - times[index]) }
}

describe('a live stream', () => {
  test('reconnects with the last id and the current token, and keeps its data', async () => {
    let token = 'old'
    const { client, connection, requests } = await openServer({ headers: () => ({ authorization: token }) })
    const seen = follow(client, feed)
    const first = await connection()
    first.write(`retry: 1\n\n${event('a', 1)}${event('b')}id: 9\ndata: "half`)
    await until(() => seen.last.data?.length === 2)
    token = 'new'
    first.destroy()
    ;(await connection(2)).end(`${event('c', 2)}id: é😀\n\n`)
    ;(await connection(3)).end(event('d', ''))
    ;(await connection(4)).write(event('e'))
    await until(() => seen.last.data.length === 5)

    expect(seen.last.data).toEqual(['a', 'b', 'c', 'd', 'e'])
    expect(seen.results.filter(({ error, fetching }) => error || !fetching)).toEqual([])
    const utf8 = (header) => header && Buffer.from(header, 'latin1').toString()
    expect(requests.map(({ headers }) => [headers.authorization, utf8(headers['last-event-id'])])).toEqual([
      ['old', undefined],
      ['new', '1'],
      ['new', 'é😀'],
      ['new', undefined],
    ])
  })

  test('a server that accepts and closes at once gets longer and longer waits', async () => {
    const { url, requests } = await serve((_, response) => begin(response).end('retry: 0\n\n'))
    follow(createClient({ baseURL: url }), feed)
    await until(() => requests.length === 5)
    // A slow machine can only lengthen them.
    for (const [index, least] of [50, 100, 200, 400].entries())
      expect(requests[index + 1].at - requests[index].at).toBeGreaterThanOrEqual(least - 2)
  })

  test.each([
    ['nothing', ''],
    ['a greeting', event('hello')],
    ['the same id', event('hello', 1)],
  ])('the waits grow to half a minute for a server that sends %s', async (_, body) => {
    const { client, waits } = scripted(() => sse(body))
    follow(client, feed)
    await pass(200_000)
    expect(waits().length).toBeLessThan(16)
    expect(waits()[0]).toBeLessThan(400)
    expect(waits().at(-1)).toBeGreaterThanOrEqual(30_000)
    expect(waits().at(-1)).toBeLessThanOrEqual(37_500)
  })

  test("they stay at the server's retry: while each connection brings a new id", async () => {
    const { client, waits } = scripted((count) => sse(`retry: 2000\n${event(count, count)}`))
    follow(client, feed)
    await pass(20_000)
    expect(waits().length).toBeGreaterThan(6)
    expect(waits().filter((wait) => wait < 2000 || wait > 2500)).toEqual([])
  })

  test('they start over after a connection that has lasted', async () => {
    fakeTime()
    const { fetch, calls } = stubFetch()
    follow(createClient({ fetch }), feed)
    for (const wait of [400, 800, 1600]) await (calls.at(-1).end(), pass(wait))
    await pass(6000)
    calls[3].end()
    await pass(400)
    expect(calls).toHaveLength(5)
  })

  test.each([408, 429, 500, 503])('goes on after a %d, and counts the failures meanwhile', async (status) => {
    const { client } = scripted((count) => (count < 5 ? json({}, status) : sse(new ReadableStream())))
    const seen = follow(client, feed)
    await pass(1500)
    expect(client.entries(feed)[0]).toMatchObject({ failures: 3, lastFailure: { status }, error: undefined })
    await pass(10_000)
    expect(client.entries(feed)[0]).toMatchObject({ failures: 0, fetching: true })
    expect(seen.last.loading).toBe(true)
  })

  test('waits out a long Retry-After', async () => {
    const { client, waits } = scripted(() => json({}, 503, { 'retry-after': '120' }))
    follow(client, feed)
    await pass(130_000)
    expect(waits()).toEqual([120_000])
  })

  test.each([204, 400, 401, 404])('a %d stops it, and the data stays', async (status) => {
    const { url, requests } = await serve((_, response, count) =>
      count === 1 ? begin(response).end(`retry: 1\n${event(1, 1)}`) : reply(response, '', null, status),
    )
    const seen = follow(createClient({ baseURL: url }), feed)
    await until(() => !seen.last.fetching)
    setAppState({ online: true })
    setAppState({ online: undefined })
    expect(seen.last).toMatchObject({ data: [1], fetching: false })
    expect(seen.last.error?.status).toBe(status === 204 ? undefined : status)
    expect(requests).toHaveLength(2)
  })

  test('its own retry limits the failures in a row', async () => {
    const { client, times } = scripted(() => json({}, 503))
    const seen = follow(client, feed, { retry: 2 })
    await pass(60_000)
    expect(times).toHaveLength(3)
    expect(seen.last.error.status).toBe(503)
  })

  test.each([
    ['the last hook leaves', (_, seen) => seen.stop()],
    ['the app aborts it', (client) => client.abort(feed)],
    ['the client is reset', (client) => client.reset({ refetch: false })],
  ])('nothing more is sent if %s during a reconnect wait', async (name, stop) => {
    const { url, requests } = await serve((_, response, count) =>
      count === 1 ? begin(response).end(`retry: 100\n${event(1, 1)}`) : reply(response, {}, undefined, 503),
    )
    const client = createClient({ baseURL: url })
    const seen = follow(client, feed)
    await until(() => client.entries(feed)[0].failures)
    stop(client, seen)
    const count = requests.length
    setAppState({ online: true })
    setAppState({ online: undefined })
    await sleep(300)
    expect(requests).toHaveLength(count)
    expect(client.getData(feed)).toEqual(name.includes('reset') ? undefined : [1])
  })

  test('the return of the network ends a wait', async () => {
    const { client, times } = scripted(() => Promise.reject(new TypeError('fetch failed')))
    follow(client, feed)
    await pass(100_000)
    const count = times.length
    setAppState({ online: true })
    setAppState({ online: undefined })
    await drain()
    expect(times).toHaveLength(count + 1)
  })

  test('client.fetch settles at its first event, and closes it unless a hook holds it', async () => {
    const { client, connection, requests } = await openServer()
    const run = client.fetch(feed)
    ;(await connection()).write(event(1))
    expect(await run).toMatchObject({ data: [1], error: undefined, meta: { status: 200 } })
    expect(await requests[0].closed).toBe(true)

    const seen = follow(client, feed)
    ;(await connection(2)).write(event(2))
    await until(() => seen.last.data[0] === 2)
    expect((await client.fetch(feed)).data).toEqual([2])
    expect(seen.last).toMatchObject({ data: [2], fetching: true })
    expect(requests).toHaveLength(2)
  })

  test('every invalidation starts it again, and resolves at the next event', async () => {
    const { fetch, calls } = stubFetch()
    const client = createClient({ fetch })
    const seen = follow(client, feed)
    for (const count of [1, 2, 3]) {
      const landed = client.invalidate(feed)
      calls[count].write(event(count))
      await landed
      expect(seen.last.data).toEqual([count])
    }
    const both = [client.invalidate(feed), client.invalidate(feed)]
    calls[4].write(event(4))
    await drain()
    calls[5].write(event(5))
    await Promise.all(both)
    expect(seen.last.data).toEqual([5])
    expect(calls.map(({ isClosed }) => isClosed)).toEqual([true, true, true, true, true, false])
  })

  test('goes on from initialData', async () => {
    const { fetch, calls } = stubFetch()
    const seen = follow(createClient({ fetch, staleTime: Infinity }), feed, { initialData: [0] })
    calls[0].write(event(1))
    await drain()
    expect(seen.last.data).toEqual([0, 1])
  })
})

describe('timeout', () => {
  test("is the longest silence, which a comment breaks, and the client's does not apply", async () => {
    fakeTime()
    const { fetch, calls } = stubFetch()
    const client = createClient({ fetch, timeout: 10 })
    const limited = follow(client, stream('/a', { timeout: 1000 }))
    const unlimited = follow(client, stream('/b'))
    for (const chunk of [event(1), ':\n', ':\n']) await (calls[0].write(chunk), pass(900))
    expect(limited.last.fetching).toBe(true)
    await pass(100_000)
    expect(limited.last).toMatchObject({ data: [1], error: { name: 'TimeoutError' } })
    expect(unlimited.last.fetching).toBe(true)
    expect(calls.map(({ isClosed }) => isClosed)).toEqual([true, false])
  })

  test('makes a live stream give up a silent socket for a new one', async () => {
    const { url, requests } = await serve(() => {})
    const seen = follow(createClient({ baseURL: url }), feed, { timeout: 100, retry: () => 0 })
    await until(() => requests.length >= 2)
    expect(await requests[0].closed).toBe(true)
    expect(seen.last.error).toBeUndefined()
  })
})
