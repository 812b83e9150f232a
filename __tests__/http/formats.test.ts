/** @jest-environment node */
import { createClient, dehydrate } from 'fetchwell/core'
import { runBlock } from '../docs/blocks'
import { takeLogs } from '../support/logs'
import { network } from '../support/network'
import { reply, serve } from '../support/server'

function answering(body, type, config = {}, status = 200) {
  return network(config, () => new Response(body, { status, headers: { 'content-type': type } })).client
}
const read = (body, type) => answering(body, type).request('/data')

describe('content types', () => {
  test.each(['x-ndjson', 'ndjson', 'jsonl', 'x-jsonlines', 'fhir+ndjson', 'x-ndjson; charset=utf-8'])(
    'application/%s is an array, however many lines it has',
    async (type) => {
      expect(await read('{"a":1}', `application/${type}`)).toEqual([{ a: 1 }])
      expect(await read('{"a":1}\r\n\n[2]\n', `application/${type}`)).toEqual([{ a: 1 }, [2]])
      await expect(read('{"a":1}\n{"a"', `application/${type}`)).rejects.toHaveProperty('name', 'ParseError')
    },
  )

  test.each(['json-seq', 'geo+json-seq'])('application/%s is an array, and a value may span lines', async (type) => {
    expect(await read('\x1e{\n"a":1}\n\x1e2\n', `application/${type}`)).toEqual([{ a: 1 }, 2])
  })

  test.each(['csv', 'tab-separated-values', 'markdown', 'yaml', 'event-stream'])(
    'text/%s is text, even where it could pass for JSON',
    async (type) => {
      for (const body of ['42', '"name"', '[1]', '{"cut']) expect(await read(body, `text/${type}`)).toBe(body)
    },
  )

  test.each([
    'application/postscript',
    'application/vnd.ms-playready.description',
    'application/ubjson',
    'application/vnd.example.json+gzip',
    'application/pdf; name="octet-stream.json"',
    'multipart/related; type="application/json"',
  ])('%s is a blob, whatever words are in its name', async (type) => {
    expect(await read('{"a":1}', type)).toBeInstanceOf(Blob)
  })

  test.each([
    'text/json',
    'text/xml',
    'text/javascript',
    'application/x-amz-json-1.1',
    'application/json, application/json',
    'binary/octet-stream',
    'application/json; charset=utf8mb4',
    'application/json; charset=binary',
  ])('JSON labelled %s is data', async (type) => {
    expect(await read('{"a":"é"}', type)).toEqual({ a: 'é' })
  })
})

describe.each([[[]], [[(request, next) => next(request)]]])('with the middleware %p', (middleware) => {
  test("type: 'json' asks for JSON, unless the app has an Accept of its own", async () => {
    const server = await serve((_, response) => reply(response, {}))
    const client = createClient({ baseURL: server.url, middleware })
    await client.request('/a', { type: 'json' })
    await client.request('/a')
    await client.request('/a', { type: 'json', headers: { Accept: 'call/json' } })
    client.configure({ headers: async () => ({ accept: 'client/json' }) })
    await client.request('/a', { type: 'json' })
    const accepted = server.requests.map(({ headers }) => headers.accept)
    expect(accepted).toEqual(['application/json', '*/*', 'call/json', 'client/json'])
  })
})

describe('integers past 2^53', () => {
  const BODY = '{"id":1234567890123456789}'
  const id = 1234567890123456789n
  const parseJson = (text) => ({ id: BigInt(/\d+/.exec(text)[0]) })

  test('parseJson reads every kind of JSON response', async () => {
    for (const type of ['application/json', 'text/plain', 'application/octet-stream']) {
      expect(await answering(BODY, type, { parseJson }).request('/a')).toEqual({ id })
    }
    expect(await answering(BODY, 'application/x-ndjson', { parseJson }).request('/a')).toEqual([{ id }])
    expect((await answering(BODY, 'application/json', { parseJson }, 409).fetch('/a')).error.data).toEqual({ id })
    expect((await answering('{}', 'application/json', { parseJson }).fetch('/a')).error.name).toBe('ParseError')
  })

  test('the documented parseJson keeps them as strings', async () => {
    const { client } = runBlock('docs/http.md', 'Large integers')
    const fetch = async () => new Response(`[${BODY}, "a\\" 1234567890123456789", 0.12345678901234567, -7]`)
    client.configure({ baseURL: 'http://localhost', fetch })
    expect(await client.request('/a')).toEqual([{ id: String(id) }, `a" ${id}`, 0.12345678901234566, -7])
  })

  test('data that holds a bigint is not dehydrated', async () => {
    const client = answering(BODY, 'application/json', { parseJson })
    await client.fetch('/big').unwrap()
    client.setData('/small', 1)
    expect(JSON.stringify(dehydrate(client)).match(/big|small/g)).toEqual(['small'])
  })

  test('stringifyJson writes the body, and neither function reaches fetch', async () => {
    const { client, requests } = network({ parseJson, stringifyJson: (value: { id }) => `{"id":${value.id}}` }, () => 1)
    await client.run('POST /a', { body: { id } }).unwrap()
    expect([requests[0].init.body, requests[0].headers.get('content-type')]).toEqual([BODY, 'application/json'])
    expect(Object.keys(requests[0].init).sort()).toEqual(['body', 'headers', 'method', 'signal'])
  })

  test('a development warning is given once when digits are lost, and not for strings or fractions', async () => {
    const harmless = '["\\"1234567890123456789", 0.12345678901234567891, 9007199254740991, 1234567890123456789e-9]'
    await read(harmless, 'application/json')
    expect(takeLogs()).toEqual([])
    const client = answering(BODY, 'application/json')
    await client.request('/a')
    await client.request('/b')
    expect(takeLogs()).toEqual([expect.stringMatching(/GET \/a.*parseJson/)])
  })
})
