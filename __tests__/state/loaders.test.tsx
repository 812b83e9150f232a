import { dehydrate, endpoint, Hydrate, hydrate, infinite, setAppState, useFetch, useSuspenseFetch } from 'fetchwell'
import { useSuspenseFetchAll, useSuspenseInfiniteFetch } from 'fetchwell'
import { Suspense } from 'react'
import { takeLogs } from '../support/logs'
import { fakeTime, network } from '../support/network'
import { Boundary, mount, pass, show, step, testFrom } from '../support/react'

async function suspending(client, ui) {
  let view
  await step(
    () =>
      (view = show(
        client,
        <Boundary>
          <Suspense fallback="…">{ui}</Suspense>
        </Boundary>,
        { strict: true },
      )),
  )
  return view
}

beforeEach(fakeTime)

test("a stated field stands in place of the browser's events", async () => {
  const { client, requests } = network({ staleTime: 0 }, () => 1)
  mount(client, () => useFetch('/a'))
  await step(() => setAppState({ online: false }))
  await step(() => window.dispatchEvent(new Event('online')))
  expect(requests).toHaveLength(1)
  await step(() => setAppState({ online: undefined }))
  await step(() => window.dispatchEvent(new Event('online')))
  expect(requests).toHaveLength(3)
})

describe('allowStale', () => {
  test('settles at once with old data, and the reload lands with nobody waiting', async () => {
    const { client, requests } = network()
    const controller = new AbortController()
    client.setData('/a', 'old')
    expect(await client.fetch('/a', { allowStale: true }).unwrap()).toBe('old')
    expect(requests).toEqual([])
    await pass(2000)
    expect(await client.fetch('/a', { allowStale: true, signal: controller.signal }).unwrap()).toBe('old')
    await step(() => controller.abort())
    await step(() => requests[0].answer('new'))
    expect([client.getData('/a'), requests.length]).toEqual(['new', 1])
    await pass(300_000)
    expect(client.entries()).toEqual([])
  })

  test('waits when there is no data, and its page joins the same request', async () => {
    const { client, requests } = network()
    const run = client.fetch('/a', { allowStale: true })
    const hook = mount(client, () => useFetch('/a'))
    await step(() => requests[0].answer('one'))
    expect([await run.unwrap(), hook.last.data, requests.length]).toEqual(['one', 'one', 1])
  })
})

describe('pending loads', () => {
  const Text = () => <>{useSuspenseFetch('/a').data}</>
  function handOver(options = {}) {
    const [server, page] = [network(), network()]
    server.client.fetch('/a')
    return { server, page, state: dehydrate(server.client, { pending: true, ...options }) }
  }

  testFrom(18)("the page waits for the server's load, and sends none", async () => {
    const { server, page, state } = handOver()
    const view = await suspending(
      page.client,
      <Hydrate state={state}>
        <Text />
      </Hydrate>,
    )
    expect(view.text()).toBe('…')
    await step(() => server.requests[0].answer('one'))
    expect([view.text(), page.requests]).toEqual(['one', []])
  })

  test("if the server's fails, the page sends its own, and never sees that error", async () => {
    const { server, page, state } = handOver()
    hydrate(page.client, state)
    const hook = mount(page.client, () => useFetch('/a'))
    await step(() => server.requests[0].answer({ secret: 1 }, 500))
    await step(() => page.requests[0].answer('own'))
    expect(hook.renders.map(({ data, error }) => error ?? data)).toEqual([undefined, 'own'])
    expect(await state.pending[0].promise).toBeNull()
  })

  test('an answer that nobody waits for is kept, and then collected', async () => {
    const { server, page, state } = handOver()
    hydrate(page.client, state)
    await step(() => server.requests[0].answer('one'))
    expect(page.client.getData('/a')).toBe('one')
    await pass(300_000)
    expect(page.client.entries()).toEqual([])
  })

  test.each([
    ['a reset', (client) => client.reset(), undefined],
    ['a write', (client) => client.setData('/a', 'written'), 'written'],
  ])('it does not undo %s', async (_, act, expected) => {
    const { server, page, state } = handOver()
    hydrate(page.client, state)
    act(page.client)
    await step(() => server.requests[0].answer('old'))
    expect(page.client.getData('/a')).toBe(expected)
  })

  test('a state that went through JSON has lost them, and the page loads for itself', async () => {
    const { page, state } = handOver()
    hydrate(page.client, JSON.parse(JSON.stringify(state)))
    const run = page.client.fetch('/a')
    await step()
    page.requests[0].answer('own')
    expect(await run.unwrap()).toBe('own')
  })

  test('the filter applies, and without the option the state is JSON', () => {
    const { server, state } = handOver({ filter: ({ path }) => path !== '/a' })
    expect([state.pending, Object.keys(dehydrate(server.client))]).toEqual([[], ['format', 'id', 'entries']])
  })
})

describe('useSuspenseFetchAll', () => {
  const Both = ({ list = ['/a', null, '/b'] }) => <>{useSuspenseFetchAll(list).data.join()}</>

  testFrom(18)('starts every load before it suspends', async () => {
    const { client, requests, lines } = network()
    const view = await suspending(client, <Both />)
    expect(lines()).toEqual(['GET /a', 'GET /b'])
    await step(() => requests[1].answer('b'))
    expect(view.text()).toBe('…')
    await step(() => requests[0].answer('a'))
    await step(() => client.setData('/b', 'live'))
    expect([view.text(), requests.length]).toEqual(['a,,live', 2])
  })

  testFrom(18)('a failure goes to the boundary, without waiting for the others', async () => {
    const { client, requests } = network()
    const view = await suspending(client, <Both />)
    await step(() => requests[1].answer({}, 404))
    expect([view.text(), requests.length]).toEqual(['HttpError', 2])
    takeLogs()
  })

  testFrom(18)('forty items load, and after a reset it suspends again', async () => {
    const { client, requests } = network({}, () => (requests.length > 40 ? 'n' : 'o'))
    const view = await suspending(client, <Both list={Array.from({ length: 40 }, (_, id) => `/${id}`)} />)
    await step()
    expect(view.text()).toBe(Array(40).fill('o').join())
    await step(() => client.reset())
    await step()
    expect([view.text(), requests.length]).toEqual([Array(40).fill('n').join(), 80])
  })
})

testFrom(18)('useSuspenseInfiniteFetch suspends for its first load only, which it shares with a loader', async () => {
  const { client, requests, lines } = network()
  const feed = infinite(endpoint('/feed'), { getNext: (_, { pages }) => ({ query: { page: pages.length + 1 } }) })
  let result
  const Feed = () => <>{(result = useSuspenseInfiniteFetch(feed({ query: { tag: 'a' } }))).data.join()}</>
  client.fetch(feed({ query: { tag: 'a' } }))
  const view = await suspending(client, <Feed />)
  await step(() => requests[0].answer(1))
  await step(() => result.loadMore())
  expect([view.text(), result.loadingMore]).toEqual(['1', true])
  await step(() => requests[1].answer(2))
  expect([view.text(), lines()]).toEqual(['1,2', ['GET /feed?tag=a', 'GET /feed?tag=a&page=2']])
})
