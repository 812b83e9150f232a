// Ways of mounting that have made other caches loop, keep an old failure, or load twice.

import { Hydrate, useFetch, useSuspenseFetchAll } from 'fetchwell'
import { fakeTime, json, network } from '../support/network'
import { mount, pass, setVisibility, step, testFrom } from '../support/react'
import { click, guarded, ignoreCaughtErrors, live, Plain, refuse, served, start, stateOf, Suspending } from './support'

beforeEach(fakeTime)
beforeEach(ignoreCaughtErrors)
afterEach(() => setVisibility('visible'))

test('with refetchOnMount: false, a page reloads what was invalidated while it was closed', async () => {
  let version = 0
  const { client } = network({ refetchOnMount: false, staleTime: Infinity }, () => ++version)
  await step((await start(client, <Plain />)).unmount)
  await client.invalidate('/a')
  expect((await start(client, <Plain />)).text()).toBe('2')
})

test.each([
  ['loading', 'fails', refuse, { refetchOnMount: false }],
  ['loading', 'fails', refuse, {}],
  ['fetching', 'answers', () => 'data', { staleTime: 0 }],
])('a child that is hidden while %s, on a key that %s, comes to rest', async (field, _, reply, config) => {
  const Parent = () => (useFetch('/a')[field] ? null : <Plain />)
  const { client, requests } = served(2000, reply, config)
  const view = await start(client, <Parent />)
  await live(120_000, 2000)
  expect(requests).toHaveLength(field === 'loading' ? 2 : 3)
  expect(view.text()).toBe(field === 'loading' ? 'HttpError' : 'data')
})

test('a child that is defined inside its parent, and so is mounted anew by each render, makes no flood', async () => {
  function Parent() {
    const Child = () => <Plain />
    return <Child key={useFetch('/a').data} />
  }
  let version = 0
  const { client, requests } = served(100, () => ++version, { staleTime: 0 })
  await start(client, <Parent />)
  await live(60_000, 1000)
  expect(requests).toHaveLength(3)
})

testFrom(18)('a failing list of suspended loads is retried, and then reaches the boundary', async () => {
  const All = () => <>{useSuspenseFetchAll(['/a']).data}</>
  const { client, requests } = served(100, () => json({}, 503), { retry: (_, attempt) => attempt < 2 && 100 })
  const view = await start(client, guarded(<All />))
  await live(10_000, 500)
  expect([view.text(), requests.length]).toEqual(['HttpError', 2])
})

testFrom(18).each([
  ['a retry button', (client) => start(client, guarded(<Suspending />)), click],
  ['a failed prefetch', (client) => step(() => client.fetch('/a')), (client) => start(client, guarded(<Suspending />))],
])('a suspense hook loads anew after %s', async (_, fail, retry) => {
  const { client, requests } = network()
  await fail(client)
  await step(() => requests[0].fail())
  await pass(1000)
  await retry(client)
  await step(() => requests[1].answer('one'))
  expect(document.body.textContent).toBe('one')
})

test("a page that is visited again takes its loader's state at once, and sends nothing", async () => {
  const { client, requests } = network()
  const page = (text) => <Hydrate state={stateOf({ '/a': text })} children={<Plain />} />
  await step((await start(client, page('first'))).unmount)
  await pass(60_000)
  expect([(await start(client, page('second'))).text(), requests]).toEqual(['second', []])
})

test('a poll that came due in a hidden page goes out when the page shows', async () => {
  const { client, requests } = network({}, () => 'data')
  mount(client, () => useFetch('/a', { poll: 120_000 }))
  await step(() => setVisibility('hidden'))
  await pass(130_000)
  await step(() => setVisibility('visible'))
  await pass(0)
  expect(requests).toHaveLength(2)
})
