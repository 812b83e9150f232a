import fc from 'fast-check'
import { createClient, UsageError } from 'fetchwell/core'
import { openapi } from 'fetchwell/openapi'
import { network } from '../support/network'
import { reply, serve } from '../support/server'

const api = openapi()

/** The path and query that go out, or the error if nothing does. */
async function sent(route, input, options?) {
  const { client, lines } = network({}, () => null)
  const { error } = await client.fetch(api(route, options)(input))
  expect(lines()).toHaveLength(error ? 0 : 1)
  return error ?? lines()[0].replace('GET ', '')
}

describe('paths', () => {
  test.each([
    ['/pet/{petId}', { petId: 7 }, '/pet/7'],
    ['/compare/{base}...{head}', { base: 'main', head: 'fix/a b' }, '/compare/main...fix%2Fa%20b'],
    ['/files/{file-name}.{ext}', { 'file-name': 'a', ext: 'txt' }, '/files/a.txt'],
    ['/{id}/copy/{id}', { id: 0 }, '/0/copy/0'],
    ['/items:search', undefined, '/items:search'],
    ['/items/{id}:archive', { id: 1, archive: 'no' }, '/items/1:archive'],
    ['/items/:id', { id: 1 }, '/items/:id'],
    ['/{one}/{two}', { one: '{two}', two: ':one$&' }, '/%7Btwo%7D/%3Aone%24%26'],
    ['/größe/{id}', { id: 'é' }, '/gr%C3%B6%C3%9Fe/%C3%A9'],
    ['/days/{day}', { day: new Date(0) }, '/days/1970-01-01T00%3A00%3A00.000Z'],
    ['/users/{ids}', { ids: [1, 'a,b'] }, '/users/1,a%2Cb'],
  ])('%s with %j', async (path, params, expected) => {
    expect(await sent(`GET ${path}`, { params })).toBe(expected)
  })

  test.each([undefined, null, '', '.', '..', NaN, {}, [], ['..'], [1, null]].map((value) => [value]))(
    'a param of %j is a UsageError that names it',
    async (id) => {
      expect(await sent('GET /a/{id}/b', { params: { id } })).toMatchObject({
        name: 'UsageError',
        message: expect.stringContaining('params.id'),
      })
    },
  )

  test('params that share a segment never leave it', async () => {
    const piece = fc.string({ unit: fc.constantFrom('.', '/', '\\', '%2e', '?', '#', '\t', 'a'), maxLength: 3 })
    const route = fc.constantFrom('{one}{two}', '{one}.{two}', '.{one}', '{one}')
    const staysPut = fc.asyncProperty(route, piece, piece, async (segment, one, two) => {
      const path = await sent(`GET /start/${segment}/end`, { params: { one, two } })
      if (path instanceof UsageError) return expect([one, two].some((text) => /^\.{0,2}$/.test(text))).toBe(true)
      expect(path.split('/').map(decodeURIComponent)).toEqual([
        '',
        'start',
        segment.replace('{one}', one).replace('{two}', two),
        'end',
      ])
    })
    await fc.assert(staysPut, { seed: 12, numRuns: 200, examples: [['{one}{two}', '.', '.']] })
  })
})

describe('queries', () => {
  const list = ['a', 'b,c']
  const object = { r: 1, g: 2 }

  test.each([
    [undefined, list, 'x=a&x=b%2Cc'],
    [undefined, object, 'r=1&g=2'],
    [undefined, { ids: [1, 2], at: { from: 3 } }, 'ids=1&ids=2&at%5Bfrom%5D=3'],
    [undefined, new Date(0), 'x=1970-01-01T00%3A00%3A00.000Z'],
    [{ explode: false }, list, 'x=a,b%2Cc'],
    [{ explode: false }, object, 'x=r,1,g,2'],
    [{ explode: false }, new Set([1, null, 2n]), 'x=1,2'],
    [{ explode: false }, 'a b', 'x=a+b'],
    [{ style: 'pipeDelimited', explode: false }, list, 'x=a%7Cb%2Cc'],
    [{ style: 'pipeDelimited' }, object, 'x=r%7C1%7Cg%7C2'],
    [{ style: 'pipeDelimited', explode: true }, list, 'x=a&x=b%2Cc'],
    [{ style: 'spaceDelimited' }, list, 'x=a%20b%2Cc'],
    [{ style: 'deepObject' }, object, 'x%5Br%5D=1&x%5Bg%5D=2'],
    [{ style: 'deepObject' }, { by: [{ id: 1 }] }, 'x%5Bby%5D%5B0%5D%5Bid%5D=1'],
  ])('style %j, case %#', async (style, x, expected) => {
    expect(await sent('GET /a', { query: { x } }, { queryStyles: { x: style } })).toBe(`/a?${expected}`)
  })

  test('what is null, undefined or an empty list is left out, and other falsy values are kept', async () => {
    const query = { a: null, b: undefined, c: [], d: '', e: 0, constructor: false }
    expect(await sent('GET /a', { query }, { queryStyles: { c: { explode: false } } })).toBe(
      '/a?d=&e=0&constructor=false',
    )
  })

  test("the document's style wins over the client's serializeQuery, and applies to defaults", async () => {
    const { client, lines } = network({ serializeQuery: () => 'other' }, () => null)
    await client.fetch(
      api('GET /a', { query: { x: [1, 2] }, queryStyles: { x: { explode: false } } })({ query: { y: 3 } }),
    )
    expect(lines()).toEqual(['GET /a?x=1,2&y=3'])
  })

  test('a nested value that a delimiter cannot hold is a UsageError', async () => {
    const error = await sent('GET /a', { query: { x: [object] } }, { queryStyles: { x: { explode: false } } })
    expect(error).toMatchObject({ name: 'UsageError', message: expect.stringContaining('query.x') })
  })
})

test.each([
  ['GET /a', { queryStyles: { tags: { style: 'pipes' } } }, /queryStyles\.tags.*"pipes"/],
  ['GET /a', { queryStyles: { tags: { style: 'toString' } } }, /"toString"/],
  ['GET /a', { queryStyles: { tags: 'pipeDelimited' } }, /queryStyles\.tags.*\{ style, explode \}/],
  ['GET /a', { queryStyles: { tags: { explode: 'false' } } }, /explode/],
  ['GET /a', { queryStyles: { tags: { exploded: false } } }, /exploded/],
  ['GET /a', { queryStyles: 'form' }, /queryStyles/],
  ['GET /a', { select: 1 }, /select/],
  ['GET /a', 'options', /options/],
  ['/a', undefined, /a method and a path/],
  [undefined, undefined, /a method and a path/],
])('defining %s with %j is a UsageError', (route, options, message) => {
  expect(() => api(route, options)).toThrow(UsageError)
  expect(() => api(route, options)).toThrow(message)
})

test('over HTTP, a form is multipart, a 204 is null and an error has its body', async () => {
  const server = await serve(({ url }, response) =>
    url === '/pet/1/photo'
      ? reply(response, '', null, 204)
      : reply(response, { reason: 'No such pet' }, undefined, 404),
  )
  const client = createClient({ baseURL: server.url })
  const upload = api('POST /pet/{petId}/photo')
  const body = new FormData()
  body.set('caption', 'Asleep')

  expect(await client.run(upload({ params: { petId: 1 }, headers: { 'X-Version': 2 }, body }))).toMatchObject({
    data: null,
    error: undefined,
  })
  expect(server.requests[0]).toMatchObject({
    headers: { 'content-type': expect.stringMatching(/^multipart\/form-data; boundary=/), 'x-version': '2' },
    body: expect.stringContaining('Asleep'),
  })
  const { error } = await client.run(upload({ params: { petId: 2 } }))
  expect(error).toMatchObject({ status: 404, data: { reason: 'No such pet' } })
})
