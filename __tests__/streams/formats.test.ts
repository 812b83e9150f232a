/** @jest-environment node */
import fc from 'fast-check'
import { createClient } from 'fetchwell/core'
import { stream } from 'fetchwell/streams'
import { z } from 'zod'
import { drain } from '../support/network'
import { reply, serve } from '../support/server'
import { begin, event, NDJSON, openServer, sleep, SSE, stubFetch } from './support'

const withInfo = { reduce: (all, data, info) => [...all, { data, ...info }] }

/** Reads a body that a real server sends in these chunks. */
async function read(chunks, type = SSE, options = {}, config = {}) {
  const { url } = await serve(async (_, response) => {
    begin(response, type)
    for (const chunk of [chunks].flat()) await new Promise((done) => response.write(chunk, () => setTimeout(done, 1)))
    response.end()
  })
  return createClient({ baseURL: url, ...config }).fetch(stream('/events', options))
}

const bytesOf = (text) => [...Buffer.from(text)].map((byte) => Buffer.from([byte]))

const AWKWARD =
  '\ufeffdata: "é😀"\r\n\r\n: a comment\r\nevent: pair\r\nid: 7\r\ndata: [1,\r\ndata: 2]\r\n\r\nother: x\ndata:3\n\ndata: 4\r\r'
const AWKWARD_EVENTS = [
  { data: 'é😀', type: 'message', id: undefined },
  { data: [1, 2], type: 'pair', id: '7' },
  { data: 3, type: 'message', id: '7' },
  { data: 4, type: 'message', id: '7' },
]

describe('server-sent events', () => {
  test('are the same from one chunk and from a chunk for each byte', async () => {
    expect((await read(AWKWARD, SSE, withInfo)).data).toEqual(AWKWARD_EVENTS)
    expect((await read(bytesOf(AWKWARD), SSE, withInfo)).data).toEqual(AWKWARD_EVENTS)
  })

  test('are the same wherever the chunks end', async () => {
    const bytes = Buffer.from(AWKWARD)
    const property = fc.asyncProperty(fc.array(fc.nat(bytes.length)), async (cuts) => {
      const { fetch, calls } = stubFetch()
      const run = createClient({ fetch }).fetch(stream('/events', withInfo))
      const ends = [...cuts.sort((one, other) => one - other), bytes.length]
      ends.forEach((end, index) => calls[0].write(bytes.subarray(ends[index - 1] ?? 0, end)))
      calls[0].end()
      expect((await run).data).toEqual(AWKWARD_EVENTS)
    })
    await fc.assert(property, { seed: 14, numRuns: 200 })
  })

  test('one that ends in a CR arrives without waiting for more', async () => {
    const { client, connection } = await openServer()
    const run = client.fetch(stream('/events', { live: true }))
    ;(await connection()).write('data: 1\r\r')
    expect((await run).data).toEqual([1])
  })

  test.each(['data: 2', 'data: 2\n', 'data: {"a', Buffer.from('data: "😀').subarray(0, -1)])(
    'half an event at the end is dropped: %j',
    async (half) => expect(await read([event(1), half])).toMatchObject({ data: [1], error: undefined }),
  )

  test('[DONE] ends them and closes a connection that the server leaves open', async () => {
    const { client, connection, requests } = await openServer()
    const run = client.fetch(stream('/events'))
    ;(await connection()).write(`${event(1)}data: [DONE]\n\n${event(2)}`)
    expect(await run).toMatchObject({ data: [1], error: undefined, meta: { status: 200 } })
    expect(await requests[0].closed).toBe(true)
  })

  test("type: 'text' leaves them as they were written", async () => {
    const { data } = await read('data:  a\ndata: b\n\ndata: [DONE]\n\ndata:\n\nid: 1\n\n', SSE, { type: 'text' })
    expect(data).toEqual([' a\nb', '[DONE]', ''])
  })

  test('empty ones are passed over, and falsy ones are not', async () => {
    const body = `data:\n\nevent: ping\n\n${[0, false, null, ''].map((value) => event(value)).join('')}`
    expect((await read(body)).data).toEqual([0, false, null, ''])
  })

  test('one that is no JSON is a ParseError, which keeps those before it', async () => {
    const { data, error } = await read(`${event(1)}${event(2)}data: oops\n\n${event(3)}`)
    expect(data).toEqual([1, 2])
    expect(error).toMatchObject({ name: 'ParseError', message: expect.stringMatching(/GET \/events.*type: 'text'/) })
  })

  test('the content type may have parameters and capitals', async () => {
    expect((await read(event('é'), 'Text/Event-Stream; charset=ISO-8859-1')).data).toEqual(['é'])
  })

  test("the client's parseJson reads them", async () => {
    const { data } = await read('data: 12345678901234567890\n\n', SSE, {}, { parseJson: BigInt })
    expect(data).toEqual([12345678901234567890n])
  })
})

describe('JSON lines', () => {
  test('the last is read without a newline, and blank ones are passed over', async () => {
    const { data } = await read(bytesOf('\ufeff{"a":"é"}\r\n\r\n2\n{"b":3}'), NDJSON)
    expect(data).toEqual([{ a: 'é' }, 2, { b: 3 }])
  })

  test.each(['application/jsonl', 'application/x-jsonlines', 'application/json-seq'])('%s is one', async (type) => {
    const start = type.endsWith('seq') ? '\x1e' : ''
    expect((await read(`${start}1\n${start}2\n`, type)).data).toEqual([1, 2])
  })

  test('half a line at the end is a ParseError', async () => {
    expect(await read('1\n{"a', NDJSON)).toMatchObject({ data: [1], error: { name: 'ParseError' } })
  })

  test("type: 'json' reads them under another label", async () => {
    expect((await read('1\n2\n', 'application/json', { type: 'json' })).data).toEqual([1, 2])
  })
})

describe('text', () => {
  const joined = { initial: '', reduce: (text, piece) => text + piece }

  test.each(['text/plain', 'text/html', null])('labelled %s comes in pieces that split no character', async (type) => {
    expect((await read(bytesOf(' \né😀 <b>'), type, joined)).data).toBe(' \né😀 <b>')
  })

  test('a declared charset is followed, and an unknown one is read as UTF-8', async () => {
    expect((await read(Buffer.from([0xe9]), 'text/plain; charset=iso-8859-1', joined)).data).toBe('é')
    expect((await read('é', 'text/plain; charset=unheard-of', joined)).data).toBe('é')
  })

  test('invalid bytes are a ParseError', async () => {
    expect((await read(Buffer.from([0x61, 0xff]), 'text/plain')).error.name).toBe('ParseError')
  })

  test("type: 'text' lets HTML through", async () => {
    expect((await read('<p>a', 'text/html', { ...joined, type: 'text' })).data).toBe('<p>a')
  })
})

describe('a response that is no stream', () => {
  test.each([401, 500])('a %d is an HttpError with its body', async (status) => {
    const { url } = await serve((_, response) => reply(response, { why: 'no' }, 'application/json', status))
    const { data, error } = await createClient({ baseURL: url }).run(stream('POST /chat'))
    expect(error).toMatchObject({ name: 'HttpError', status, data: { why: 'no' } })
    expect(data).toBeUndefined()
  })

  test.each([{}, { live: true }, { type: 'json' }])("the app's HTML is a ParseError, with %j", async (options) => {
    const { error } = await read(['\n', '<!doctype html><p>App'], 'text/html', options)
    expect(error).toMatchObject({ name: 'ParseError', message: expect.stringContaining('HTML page') })
  })

  test('a 204 gives the initial data', async () => {
    const { url } = await serve((_, response) => reply(response, '', null, 204))
    const run = createClient({ baseURL: url }).fetch(stream('/events', { initial: 5, reduce: () => 6 }))
    expect(await run).toMatchObject({ data: 5, error: undefined, meta: { status: 204 } })
  })
})

describe('maxBytes', () => {
  test.each([
    ['one line', SSE, 'data: ', 'x'.repeat(1000)],
    ['many data lines', SSE, '', 'data: x\n'.repeat(100)],
    ['a JSON line', NDJSON, '"', 'x'.repeat(1000)],
  ])('an event that never ends is a ParseError: %s', async (_, type, start, more) => {
    const { client, connection, requests } = await openServer({ maxBytes: 5000 }, type)
    const run = client.fetch(stream('/events', { live: true }))
    const response = await connection()
    response.write(start + more.repeat(10))
    expect((await run).error).toMatchObject({ name: 'ParseError', message: expect.stringContaining('maxBytes (5000)') })
    expect(await requests[0].closed).toBe(true)
  })

  test('it limits one event, in bytes, and not the stream or its comments', async () => {
    const body = `${event('a'.repeat(80)).repeat(20)}${':\n'.repeat(200)}${event('é'.repeat(80))}`
    const { data, error } = await read(body, SSE, { maxBytes: 100 })
    expect(data).toHaveLength(20)
    expect(error.name).toBe('ParseError')
  })
})

describe('schema and reduce', () => {
  const body = [1, 2, 'three', 4].map((value) => event(value)).join('')

  test('a schema checks each event, and reduce gets what it gives', async () => {
    const { data, error } = await read(body, SSE, { schema: z.number().transform((value) => value * 10) })
    expect(data).toEqual([10, 20])
    expect(error.name).toBe('ValidationError')
  })

  test('an async schema keeps the order', async () => {
    const schema = z.unknown().refine((value) => sleep(value === 1 ? 10 : 0).then(() => true))
    expect((await read(body, SSE, { schema })).data).toEqual([1, 2, 'three', 4])
  })

  test.each(['fetch', 'run'])('a reduce that throws fails client.%s and closes the socket', async (method) => {
    const { client, connection, requests } = await openServer()
    const reduce = (sum, value) => sum + Number(value.toFixed())
    const run = client[method](stream('/events', { initial: 0, reduce }))
    ;(await connection()).write(body)
    expect(await run).toMatchObject({ data: 3, error: { name: 'UsageError', cause: { name: 'TypeError' } } })
    expect(await requests[0].closed).toBe(true)
  })

  test('a reduce that changes its data does not change initial', async () => {
    const initial = []
    await read(body, SSE, { initial, reduce: (all, value) => (all.push(value), all) })
    expect(initial).toEqual([])
  })
})

describe('the request', () => {
  test("goes through the client's headers and middleware, and asks for events", async () => {
    const middleware = [(request, next) => (request.headers.set('x-trace', '1'), next(request))]
    const { client, connection, requests } = await openServer({
      headers: async () => ({ authorization: 'a' }),
      middleware,
    })
    const run = client.run(stream('POST /chat/:room', { query: { v: 2 } })({ params: { room: 7 }, body: { ask: 1 } }))
    ;(await connection()).end(event(1))
    expect((await run).data).toEqual([1])
    expect(requests[0]).toMatchObject({
      url: '/chat/7?v=2',
      body: '{"ask":1}',
      headers: { authorization: 'a', 'x-trace': '1', accept: expect.stringMatching(/^text\/event-stream/) },
    })
  })

  test("a stream's options do not reach fetch", async () => {
    const { fetch, calls } = stubFetch()
    const run = createClient({ fetch }).run(
      stream('/a', { live: true, maxBytes: 9, credentials: 'include', ...withInfo }),
    )
    await drain()
    run.abort()
    expect(Object.keys(calls[0].init).sort()).toEqual(['credentials', 'headers', 'method', 'signal'])
  })

  test('a response without a readable body is read whole', async () => {
    const headers = new Headers({ 'content-type': SSE })
    const bare = { ok: true, status: 200, headers, text: async () => event(1) + event(2) }
    expect((await createClient({ fetch: async () => bare }).fetch(stream('/a'))).data).toEqual([1, 2])
  })

  test.each([
    [[undefined], /needs a URL or a task/],
    [['/a', { initial: '' }], /needs a reduce/],
    [['/a', { reduce: true }], /needs a reduce/],
    [['/a', { type: 'blob' }], /'json' or 'text'/],
    [['/a', { select: () => 1 }], /does not take select/],
  ])('a mistake in the definition is refused: %j', (args, message) => {
    expect(() => stream(...args)).toThrow(message)
  })
})
