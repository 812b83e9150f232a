/** @jest-environment node */
import { configure, createClient, request } from 'fetchwell/core'
import { takeLogs } from '../support/logs'
import { json, network } from '../support/network'
import { reply, serve, until } from '../support/server'

const passOn = (request, next) => next(request)

describe.each([
  ['without middleware', []],
  ['with middleware', [passOn]],
])('%s', (_, middleware) => {
  async function sent(options, config = {}) {
    const server = await serve((_, response) => reply(response, {}))
    await createClient({ baseURL: server.url, middleware, ...config }).request('POST /x', options)
    return { ...server.requests[0], type: server.requests[0].headers['content-type'] }
  }
  const asJson = { headers: { 'Content-Type': 'application/vnd.api+json' } }

  test('a plain body is JSON, with sets, maps and bigints carried over', async () => {
    expect(await sent({ body: { a: new Set([1]), b: new Map([['k', 2]]), c: 3n } })).toMatchObject({
      type: 'application/json',
      body: '{"a":[1],"b":{"k":2},"c":"3"}',
    })
    expect((await sent({ body: false })).body).toBe('false')
  })

  test('strings and binary go as they are', async () => {
    expect((await sent({ body: 'a,b' })).body).toBe('a,b')
    expect((await sent({ body: new TextEncoder().encode('hi') })).body).toBe('hi')
  })

  test("the client's content type replaces ours, and the call's replaces the client's", async () => {
    expect((await sent({ body: {} }, asJson)).type).toBe('application/vnd.api+json')
    expect((await sent({ body: '{}' }, asJson)).type).toBe('application/vnd.api+json')
    expect((await sent({ body: {}, headers: { 'content-type': 'a/b' } }, asJson)).type).toBe('a/b')
  })

  test("a form or a typed blob keeps its own content type over the client's", async () => {
    const body = new FormData()
    body.append('file', new File(['text'], 'notes.txt'))
    expect(await sent({ body }, asJson)).toMatchObject({
      type: expect.stringMatching(/^multipart\/form-data; boundary=/),
      body: expect.stringContaining('filename="notes.txt"'),
    })
    expect((await sent({ body: new URLSearchParams('a=1') }, asJson)).type).toMatch(/urlencoded/)
    expect((await sent({ body: new Blob(['x'], { type: 'image/png' }) }, asJson)).type).toBe('image/png')
  })

  test("the client's headers, from an async function, go under the call's", async () => {
    const { headers } = await sent(
      { headers: { a: 'call', c: undefined } },
      { headers: async () => ({ a: 'client', b: 'client', d: null }) },
    )
    expect([headers.a, headers.b, headers.c, headers.d]).toEqual(['call', 'client', undefined, undefined])
  })

  test("the client's headers go to its own origins only, with one warning", async () => {
    const origins = ['https://files.test']
    const { client, requests } = network(
      { baseURL: 'http://api.test/v1', headers: { auth: 't' }, origins, middleware },
      () => ({}),
    )
    for (const url of [
      '/a',
      'http://api.test/b',
      'https://files.test/c',
      'http://api.test:81/d',
      'https://api.test/e',
      'http://other.test/f',
    ]) {
      await client.request(url)
    }
    expect(requests.map(({ headers }) => headers.has('auth'))).toEqual([true, true, true, false, false, false])
    expect(takeLogs()).toEqual([expect.stringContaining('http://api.test:81')])
  })

  test('fields of RequestInit reach fetch, and our own options do not', async () => {
    const { client, requests } = network({ credentials: 'include', staleTime: 5, middleware }, () => ({}))
    await client.fetch('/x', { next: { revalidate: 5 }, name: 'X' } as object)
    expect(requests[0].init.next).toEqual({ revalidate: 5 })
    expect(Object.keys(requests[0].init).filter((name) => /name|staleTime|baseURL|retry/.test(name))).toEqual([])
    const fetch = jest.fn(async (input, init) => json(new Request(input, init).credentials))
    client.configure({ fetch })
    expect(await client.request('/x')).toBe('include')
  })

  test('a signal closes the socket, and rejects with an AbortError', async () => {
    const server = await serve(() => {})
    const controller = new AbortController()
    const asked = createClient({ baseURL: server.url, middleware }).request('/slow', { signal: controller.signal })
    await until(() => server.requests.length)
    controller.abort()
    await expect(asked).rejects.toMatchObject({ name: 'AbortError', message: 'GET /slow was aborted.' })
    expect(await server.requests[0].closed).toBe(true)
  })

  test('a header that HTTP forbids is a UsageError that does not quote it', async () => {
    const headers = { auth: 'sec\nret' }
    for (const asked of [
      network({ middleware }).client.request('/x', { headers }),
      network({ headers, middleware }).client.request('/x'),
    ]) {
      const error = await asked.catch((thrown) => thrown)
      expect(error).toMatchObject({ name: 'UsageError', message: expect.not.stringContaining('sec') })
    }
  })
})

test('a signal that has fired sends nothing', async () => {
  const { client, requests } = network()
  await expect(client.request('/x', { signal: AbortSignal.abort() })).rejects.toHaveProperty('name', 'AbortError')
  expect(requests).toEqual([])
})

test('next can be called again, with the body whole and the headers fresh', async () => {
  const server = await serve(({ headers }, response) =>
    reply(response, {}, undefined, headers.auth === 'new' ? 200 : 401),
  )
  let auth = 'old'
  const again = async (request, next) => {
    const response = await next(request)
    auth = 'new'
    return response.status === 401 ? next(request) : response
  }
  await createClient({ baseURL: server.url, headers: () => ({ auth }), middleware: [again] }).request('PUT /x', {
    body: [1],
  })
  expect(server.requests.map(({ headers, body }) => [headers.auth, body])).toEqual([
    ['old', '[1]'],
    ['new', '[1]'],
  ])
})

test('middleware runs first one outermost, its headers win, and middleware: false skips it', async () => {
  const order = []
  const tag = (name) => (request, next) => {
    order.push(name)
    request.headers.set('by', name)
    return next(request)
  }
  const { client, requests } = network({ headers: { by: 'client' }, middleware: [tag('a'), tag('b')] }, () => ({}))
  await client.request('/x')
  await client.request('/x', { middleware: false })
  expect(order).toEqual(['a', 'b'])
  expect(requests.map(({ headers }) => headers.get('by'))).toEqual(['b', 'client'])
})

test("a middleware that sends the request elsewhere does not take the client's headers along", async () => {
  const { client, requests } = network(
    { headers: { auth: 't' }, middleware: [(_, next) => next(new Request('http://other.test/'))] },
    () => 1,
  )
  await client.request('/x')
  expect(requests[0].headers.has('auth')).toBe(false)
  expect(takeLogs()).toHaveLength(1)
})

test('a middleware that forgets to return is a UsageError', async () => {
  const { client } = network({ middleware: [async () => undefined] })
  await expect(client.request('/x')).rejects.toMatchObject({
    name: 'UsageError',
    message: expect.stringContaining('no Response'),
  })
})

test('a refused connection is a NetworkError with its cause', async () => {
  const server = await serve(() => {})
  await server.close()
  await expect(createClient({ baseURL: server.url, retry: 0 }).request('/x')).rejects.toMatchObject({
    name: 'NetworkError',
    message: expect.stringMatching(/GET \/x.*ECONNREFUSED/),
  })
})

test('configure merges, and the global fetch is looked up for each request', async () => {
  configure({ baseURL: 'http://api.test' })
  configure({ headers: { a: '1' } })
  const fetch = jest.spyOn(globalThis, 'fetch').mockResolvedValue(json(7))
  expect(await request('/x')).toBe(7)
  expect(fetch.mock.calls[0][0]).toBe('http://api.test/x')
})

test.each([{ gcTime: -1 }, { maxEntries: NaN }, { middleware: passOn }, { baseURL: 3 }])(
  'the config %p is a UsageError',
  (config) => {
    expect(() => createClient(config as object)).toThrow(expect.objectContaining({ name: 'UsageError' }))
  },
)

test('the referrer and its policy reach fetch through middleware', async () => {
  let sent
  const fetch = async (input, init) => ((sent = new Request(input, init)), new Response('1'))
  const client = createClient({ baseURL: 'http://localhost', middleware: [passOn], fetch })
  await client.request('/a', { referrer: '', referrerPolicy: 'no-referrer' })
  expect([sent.referrer, sent.referrerPolicy]).toEqual(['', 'no-referrer'])
})

test("a middleware's own signal closes the socket", async () => {
  const own = new AbortController()
  const server = await serve(() => own.abort())
  const middleware = [(request, next) => next(new Request(request, { signal: own.signal }))]
  const { error } = await createClient({ baseURL: server.url, retry: 0, middleware }).fetch('/a')
  expect([error.name, await server.requests[0].closed]).toEqual(['NetworkError', true])
})
