/** @jest-environment node */
import fc from 'fast-check'
import { createClient } from 'fetchwell/core'
import { network } from '../support/network'
import { reply, serve } from '../support/server'

const echo = () => serve((request, response) => reply(response, { url: request.url }))

async function sent(url, options?, base = '', config = {}) {
  const server = await echo()
  const client = createClient({ baseURL: server.url + base, ...config })
  return (await client.request<{ url: string }>(url, options)).url
}

test.each([
  ['/api', '/todos', '/api/todos'],
  ['/api/', '/todos', '/api/todos'],
  ['/api', 'todos', '/api/todos'],
  ['/api/', 'todos/', '/api/todos/'],
  ['', '/todos#top', '/todos'],
  ['', '/todos?a=1#top?b', '/todos?a=1'],
  ['', '/jobs/1:cancel', '/jobs/1:cancel'],
  ['/v1', 'jobs:batch', '/v1/jobs:batch'],
  ['/v1', '?a=1', '/v1?a=1'],
])('baseURL %j and %j are joined as %j', async (base, url, expected) => {
  expect(await sent(url, {}, base)).toBe(expected)
})

test('an absolute URL keeps its port and ignores baseURL', async () => {
  const server = await echo()
  const client = createClient({ baseURL: `${server.url}/other` })
  expect(await client.request(`${server.url}/jobs/:id:cancel`, { params: { id: 3 } })).toEqual({
    url: '/jobs/3:cancel',
  })
})

test('a param stays one segment', async () => {
  expect(await sent('/files/:name/meta', { params: { name: 'a/b?c#d%e ü' } })).toBe(
    '/files/a%2Fb%3Fc%23d%25e%20%C3%BC/meta',
  )
  expect(await sent('/:a/:b', { params: { a: 0, b: false } })).toBe('/0/false')
})

test.each([undefined, null, '', '.', '..', NaN, {}])(
  'the param %p is a UsageError, and nothing is sent',
  async (id) => {
    const { client, requests } = network()
    await expect(client.request('/todos/:id', { params: { id } })).rejects.toMatchObject({
      name: 'UsageError',
      message: expect.stringContaining('GET /todos/:id needs params.id'),
    })
    expect(requests).toEqual([])
  },
)

test.each([
  [{ tag: ['a', 'b'] }, 'tag=a&tag=b'],
  [{ filter: { age: { gt: 3 }, in: [1, 2] } }, 'filter[age][gt]=3&filter[in]=1&filter[in]=2'],
  [{ or: [{ a: 1 }, { a: 2 }] }, 'or[0][a]=1&or[1][a]=2'],
  [{ at: new Date(0) }, 'at=1970-01-01T00:00:00.000Z'],
  [{ a: undefined, b: null, c: '', d: 0, e: false }, 'c=&d=0&e=false'],
  [{ ids: new Set([1, 2]), big: 10n, map: new Map([['k', 'v']]) }, 'ids=1&ids=2&big=10&map[k]=v'],
  [new URLSearchParams('a=1&a=2'), 'a=1&a=2'],
])('the query %p is sent as %s', async (query, expected) => {
  expect(decodeURIComponent(await sent('/x', { query }))).toBe(`/x?${expected}`)
})

test('a query joins the one in the URL, which stays as written, and wins on the same name', async () => {
  expect(await sent('/x?flag&sig=a%2fb&page=1&page=9&gone=1', { query: { page: 2, gone: null } })).toBe(
    '/x?flag&sig=a%2fb&page=2',
  )
})

test('serializeQuery replaces the built-in way', async () => {
  const serializeQuery = ({ ids }) => `ids=${ids.join(',')}`
  expect(await sent('/x', { query: { ids: [1, 2] } }, '', { serializeQuery })).toBe('/x?ids=1,2')
})

const cyclic: Record<string, unknown> = {}
cyclic.a = cyclic.b = cyclic

test.each([
  ['a cyclic query', '/x', { query: cyclic }, /GET \/x cannot be sent.*cyclic/],
  ['an invalid date', '/x', { query: { at: new Date(NaN) } }, /Invalid time/],
  ['a function in a query', '/x', { query: { a() {} } }, /Function cannot go in a query/],
  ['a query that is a string', '/x', { query: 'a=1' }, /query must be an object/],
  ['a cyclic body', 'POST /x', { body: cyclic }, /POST \/x cannot be sent.*circular/],
  ['a body on a GET', '/x', { body: {} }, /GET takes no body/],
  ['an unknown type', '/x', { type: 'xml' }, /"xml" is not a response type/],
  ['a malformed URL', 'http://[bad/x', {}, /not a valid URL/],
  ['no URL', undefined, {}, /needs a URL/],
])('%s is a UsageError that says so', async (_, url, options, message) => {
  const { client, requests } = network({ retry: 2 })
  await expect(client.request(url, options as object)).rejects.toMatchObject({
    name: 'UsageError',
    message: expect.stringMatching(message),
  })
  expect(requests).toEqual([])
})

test('a relative URL with no page and no baseURL says what to set', async () => {
  await expect(createClient().request('/todos')).rejects.toMatchObject({
    name: 'UsageError',
    message: expect.stringContaining('baseURL'),
  })
})

test('any param and any query value reach the server unchanged', async () => {
  const { client } = network({}, ({ url }) => url)
  const text = fc.string({ unit: 'grapheme' })
  const segment = text.filter((value) => !/^\.{0,2}$/.test(value))
  await fc.assert(
    fc.asyncProperty(segment, fc.dictionary(text, text), async (id, query) => {
      const url = new URL(await client.request<string>('/a/:id/b', { params: { id }, query }))
      expect(url.pathname.split('/').map(decodeURIComponent)).toEqual(['', 'a', id, 'b'])
      expect([...url.searchParams]).toEqual(Object.entries(query))
    }),
    { seed: 1, numRuns: 300 },
  )
})
