import { deferred } from '../support/network'
import { reply, serve, until } from '../support/server'
import { runBlock } from './blocks'

const REFRESH = '/auth/refresh'
const refuse = (response, status = 401) => reply(response, {}, 'application/json', status)

/** The documented module, logged in with a token that the server no longer accepts. */
async function expiredSession({
  refresh = (response) => reply(response, { token: 'new' }),
  hold = (_url) => undefined,
} = {}) {
  const server = await serve(async ({ url, headers, body }, response) => {
    await hold(url)
    if (url === REFRESH) refresh(response)
    else if (headers.authorization === 'Bearer new') reply(response, { url, body })
    else refuse(response)
  })
  const { client, logIn, logOut } = runBlock('docs/auth.md', 'Refreshing a token')
  client.configure({ baseURL: server.url, retry: 0 })
  logIn('old')
  const tokensSentTo = (path) =>
    server.requests.filter(({ url }) => url === path).map(({ headers }) => headers.authorization)
  return { client, logIn, logOut, server, tokensSentTo }
}

test('ten requests that get a 401 together refresh the token once', async () => {
  const { client, server, tokensSentTo } = await expiredSession({
    hold: (url) => url === REFRESH && until(() => server.requests.length > 10),
  })
  const urls = Array.from({ length: 10 }, (_, id) => `/todos/${id}`)

  const results = await Promise.all(urls.map((url) => client.fetch(url).unwrap()))

  expect(results.map(({ url }) => url)).toEqual(urls)
  expect(tokensSentTo(REFRESH)).toHaveLength(1)
  for (const url of urls) expect(tokensSentTo(url)).toEqual(['Bearer old', 'Bearer new'])
})

test('a 401 that arrives after the refresh is resent with its body, and causes no second refresh', async () => {
  const gate = deferred()
  const { client, tokensSentTo } = await expiredSession({ hold: (url) => url === '/slow' && gate.promise })
  const slow = client.run('/slow', { body: { title: 'a' } })
  await client.fetch('/fast').unwrap()
  gate.resolve()

  expect((await slow).data).toEqual({ url: '/slow', body: '{"title":"a"}' })
  expect(tokensSentTo(REFRESH)).toHaveLength(1)
})

test('a new token that is refused too ends in the 401', async () => {
  const { client, tokensSentTo } = await expiredSession({ refresh: (response) => reply(response, { token: 'bad' }) })

  expect((await client.fetch('/todos')).error.status).toBe(401)
  expect(tokensSentTo('/todos')).toEqual(['Bearer old', 'Bearer bad'])
})

test('a refused refresh logs out and empties the cache', async () => {
  const { client, tokensSentTo } = await expiredSession({ refresh: refuse })
  client.setData('/me', { name: 'Sam' })

  expect((await client.fetch('/todos')).aborted).toBe(true)
  expect(client.getData('/me')).toBeUndefined()
  await client.fetch('/todos')
  expect(tokensSentTo('/todos')).toEqual(['Bearer old', undefined])
  expect(tokensSentTo(REFRESH)).toHaveLength(1)
})

test('a refresh that fails for another reason keeps the session, and is tried again later', async () => {
  const refresh = jest.fn((response) => reply(response, { token: 'new' }))
  refresh.mockImplementationOnce((response) => refuse(response, 503))
  const { client } = await expiredSession({ refresh })

  expect((await client.fetch('/todos')).error.status).toBe(503)
  expect((await client.fetch('/todos')).data.url).toBe('/todos')
})

test("a refresh that outlives its session neither resends an update nor replaces the next user's token", async () => {
  const gate = deferred()
  const { client, logIn, logOut, tokensSentTo } = await expiredSession({
    hold: (url) => url === REFRESH && gate.promise,
  })
  const update = client.run('POST /todos')
  await until(() => tokensSentTo(REFRESH).length)
  logOut()
  logIn('other')
  gate.resolve()

  expect((await update).error.status).toBe(401)
  expect(tokensSentTo('/todos')).toEqual(['Bearer old'])
  await client.fetch('/me')
  expect(tokensSentTo('/me')[0]).toBe('Bearer other')
})
