import { FetchProvider, useFetch, useFetchAll, useSuspenseFetch } from 'fetchwell'
import * as React from 'react'
import { takeLogs } from '../support/logs'
import { deferred, drain, fakeTime, network } from '../support/network'
import { mount, pass, step, testFrom } from '../support/react'
import { until } from '../support/server'

test('hooks show loading and send nothing until it has settled, and those still there then load', async () => {
  fakeTime()
  const { client, lines } = network({}, () => 'data')
  const [leaves, stays] = ['/leaves', '/stays'].map((url) => mount(client, () => useFetch(url, { poll: 100 })))
  const all = mount(client, () => useFetchAll(['/all']))
  await step()
  const navigation = deferred()
  let seen
  await step(() => client.reset({ until: () => ((seen = client.getData('/stays')), navigation.promise) }))
  await step(() => (client.invalidate(), window.dispatchEvent(new Event('online'))))
  await pass(1000)
  expect([seen, lines().length]).toEqual([undefined, 3])
  for (const { last } of [leaves, stays, all])
    expect(last).toMatchObject({ loading: true, data: undefined, error: undefined })

  mount(client, () => useFetch('/login'))
  await step(() => (navigation.resolve(), leaves.unmount()))
  await step()
  expect(lines().slice(3).sort()).toEqual(['GET /all', 'GET /login', 'GET /stays'])
  expect([stays.last.data, all.last.data]).toEqual(['data', ['data']])
})

test.each([
  ['throws', () => JSON.parse('{')],
  ['rejects', async () => JSON.parse('{')],
])('one that %s is reported, and the hooks load', async (_, fail) => {
  const { client } = network({}, () => 'new')
  client.setData('/a', 'old')
  const hook = mount(client, () => useFetch('/a'))
  await step(() => client.reset({ until: fail }))
  await step()
  expect([hook.last.data, takeLogs()]).toEqual(['new', [expect.stringContaining('SyntaxError')]])
})

test('two logouts at once show no error', async () => {
  const { client, requests } = network({}, () => 'new')
  client.setData('/a', 'old')
  const hook = mount(client, () => useFetch('/a'))
  const navigation = deferred()
  for (let logout = 0; logout < 2; logout++) await step(() => client.reset({ until: () => navigation.promise }))
  await step(navigation.resolve)
  await step()
  expect([hook.last.data, requests.length, hook.renders.filter(({ error }) => error)]).toEqual(['new', 1, []])
})

test('with refetch: false, the hooks that are still there end in an AbortError', async () => {
  const { client, requests } = network()
  client.setData('/a', 'old')
  const hook = mount(client, () => useFetch('/a'))
  const navigation = deferred()
  await step(() => client.reset({ refetch: false, until: () => navigation.promise }))
  expect(hook.last.loading).toBe(true)
  await step(navigation.resolve)
  expect([hook.last.error.name, requests]).toEqual(['AbortError', []])
})

// Without `act`, which would render every update at once.
testFrom(18).each([
  ['useFetch', useFetch],
  ['useSuspenseFetch', useSuspenseFetch],
])('%s waits for a navigation that is a transition', async (_, useRead) => {
  globalThis.IS_REACT_ACT_ENVIRONMENT = false
  const { client, lines } = network({}, () => 'guest ')
  for (const url of ['/header', '/private']) client.setData(url, 'Ann ')
  const Text = ({ url }) => <>{useRead(url).data}</>
  let setPage
  function App() {
    const [page, set] = React.useState('private')
    setPage = set
    return (
      <>
        <React.Suspense>
          <Text url="/header" />
        </React.Suspense>
        <React.Suspense>{page === 'private' ? <Text url="/private" /> : page}</React.Suspense>
      </>
    )
  }
  const container = document.createElement('div')
  const root = jest.requireActual('react-dom/client').createRoot(container)
  try {
    root.render(
      <FetchProvider client={client}>
        <App />
      </FetchProvider>,
    )
    await until(() => container.textContent === 'Ann Ann ')
    await drain()
    client.reset({ until: () => drain().then(() => React.startTransition(() => setPage('login'))) })
    await until(() => container.textContent === 'guest login')
    expect(lines()).toEqual(['GET /header'])
  } finally {
    root.unmount()
    globalThis.IS_REACT_ACT_ENVIRONMENT = true
  }
})

testFrom(18)('it waits for the navigation every time, though React takes transitions in no fixed order', async () => {
  globalThis.IS_REACT_ACT_ENVIRONMENT = false
  const { client, requests } = network({ staleTime: Infinity })
  const Private = () => <>{useFetch('/private').data}</>
  let setPage
  function App() {
    const [page, set] = React.useState('login')
    setPage = set
    return page === 'private' ? <Private /> : <>{page}</>
  }
  const container = document.createElement('div')
  const root = jest.requireActual('react-dom/client').createRoot(container)
  const shows = (text) => until(() => container.textContent === text).then(drain)
  try {
    root.render(
      <FetchProvider client={client}>
        <App />
      </FetchProvider>,
    )
    await shows('login')
    for (let logout = 0; logout < 25; logout++) {
      client.setData('/private', 'Ann')
      // Now and then a further transition, so that the logouts meet every place in React's rotation.
      if (logout % 3) setPage('private')
      else React.startTransition(() => setPage('private'))
      await shows('Ann')
      client.reset({ until: () => drain().then(() => React.startTransition(() => setPage('login'))) })
      await shows('login')
      expect([logout, requests.length]).toEqual([logout, 0])
    }
  } finally {
    root.unmount()
    globalThis.IS_REACT_ACT_ENVIRONMENT = true
  }
})
