import { createTask, useClient, useFetch, useFetchAll, useInfiniteFetch } from 'fetchwell'
import { Component, Suspense, useEffect, useState } from 'react'
import { fakeTime, json } from '../support/network'
import { pass, step, testFrom } from '../support/react'
import { guarded, live, Plain, refuse, served, start, Suspending, ignoreCaughtErrors, textOf } from './support'

beforeEach(fakeTime)
beforeEach(ignoreCaughtErrors)

const loadMe = createTask('me', (_, { request }) => request('/me'))

const HOOKS = {
  useFetch: () => useFetch('/me'),
  useAlwaysStale: () => useFetch('/me', { staleTime: 0 }),
  useTask: () => useFetch(loadMe()),
  useFetchAll: () => useFetchAll(['/me']),
  useInfiniteFetch: () => useInfiniteFetch('/me', { getNext: () => null }),
}

function Layout({ useMe = HOOKS.useFetch, field = 'fetching', children }) {
  return useMe()[field] ? 'spinner' : children
}

const Me = ({ useMe = HOOKS.useFetch }) => <>child {textOf(useMe())}</>

describe('a layout that hides its child while a failing key loads', () => {
  const cases = Object.keys(HOOKS).flatMap((name) => ['fetching', 'loading'].map((field) => [name, field]))

  test.each(cases)('makes at most three requests, with %s and its %s', async (name, field) => {
    const { client, requests } = served(5, refuse)
    const ui = (
      <Layout useMe={HOOKS[name]} field={field}>
        <Me useMe={HOOKS[name]} />
      </Layout>
    )
    const view = await start(client, ui, { strict: true })
    await live(5000, 250)
    expect(requests.length).toBeLessThanOrEqual(3)
    expect(view.text()).toBe('child HttpError')
  })

  const layout = (child) => <Layout>{child}</Layout>

  test.each([300, 1500, 5000])('makes at most three requests to a server that takes %i ms', async (ms) => {
    const { client, requests } = served(ms, refuse)
    const view = await start(client, layout(<Me />))
    await live(ms * 10, ms)
    expect(requests.length).toBeLessThanOrEqual(3)
    expect(view.text()).toBe('child HttpError')
  })

  test('makes at most three requests if the key has old data', async () => {
    const { client, requests } = served(5, refuse)
    client.setData('/me', 'old')
    await pass(5000)
    const view = await start(client, layout(<Me />))
    await live(5000, 250)
    expect(requests.length).toBeLessThanOrEqual(3)
    expect(view.text()).toBe('child HttpError')
  })

  test('makes at most three requests if the child prefetches the key', async () => {
    function Prefetch() {
      const client = useClient()
      useEffect(() => void client.fetch('/me'), [client])
      return <>child</>
    }
    const { client, requests } = served(5, refuse)
    const view = await start(client, layout(<Prefetch />))
    await live(5000, 250)
    expect(requests.length).toBeLessThanOrEqual(3)
    expect(view.text()).toBe('child')
  })

  testFrom(18)('makes at most three requests if the child suspends on the key', async () => {
    const { client, requests } = served(5, refuse)
    const view = await start(client, layout(guarded(<Suspending url="/me" />)))
    await live(5000, 250)
    expect(requests.length).toBeLessThanOrEqual(3)
    expect(view.text()).toBe('HttpError')
  })

  test.each([5, 1500])('comes to rest if a second failing key of %i ms lies between', async (ms) => {
    const { client, requests } = served(ms, refuse)
    const useTeam = () => useFetch('/team')
    const inner = (
      <Layout useMe={useTeam}>
        <Me />
      </Layout>
    )
    const view = await start(client, layout(inner))
    await live(30_000, 750)
    expect(requests.length).toBeLessThanOrEqual(6)
    expect(view.text()).toBe('child HttpError')
  })

  test('comes to rest if its own key answers, and goes stale while a slow key between fails', async () => {
    const { client, requests } = served(2500, ({ line }) => (line === 'GET /me' ? 'ann' : refuse()))
    const useTeam = () => useFetch('/team')
    const view = await start(
      client,
      layout(
        <Layout useMe={useTeam}>
          <Me />
        </Layout>,
      ),
    )
    await live(60_000, 1250)
    expect(requests.length).toBeLessThanOrEqual(6)
    expect(view.text()).toBe('child ann')
  })

  test('comes to rest on a key that answers but is always stale', async () => {
    const { client, requests } = served(5, () => 'ann', { staleTime: 0 })
    const view = await start(client, layout(<Me />))
    await live(5000, 250)
    expect(requests.length).toBeLessThanOrEqual(3)
    expect(view.text()).toBe('child ann')
  })

  test('still reloads at once on an invalidation', async () => {
    let reply = refuse
    const { client } = served(5, () => reply())
    const view = await start(client, layout(<Me />))
    await live(300)
    reply = () => json('ann')
    await step(() => client.invalidate('/me'))
    await live(100)
    expect(view.text()).toBe('child ann')
  })
})

test('two pages that send each other back on a failure make no flood', async () => {
  function Routes() {
    const { error, fetching } = useFetch('/me')
    return <Plain key={error && !fetching ? 'login' : 'home'} url="/me" />
  }
  const { client, requests } = served(5, refuse)
  const view = await start(client, <Routes />)
  await live(5000, 250)
  expect(requests.length).toBeLessThanOrEqual(3)
  expect(view.text()).toBe('HttpError')
})

test('a child that is replaced by each answer of an always stale key comes to rest', async () => {
  let version = 0
  function Page({ onData }) {
    const { data } = useFetch('/me', { staleTime: 0 })
    useEffect(() => void (data && onData(data)), [data, onData])
    return <>{data}</>
  }
  function App() {
    const [key, setKey] = useState(0)
    return <Page key={key} onData={setKey} />
  }
  const { client, requests } = served(5, () => ++version)
  const view = await start(client, <App />)
  await live(5000, 250)
  expect(requests.length).toBeLessThanOrEqual(3)
  expect(view.text()).toBe(String(version))
})

describe('a boundary that resets itself', () => {
  class Stubborn extends Component<{ children; onError }> {
    state = { failed: false }
    timer = undefined
    static getDerivedStateFromError = () => ({ failed: true })
    componentDidCatch(error) {
      this.props.onError(error.name)
      this.timer = setTimeout(() => this.setState({ failed: false }), 0)
    }
    componentWillUnmount = () => clearTimeout(this.timer)
    render = () => (this.state.failed ? null : <Suspense fallback="…">{this.props.children}</Suspense>)
  }

  function Throwing() {
    const { error } = useFetch('/me')
    if (error) throw error
    return null
  }

  async function expectNoFlood(child) {
    const { client, requests } = served(5, refuse)
    const seen = new Set()
    await start(client, <Stubborn onError={(name) => seen.add(name)}>{child}</Stubborn>)
    await live(2500)
    // A failure is thrown again for a second, so one request a second is the app's own doing.
    expect(requests.length).toBeLessThanOrEqual(6)
    expect([...seen]).toEqual(['HttpError'])
  }

  test('makes no flood around a hook whose error is thrown', () => expectNoFlood(<Throwing />))
  testFrom(18)('makes no flood around a suspense hook', () => expectNoFlood(<Suspending url="/me" />))
})

test('a hook that mounts long after a failure requests the key, though another hook still shows it', async () => {
  let reply = refuse
  const { client } = served(5, () => reply())
  const view = await start(client, [<Plain key="header" />])
  await live(10_000, 1000)
  reply = () => json('ann')
  await step(() => view.update([<Plain key="header" />, <Plain key="page" />]))
  await live(100)
  expect(view.text()).toBe('annann')
})

test("each page that a person opens reloads a header's stale key, also behind another load", async () => {
  const { client, lines } = served(100, () => 'data', { staleTime: 0 })
  const Page = ({ id }) => (useFetch(`/pages/${id}`).data ? <Plain url="/me" /> : null)
  const view = await start(client, [<Plain key="header" url="/me" />])
  for (let id = 1; id <= 8; id++) {
    await live(1500, 750)
    await step(() => view.update([<Plain key="header" url="/me" />, <Page key={id} id={id} />]))
    await live(200, 100)
  }
  expect(lines().filter((line) => line === 'GET /me')).toHaveLength(9)
})

test('a script that awaits client.fetch of a failing key makes a request each time', async () => {
  const { client, requests } = served(5, refuse)
  for (let time = 0; time < 5; time++) {
    const run = client.fetch('/me')
    await pass(5)
    expect((await run).error.status).toBe(401)
  }
  expect(requests).toHaveLength(5)
})
