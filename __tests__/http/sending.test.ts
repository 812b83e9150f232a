/** @jest-environment node */
import { Readable } from 'node:stream'
import { createClient, createTask, NetworkError } from 'fetchwell/core'
import { runBlock } from '../docs/blocks'
import { drain, fakeTime, json, network } from '../support/network'
import { reply, serve, until } from '../support/server'

const passOn = (request, next) => next(request)
const atOnce = (_, attempt) => attempt < 3 && 0
const misuse = (message) => ({ name: 'UsageError', message: expect.stringMatching(message) })

async function setUp(config = {}, status = 200) {
  const { url, requests } = await serve((_, response) => reply(response, {}, undefined, status))
  return { url, requests, client: createClient({ baseURL: url, ...config }) }
}

test.each([
  ['/api?key=1', '/todos', '/api/todos?key=1'],
  ['/api/?key=1#top', 'todos?a=2', '/api/todos?key=1&a=2'],
  ['/api?key=1&v=a%2fb', '/todos?key=2', '/api/todos?v=a%2fb&key=2'],
  ['/api?key=1', '?a=2', '/api?key=1&a=2'],
  ['/api#top', '/todos', '/api/todos'],
  ['/api?key=1', 'http://other.test/todos', '/todos'],
])('baseURL %j and %j are joined as %j', async (base, url, expected) => {
  const { client, lines } = network({ baseURL: `http://localhost${base}` }, () => 1)
  await client.request(url)
  expect(lines()).toEqual([`GET ${expected}`])
})

describe.each([
  ['without middleware', []],
  ['with middleware', [passOn]],
])('%s', (_, middleware) => {
  test.each([
    ['Uint8Array', (bytes) => bytes.subarray(1), 'bc'],
    ['Buffer', (bytes) => Buffer.from(bytes.buffer, 1, 1), 'b'],
    ['DataView', (bytes) => new DataView(bytes.buffer, 2), 'c'],
    ['ArrayBuffer', (bytes) => bytes.buffer, 'abc'],
  ])('a %s is sent as it was at the call, in a retry too', async (_, view, expected) => {
    const { client, requests } = await setUp({ middleware, headers: async () => ({}) }, 503)
    const bytes = new Uint8Array([97, 98, 99])
    const run = client.run('PUT /x', { body: view(bytes), retry: atOnce })
    bytes.fill(0)
    await run
    expect(requests.map(({ body }) => body)).toEqual([expected, expected, expected])
  })

  test('a form has its boundary although the call names its content type', async () => {
    const { client, requests } = await setUp({ middleware })
    const body = new FormData()
    body.append('a', '1')
    await client.request('POST /x', { body, headers: { 'Content-Type': 'multipart/form-data' } })
    const [{ body: sent, headers }] = requests
    expect((await new Response(sent, { headers }).formData()).get('a')).toBe('1')
  })

  test.each([
    ['web', () => new Blob(['abc']).stream()],
    ['Node', () => Readable.from([Buffer.from('abc')])],
  ])('a %s stream is sent whole, and never again as an empty body', async (_, stream) => {
    const { client, requests } = await setUp({ middleware }, 503)
    await expect(client.request('PUT /x', { body: stream(), retry: atOnce })).rejects.toMatchObject(misuse(/stream/))
    expect(requests.map(({ body }) => body)).toEqual(['abc'])
  })

  test.each([
    [{ credentials: 'always' }, /always/],
    [{ method: 'TRACE' }, /TRACE/],
    [{ method: 'POST', body: Promise.resolve(1) }, /Promise cannot be a body/],
  ])('%p, which cannot be sent, is a UsageError', async (options, message) => {
    const { client, requests } = await setUp({ middleware })
    await expect(client.request('/x', options as object)).rejects.toMatchObject(misuse(message))
    expect(requests).toEqual([])
  })

  test('an error that Next steers by comes back as it is, and is not retried', async () => {
    const signal = Object.assign(new Error('Dynamic server usage'), { digest: 'DYNAMIC_SERVER_USAGE' })
    const fetch = jest.fn(() => Promise.reject(signal))
    const { client } = network({ fetch, middleware })
    await expect(client.request('/x', { retry: atOnce })).rejects.toBe(signal)
    const task = createTask('load', (_, { request }) => request('/x'))
    expect((await client.run(task(undefined), { retry: atOnce })).error).toBe(signal)
    expect(fetch).toHaveBeenCalledTimes(2)
  })
})

test("a server action's ordinary failure, whose digest is a number, is still retried", async () => {
  const work = jest.fn(() => Promise.reject(Object.assign(new Error('Hidden'), { digest: '2718281828' })))
  await createClient().run(createTask('save', work), { retry: atOnce })
  expect(work).toHaveBeenCalledTimes(3)
})

test("a middleware's changes to a GET are what is sent", async () => {
  const change = (_, next) => next(new Request('http://localhost/other', { credentials: 'omit', headers: { a: '1' } }))
  const { client, requests } = network({ middleware: [change], credentials: 'include' }, () => 1)
  await client.request('POST /x', { body: {} })
  const [{ line, headers, init, body }] = requests
  expect([line, [...headers], init.credentials, body]).toEqual(['GET /other', [['a', '1']], 'omit', undefined])
})

test.each([
  ['passes nothing on', (_, next) => next()],
  ['reads the request', async (request, next) => (await request.text(), next(request))],
  ['reads the response', (request, next) => next(request).then(async (answer) => (await answer.text(), answer))],
])('a middleware that %s is a UsageError', async (_, middleware) => {
  const { client } = network({ middleware: [middleware] }, () => 1)
  await expect(client.request('POST /x', { body: {} })).rejects.toMatchObject(misuse(/a middleware/))
})

test.each([-300_000, 300_000])(
  "a Retry-After date counts from the server's Date, on a clock %i ms off",
  async (skew) => {
    fakeTime()
    jest.setSystemTime(Date.parse('2030-01-01T00:00:00Z') + skew)
    const headers = { date: 'Tue, 01 Jan 2030 00:00:00 GMT', 'retry-after': 'Tue, 01 Jan 2030 00:00:07 GMT' }
    const { client, requests } = network({ retry: 1 }, () => (requests.length > 1 ? 'ok' : json({}, 503, headers)))
    const asked = client.request('/x')
    await drain()
    await jest.advanceTimersByTimeAsync(6999)
    expect(requests).toHaveLength(1)
    await jest.advanceTimersByTimeAsync(1)
    expect(await asked).toBe('ok')
  },
)

describe('a failure that requests share', () => {
  test('ten 401s, the last of them slow, make one refresh although it answers 503', async () => {
    let failed = 0
    const server = await serve(async ({ url }, response) => {
      if (url === '/todos/9') await until(() => failed === 9)
      if (url === '/auth/refresh') await until(() => server.requests.length > 10)
      reply(response, {}, undefined, url === '/auth/refresh' ? 503 : 401)
    })
    const { client, logIn } = runBlock('docs/auth.md', 'Refreshing a token')
    client.configure({ baseURL: server.url })
    logIn('old')
    const runs = Array.from({ length: 10 }, (_, id) => client.fetch(`/todos/${id}`).finally(() => failed++))
    expect((await Promise.all(runs)).map(({ error }) => error.status)).toEqual(Array(10).fill(503))
    expect(server.requests.filter(({ url }) => url === '/auth/refresh')).toHaveLength(1)
  })

  test("a token request that fails in `headers` has its own retries, and none of its waiters'", async () => {
    const tokens = network({}, () => json({}, 503))
    let token
    const headers = () =>
      (token ??= tokens.client.request('POST /token', { retry: atOnce }).finally(() => (token = null)))
    const { client } = network({ headers, retry: atOnce })
    await Promise.all(['/a', '/b', '/c'].map((url) => client.fetch(url)))
    expect(tokens.requests).toHaveLength(3)
  })

  test("a middleware's own NetworkError is still retried", async () => {
    const middleware = jest.fn(() => Promise.reject(new NetworkError('No route.')))
    await network({ middleware: [middleware], retry: atOnce }).client.fetch('/a')
    expect(middleware).toHaveBeenCalledTimes(3)
  })
})
