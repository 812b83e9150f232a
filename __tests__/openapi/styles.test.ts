import { dehydrate } from 'fetchwell/core'
import { openapi } from 'fetchwell/openapi'
import { network } from '../support/network'

const api = openapi()

/** The path and query that go out, or the error if nothing does. */
async function sent(route, input, options?) {
  const { client, lines } = network({}, () => null)
  const { error } = await client.fetch(api(route, options)(input))
  return error ?? lines()[0].replace('GET ', '')
}
const misuse = (words) => ({ name: 'UsageError', message: expect.stringContaining(words) })

describe('a path', () => {
  const write = (x, style) => sent('GET /a/{x}', { params: { x } }, { pathStyles: { x: style } })

  test.each([
    ['simple', false, ['a', 'a,b', 'r,1,g,2']],
    ['simple', true, ['a', 'a,b', 'r=1,g=2']],
    ['label', false, ['.a', '.a,b', '.r,1,g,2']],
    ['label', true, ['.a', '.a.b', '.r=1.g=2']],
    ['matrix', false, [';x=a', ';x=a,b', ';x=r,1,g,2']],
    ['matrix', true, [';x=a', ';x=a;x=b', ';r=1;g=2']],
  ])('in the style %s, with explode %s', async (style, explode, expected) => {
    const values = ['a', ['a', 'b'], { r: 1, none: null, g: 2 }]
    const paths = await Promise.all(values.map((value) => write(value, { style, explode })))
    expect(paths).toEqual(expected.map((segment) => `/a/${segment}`))
  })

  test('keeps a param in its segment, and writes an empty matrix as its name', async () => {
    expect(await write({ 'a/;': '?=,' }, { style: 'matrix', explode: true })).toBe('/a/;a%2F%3B=%3F%3D%2C')
    expect(await write('', { style: 'matrix' })).toBe('/a/;x')
  })

  test.each([
    ['label', ''],
    ['label', '.'],
    ['label', []],
    ['matrix', undefined],
    ['matrix', { a: { b: 1 } }],
  ])('in the style %s refuses %j', async (style, value) => {
    expect(await write(value, { style })).toMatchObject(misuse('params.x'))
  })

  test('with a style is picked by its bare operation', async () => {
    const { client } = network({}, () => 1)
    const getCar = api('GET /cars{color}', { pathStyles: { color: { style: 'matrix' } } })
    await client.fetch(getCar({ params: { color: 'red' } }))
    expect(client.entries(getCar)).toMatchObject([{ path: '/cars;color=red' }])
  })
})

describe('a query', () => {
  const write = (x, style) => sent('GET /a', { query: { x } }, { queryStyles: { x: style } })

  test.each([
    [{}, 'a/b:c?d@e,f;g=h$', 'x=a/b:c?d@e,f;g=h$'],
    [{}, 'a&b#c+d[e] é|', 'x=a%26b%23c%2Bd%5Be%5D%20%C3%A9%7C'],
    [{}, '%2B 5%', 'x=%2B%205%25'],
    [{ explode: false }, ['a/b', 'c'], 'x=a/b,c'],
    [{ style: 'deepObject' }, { to: 'a/b' }, 'x%5Bto%5D=a/b'],
  ])('with allowReserved and %j writes %j', async (style, value, expected) => {
    expect(await write(value, { ...style, allowReserved: true })).toBe(`/a?${expected}`)
  })

  test.each([
    [{ style: 'pipeDelimited' }, 'a|b'],
    [{ explode: false, allowReserved: true }, 'a,b'],
  ])('with %j refuses an item that the server would read as two', async (style, item) => {
    expect(await write([item, 'c'], style)).toMatchObject(misuse('query.x'))
  })
})

test('a header that is a list or an object has commas between its parts', async () => {
  const { client, requests } = network({}, () => null)
  await client.fetch(api('GET /a', { headers: { 'x-ids': [1, 2] } })({ headers: { 'x-color': { r: 1, g: 2 } } }))
  expect(Object.fromEntries(requests[0].headers)).toMatchObject({ 'x-ids': '1,2', 'x-color': 'r,1,g,2' })
})

test.each([
  [{ pathStyles: { id: { style: 'form' } } }, /pathStyles\.id.*"form".*matrix/],
  [{ pathStyles: { id: { allowReserved: true } } }, /allowReserved/],
  [{ queryStyles: { id: { allowReserved: 1 } } }, /true or false as allowReserved/],
])('defining an operation with %j is refused', (options, message) => {
  expect(() => api('GET /a/{id}', options)).toThrow(message)
})

test.each([[[]], [[(request, next) => next(request)]]])(
  'an operation prefers JSON, unless the app says otherwise, with the middleware %p',
  async (middleware) => {
    const { client, requests } = network({ middleware }, () => null)
    await client.fetch(api('GET /a'))
    await client.fetch(api('GET /b', { type: 'text' }))
    await client.fetch(api('GET /c', { headers: { Accept: 'text/csv' } }))
    client.configure({ headers: { accept: 'application/hal+json' } })
    await client.fetch(api('GET /d'))
    expect(requests.map(({ headers }) => headers.get('accept'))).toEqual([
      'application/json, */*;q=0.8',
      null,
      'text/csv',
      'application/hal+json',
    ])
  },
)

test('the key of an operation holds neither its Accept nor the spelling of its delimiter', async () => {
  const { client } = network({}, () => 1)
  await client.fetch(api('GET /a', { queryStyles: { x: { style: 'pipeDelimited' } } })({ query: { x: [1, 2] } }))
  expect(JSON.stringify(dehydrate(client))).toContain('"GET /a?x=1%7C2"')
  expect(client.getData('/a?x=1|2')).toBe(1)
})
