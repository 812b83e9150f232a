import fc from 'fast-check'
import { createClient, createTask, dehydrate } from 'fetchwell/core'
import { isDeepStrictEqual } from 'node:util'

const task = createTask('echo', (arg: unknown) => arg)

function isOneEntry(one, other) {
  const client = createClient()
  client.setData(one, 'set' as never)
  return client.getData(other) === 'set'
}
const post = (body) => ({ source: 'POST /s', body })
const form = (Kind, ...pairs) => pairs.reduce((all, [name, value]) => (all.append(name, value), all), new Kind())
const blob = new Blob(['a'])

test.each([
  ['/todos/7', { source: '/todos/:id', params: { id: 7 } }],
  ['/users/é', { source: '/users/:id', params: { id: 'é' } }],
  ['/t?a=1&b=2', { source: 'get /t', query: { b: 2, a: 1, c: undefined } }],
  ['/t?a=x%20y#top', { source: '/t', query: new URLSearchParams({ a: 'x y' }) }],
  ['/t', { source: '/t', query: {}, headers: {}, retry: 1 }],
  [
    { source: '/t', headers: { A: '1', b: '2' } },
    { source: '/t', headers: new Headers({ b: '2', a: '1' }) },
  ],
  [post({ a: 1, b: { c: 2, d: 3 } }), post({ b: { d: 3, c: 2 }, a: 1 })],
  [post(form(FormData, ['a', '1'], ['b', '2'])), post(form(FormData, ['b', '2'], ['a', '1']))],
  [post(blob), post(blob)],
  [
    task([new Date(5), 1n, new Set([1, 2]), new Map([[{}, 1]])]),
    task([new Date(5), 1n, new Set([2, 1]), new Map([[{}, 1]])]),
  ],
  [task(new URL('http://a.test')), task(new URL('http://a.test'))],
  [task(undefined), task],
])('the same request is one entry (%#)', (one, other) => {
  expect(isOneEntry(one, other)).toBe(true)
})

test.each([
  ['/t', 'POST /t'],
  ['/t?a=1&a=2', '/t?a=2&a=1'],
  ['/t', { source: '/t', type: 'text' }],
  [
    { source: '/t', headers: { a: '1' } },
    { source: '/t', headers: { a: '2' } },
  ],
  [post({ a: 1 }), post({ a: '1' })],
  [post('{}'), post({})],
  [post(new Blob(['a'])), post(new Blob(['a']))],
  [post(form(URLSearchParams, ['a', '1'])), post(form(FormData, ['a', '1']))],
  [task(new Set([1])), task(new Set([2]))],
  [task(new Set([1])), task([1])],
  [task(1), task('1')],
  [task(1), task(1n)],
  [task(null), task(undefined)],
  [task([undefined]), task([])],
  [task(new Date(0)), task(new Date(0).toISOString())],
  [task(() => 1), task(() => 1)],
  [task(new (class {})()), task({})],
])('different requests are separate entries (%#)', (one, other) => {
  expect(isOneEntry(one, other)).toBe(false)
})

test('keys are equal exactly when the values are', () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom(0, 1, '1', '', 'a,b', '"', '[1]', null, 'null', true),
      fc.array(tie('value'), { maxLength: 2 }),
      fc.dictionary(fc.constantFrom('a', 'b', 'a":1,"b'), tie('value'), { maxKeys: 2, noNullPrototype: true }),
    ),
  }))
  const seen = new Set()
  fc.assert(
    fc.property(value, value, (one, other) => {
      const isEqual = isDeepStrictEqual(one, other)
      seen.add(isEqual)
      expect(isOneEntry(task(one), task(other))).toBe(isEqual)
      expect(isOneEntry(post([one]), post([other]))).toBe(isEqual)
    }),
    { seed: 2, numRuns: 1500 },
  )
  expect(seen.size).toBe(2)
})

test('bodies that differ a little never share a digest', () => {
  const client = createClient({ maxEntries: Infinity })
  for (let n = 0; n < 30_000; n++) client.setData(post({ page: n }), n)
  expect(dehydrate(client).entries).toHaveLength(30_000)
})

test('100 levels are a key, and more or a cycle are a UsageError', async () => {
  const nest = (levels) => Array.from({ length: levels }).reduce((inner) => ({ inner }), 1)
  const cycle = new Set()
  cycle.add(cycle)
  expect(isOneEntry(task(nest(100)), task(nest(100)))).toBe(true)
  for (const source of [task(nest(101)), task(nest(100_000)), task(cycle)]) {
    expect((await createClient().fetch(source)).error).toMatchObject({
      name: 'UsageError',
      message: expect.stringMatching(/echo.*100 levels/),
    })
  }
  expect((await createClient().fetch('POST /s', { body: nest(101) })).error.message).toMatch(/POST \/s.*100 levels/)
})

test('an entry that is keyed by identity is never stored, and no key holds a body or a header', () => {
  const client = createClient()
  client.setData(post(blob), 1)
  client.setData(task({ callback() {} }), 1)
  client.setData({ source: 'POST /login', body: { password: 'hunter2' }, headers: { auth: 'sesame' } }, 1)
  expect(dehydrate(client).entries.map(({ key }) => key)).toEqual([
    expect.stringMatching(/^POST \/login #[0-9a-f]{24}$/),
  ])
})
