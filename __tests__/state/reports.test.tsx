// Situations in routed apps that users of other libraries have reported as bugs.
import { render, screen } from '@testing-library/react'
import { dehydrate, endpoint, FetchProvider, Hydrate, infinite, useFetch, useRequests, useUpdate } from 'fetchwell'
import { useSuspenseFetch, useSuspenseInfiniteFetch } from 'fetchwell'
import { Suspense } from 'react'
import { takeLogs } from '../support/logs'
import { deferred, fakeTime, json, network } from '../support/network'
import { Boundary, mount, pass, show, step, testFrom } from '../support/react'

const getMe = endpoint('/me')
const Me = () => <p>{useFetch(getMe).data ?? 'loading'}</p>
const SuspendedMe = () => <p>{useSuspenseFetch(getMe).data}</p>

async function open(client, ui) {
  const page = (inner) => (
    <Boundary>
      <Suspense fallback="…">{inner}</Suspense>
    </Boundary>
  )
  let view
  await step(() => (view = show(client, page(ui), { strict: true })))
  return { text: view.text, goTo: (next) => step(() => view.update(page(next))) }
}

beforeEach(fakeTime)

// https://github.com/TanStack/router/issues/5063
test("a load that a loader did not await survives its page's StrictMode mount, and its leaving", async () => {
  const { client, requests } = network()
  const run = client.fetch(getMe)
  const view = await open(client, <Me />)
  await view.goTo(null)
  expect(requests.map(({ aborted }) => aborted)).toEqual([false])
  await step(() => requests[0].answer('one'))
  expect(await run.unwrap()).toBe('one')
})

// https://github.com/oxidecomputer/console/issues/1703
testFrom(18)("a page whose parent's loader ran long ago loads what has been collected since", async () => {
  const { client, lines } = network({}, () => 'one')
  await client.fetch(getMe, { allowStale: true })
  await pass(600_000)
  const view = await open(client, <SuspendedMe />)
  expect([view.text(), lines()]).toEqual(['one', ['GET /me', 'GET /me']])
})

// https://github.com/vercel/swr/issues/2740
testFrom(18)('a route that failed works on the next visit, however soon that is', async () => {
  const { client, requests } = network({}, () => (requests.length === 1 ? json({}, 500) : 'one'))
  const view = await open(client, <SuspendedMe />)
  expect(view.text()).toBe('HttpError')
  takeLogs()
  let run
  await step(() => (run = client.fetch(getMe, { allowStale: true })))
  expect(await run.unwrap()).toBe('one')
  expect([(await open(client, <SuspendedMe />)).text(), requests.length]).toEqual(['one', 2])
})

// https://github.com/TanStack/query/issues/334
testFrom(18)('a loading bar shows a load that a render began, and React does not warn', async () => {
  const { client, requests } = network()
  const Bar = () => <>{useRequests({ select: (all) => all.length })} </>
  const app = (page) => (
    <>
      <Bar />
      <Suspense fallback="…">{page}</Suspense>
    </>
  )
  const view = await open(client, app(null))
  await view.goTo(app(<SuspendedMe />))
  expect(view.text()).toBe('1 …')
  await step(() => requests[0].answer('one'))
  expect(view.text()).toBe('0 one')
})

// https://github.com/apollographql/apollo-client/issues/1509
testFrom(18)("a logout sends none of the old page's requests, however long the router takes", async () => {
  const onError = jest.fn()
  const { client, requests } = network({ onError }, () => (requests.length === 1 ? 'private' : json({}, 401)))
  const view = await open(client, [<Me key="plain" />, <SuspendedMe key="suspended" />])
  const navigation = deferred()
  await step(() => client.reset({ until: () => navigation.promise }))
  await pass(10_000)
  // React keeps a tree that has suspended in the document, but hides it.
  expect(screen.queryAllByRole('paragraph')).toEqual([])
  expect(view.text()).toMatch(/…$/)
  await view.goTo('login')
  await step(navigation.resolve)
  await pass(10_000)
  expect([view.text(), requests.length, onError.mock.calls]).toEqual(['login', 1, []])
})

// https://github.com/vercel/swr/issues/2534 and https://github.com/vercel/swr/pull/1522
test("the client's onError hears once of a failure that two hooks show, and beside a hook's own", async () => {
  const heard = []
  const { client } = network({ onError: (_, { type }) => heard.push(type) }, () => json({}, 500))
  await open(client, [<Me key="one" />, <Me key="two" />])
  const hook = mount(client, () => useUpdate('PUT /me', { onError: () => heard.push('own') })[0], { read: () => {} })
  await step(() => hook.result())
  expect(heard.sort()).toEqual(['GET /me', 'PUT /me', 'own'])
})

// https://github.com/TanStack/query/issues/8825
testFrom(18)("a list whose load fails on the server is still a list when the browser's own succeeds", async () => {
  const feed = infinite('/feed', { getNext: ({ next }) => next && { query: { next } } })
  const Feed = () => <>{JSON.stringify(useSuspenseInfiniteFetch(feed).data)}</>
  const [server, page] = [network(), network({}, () => ({ next: 2 }))]
  server.client.fetch(feed)
  const view = await open(
    page.client,
    <Hydrate state={dehydrate(server.client, { pending: true })}>
      <Feed />
    </Hydrate>,
  )
  await step(() => server.requests[0].answer({}, 500))
  expect([view.text(), page.lines()]).toEqual(['[{"next":2}]', ['GET /feed']])
})

// https://github.com/TanStack/query/issues/9399
testFrom(18)('HTML that says "loading" hydrates, though the streamed answer has come already', async () => {
  const [server, page] = [network({}, () => 'one'), network()]
  server.client.fetch(getMe)
  const state = dehydrate(server.client, { pending: true })
  await step()
  const container = document.body.appendChild(document.createElement('div'))
  container.innerHTML = '<p>loading</p>'
  const ui = (
    <FetchProvider client={page.client}>
      <Hydrate state={state}>
        <Me />
      </Hydrate>
    </FetchProvider>
  )
  await step(() => render(ui, { container, hydrate: true }))
  expect([container.textContent, page.requests]).toEqual(['one', []])
})

// https://github.com/TanStack/query/pull/9157
test.each([
  ['before', [0, 1]],
  ['after', [1, 0]],
])("a later visit's streamed answer wins, when an earlier visit's comes %s it", async (_, order) => {
  const page = network()
  const servers = [network(), network()]
  const view = await open(page.client, null)
  for (const { client } of servers) {
    client.fetch(getMe)
    await view.goTo(
      <Hydrate state={dehydrate(client, { pending: true })}>
        <Me />
      </Hydrate>,
    )
    await pass(1000)
  }
  for (const index of order) await step(() => servers[index].requests[0].answer(['earlier', 'later'][index]))
  expect([view.text(), page.requests]).toEqual(['later', []])
})

// https://github.com/TanStack/query/issues/8677
test('a state whose load has failed can be rendered again and again, for one request', async () => {
  const [server, page] = [network({}, () => json({}, 500)), network({}, () => json({}, 500))]
  server.client.fetch(getMe)
  const state = dehydrate(server.client, { pending: true })
  const ui = () => (
    <Hydrate state={{ ...state }}>
      <Me />
    </Hydrate>
  )
  const view = await open(page.client, ui())
  for (let turn = 0; turn < 5; turn++) await view.goTo(ui())
  expect(page.lines()).toEqual(['GET /me'])
})
