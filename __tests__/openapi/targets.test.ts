import { dehydrate, endpoint, hydrate, infinite } from 'fetchwell/core'
import { openapi } from 'fetchwell/openapi'
import { network } from '../support/network'

const api = openapi()
const getPet = api('GET /pet/{petId}', { staleTime: Infinity })
const findPets = api('GET /pet/findByTags', { queryStyles: { tags: { style: 'pipeDelimited' } } })
const compare = api('GET /refs/{base}...{head}')
const getRef = api('GET /refs/{name}')
const literal = api('GET /refs/:all')

const picked = (client, target) =>
  client
    .entries(target)
    .map(({ path }) => path)
    .sort()

async function loaded() {
  const net = network({}, ({ line }) => line)
  const calls = [
    getPet({ params: { petId: 1 } }),
    getPet({ params: { petId: 2 } }),
    findPets,
    compare({ params: { base: 'a', head: 'b' } }),
    getRef({ params: { name: 'a' } }),
    literal,
  ]
  for (const call of calls) await net.client.fetch(call).unwrap()
  return net
}

test('an operation and its plain URL are one entry', async () => {
  const { client } = await loaded()
  expect(client.getData('/pet/1')).toBe('GET /pet/1')
  expect(client.getData('/refs/a...b')).toBe('GET /refs/a...b')
})

test.each([
  ['loaded', (client) => client],
  [
    'hydrated',
    (server) => {
      const { client } = network()
      hydrate(client, JSON.parse(JSON.stringify(dehydrate(server))))
      return client
    },
  ],
])('a bare operation picks its own %s entries, and no others', async (_, move) => {
  const client = move((await loaded()).client)
  expect(picked(client, getPet)).toEqual(['/pet/1', '/pet/2'])
  expect(picked(client, getPet({ params: { petId: 2 } }))).toEqual(['/pet/2'])
  expect(picked(client, findPets)).toEqual(['/pet/findByTags'])
  expect(picked(client, compare)).toEqual(['/refs/a...b'])
  expect(picked(client, getRef)).toEqual(['/refs/a'])
  expect(picked(client, literal)).toEqual(['/refs/:all'])
  expect(picked(client, endpoint('/pet/:id'))).toEqual(['/pet/1', '/pet/2'])
})

test('a bare operation picks what a plain URL loaded, if the path fits', async () => {
  const { client } = network({}, () => 1)
  for (const url of ['/pet/1', '/pet/1/photo', '/refs/a...b']) await client.fetch(url)
  expect(picked(client, getPet)).toEqual(['/pet/1'])
  expect(picked(client, compare)).toEqual(['/refs/a...b'])
  expect(picked(client, literal)).toEqual([])
})

test('every page of a list is written in the style of its operation', async () => {
  const { client, lines } = network({}, () => [])
  const list = infinite(findPets, { getNext: (_, { pages }) => ({ query: { page: pages.length + 1 } }) })
  await client.fetch(list({ query: { tags: ['a', 'b'] } }), { pages: 2 }).unwrap()
  expect(lines()).toEqual(['GET /pet/findByTags?tags=a%7Cb', 'GET /pet/findByTags?tags=a%7Cb&page=2'])
})

test('an update fills the :name of a target from its {name} params', async () => {
  const { client } = await loaded()
  await client.run(api('DELETE /pet/{petId}', { invalidates: '/pet/:petId' })({ params: { petId: 2 } }))
  expect(client.entries(getPet).map(({ isStale }) => isStale)).toEqual([false, true])
})
