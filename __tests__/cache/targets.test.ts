import { endpoint, watch } from 'fetchwell/core'
import { takeLogs } from '../support/logs'
import { drain, network } from '../support/network'

const listComments = endpoint('/comments')

async function watching(urls) {
  const net = network({}, () => [])
  const stops = urls.map((url) => watch(net.client, url, () => {}))
  await drain()
  const reloaded = async () => {
    await drain()
    stops.forEach((stop) => stop())
    return net.lines().slice(urls.length + 1)
  }
  return { client: net.client, reloaded }
}

test("a param in a target's query is filled in, whatever it holds", async () => {
  const { client, reloaded } = await watching(['/comments?post=1', '/comments?post=a%26b+c', '/comments?post=%3Aid'])
  await client.run('POST /posts/:post', { params: { post: 'a&b c' }, invalidates: '/comments?post=:post' })
  expect(await reloaded()).toEqual(['GET /comments?post=a%26b+c'])
})

test('a param whose value looks like a placeholder is only itself', async () => {
  const { client, reloaded } = await watching(['/comments?post=1', '/comments?post=%3Aid'])
  await client.run('POST /posts/:post', { params: { post: ':id' }, invalidates: '/comments?post=:post' })
  expect(await reloaded()).toEqual(['GET /comments?post=%3Aid'])
})

test('without that param it stands for any value, as it does in a path', async () => {
  const { client, reloaded } = await watching(['/comments?post=1', '/comments?post=2', '/comments?user=1'])
  await client.run('POST /posts', { invalidates: '/comments?post=:post' })
  expect(await reloaded()).toEqual(['GET /comments?post=1', 'GET /comments?post=2'])
})

test('an optimistic patch fills it in too', async () => {
  const { client } = network()
  for (const post of [1, 2]) client.setData(`/comments?post=${post}`, [])
  const optimistic = (patch) => patch('/comments?post=:post', () => ['new'])
  client.run('POST /posts/:post', { params: { post: 2 }, optimistic })
  expect(client.entries().map(({ data }) => data)).toEqual([[], ['new']])
})

describe('in development, a function that is given as a target', () => {
  test.each([
    ['reads the params', ({ params }) => listComments({ query: { post: params?.post } })],
    ['reads the body', ({ body }) => !!body],
    ['gives a call', () => listComments()],
    ['gives an endpoint', () => listComments],
    ['gives a path', () => '/comments'],
    ['gives several targets', () => ['GET /comments', listComments]],
  ])('warns once, and points to onSettled, if it %s', async (_, invalidates) => {
    const { client, reloaded } = await watching(['/comments', '/users'])
    await client.run('POST /comments', { invalidates })
    await reloaded()
    expect(takeLogs()).toEqual([expect.stringContaining('onSettled')])
  })

  test.each([
    ['a match', ({ path }) => path.match(/^\/comments/)],
    ['a value of the query', ({ query }) => query.post],
  ])('is let be if it gives %s', async (_, invalidates) => {
    const { client, reloaded } = await watching(['/comments?post=1', '/users'])
    await client.run('POST /comments', { invalidates })
    expect([await reloaded(), takeLogs()]).toEqual([['GET /comments?post=1'], []])
  })
})
