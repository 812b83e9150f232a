// Situations in which apps commonly get stuck, loop or show old data with a cache of this kind.

import { Hydrate, useFetch, useFetchAll, useSuspenseFetch } from 'fetchwell'
import { useState } from 'react'
import { fakeTime, network } from '../support/network'
import { mount, pass, step, testFrom } from '../support/react'
import { click, guarded, live, Plain, refuse, served, start, stateOf, Suspending, ignoreCaughtErrors } from './support'

beforeEach(fakeTime)
beforeEach(ignoreCaughtErrors)

test('a form that needs five refused keys, each also used by a field, comes to rest', async () => {
  const urls = ['/a', '/b', '/c', '/d', '/e']
  function Form() {
    const { loading } = useFetchAll(urls)
    return loading ? 'spinner' : urls.map((url) => <Plain key={url} url={url} />)
  }
  const { client, requests } = served(20, refuse)
  const view = await start(client, <Form />)
  await live(5000, 250)
  expect(view.text()).toBe('HttpError'.repeat(5))
  expect(requests.length).toBeLessThanOrEqual(15)
})

test('going back to a page that had failed shows no flash of its error, and loads', async () => {
  const { client, requests } = network()
  const visit = mount(client, () => useFetch('/a'))
  await step()
  await step(() => requests[0].answer({}, 404))
  await step(visit.unmount)
  const next = mount(client, () => useFetch('/a'))
  await step()
  await step(() => requests[1].answer('one'))
  expect(next.renders.map(({ status }) => status)).toEqual(['loading', 'success'])
})

test('a dialog that is opened again retries a key that never goes stale', async () => {
  const { client, requests } = served(20, refuse, { staleTime: Infinity })
  for (let time = 0; time < 4; time++) {
    const dialog = await start(client, <Plain />)
    await live(1500, 250)
    expect(dialog.text()).toBe('HttpError')
    await step(dialog.unmount)
  }
  expect(requests).toHaveLength(4)
})

testFrom(18)('a suspense hook that is enabled by a click, and fails, makes one request', async () => {
  function Lazy() {
    const [enabled, setEnabled] = useState(false)
    useSuspenseFetch('/a', { enabled })
    return <button onClick={() => setEnabled(true)} />
  }
  const { client, requests } = served(1000, refuse)
  const view = await start(client, guarded(<Lazy />))
  await click()
  await live(5000, 250)
  expect([view.text(), requests.length]).toEqual(['HttpError', 1])
})

testFrom(18)('a hook that a boundary has replaced does not reload on focus', async () => {
  const { client, requests } = served(20, refuse, { refetchOnFocus: true })
  const view = await start(client, guarded(<Suspending />))
  await live(3000, 250)
  await step(() => window.dispatchEvent(new Event('focus')))
  expect([view.text(), requests.length]).toEqual(['HttpError', 1])
})

testFrom(18)('a suspense hook is retried before its failure reaches the boundary', async () => {
  const { client, requests } = network({ retry: () => 10 })
  const view = await start(client, guarded(<Suspending />))
  await step(() => requests[0].fail())
  await pass(10)
  await step(() => requests[1].answer('one'))
  expect(view.text()).toBe('one')
})

test('a hook that has rendered again since it mounted is reloaded by each of two resets', async () => {
  let user = 0
  const { client } = served(20, () => user)
  const hook = mount(client, () => useFetch('/me'))
  while (user < 2) {
    await live(100)
    user++
    await step(() => hook.update())
    await step(() => client.reset())
    await live(100)
    expect(hook.last).toMatchObject({ data: user, fetching: false })
  }
})

test('a hook that skips after a reset keeps nothing of the old user, even with keepPreviousData', async () => {
  const { client } = served(20, () => 'ann')
  const hook = mount(client, (url) => useFetch(url, { keepPreviousData: true }), { props: '/me' })
  await live(100)
  await step(() => (hook.update(null), client.reset()))
  const before = hook.renders.length - 1
  await step(() => hook.update('/other'))
  expect(hook.renders.slice(before).filter(({ data }) => data)).toEqual([])
})

test("a loader's fetch that an invalidation overtakes settles with data, not an abort", async () => {
  let version = 0
  const { client } = served(100, () => version, { staleTime: 0 })
  mount(client, () => useFetch('/a'))
  await live(150)
  let run
  await step(() => (run = client.fetch('/a')))
  await step(() => (version++, client.invalidate('/a')))
  await live(300)
  expect(await run).toMatchObject({ data: 1, aborted: false })
})

test('invalidating before and after a quick save ends on the saved data', async () => {
  let title = 'old'
  const { client } = served(1000, () => title, { staleTime: Infinity })
  const hook = mount(client, () => useFetch('/a'))
  await live(1000, 500)
  await step(() => client.invalidate('/a'))
  await pass(100)
  await step(() => ((title = 'saved'), client.invalidate('/a')))
  await live(2500, 500)
  expect(hook.last).toMatchObject({ data: 'saved', fetching: false })
})

testFrom(18)('a disabled hook above <Hydrate> does not keep the state from a suspense hook inside', async () => {
  const { client, requests } = network()
  const ui = (
    <>
      <Plain enabled={false} />{' '}
      <Hydrate state={stateOf({ '/a': 'server' })}>
        <Suspending />
      </Hydrate>
    </>
  )
  const view = await start(client, guarded(ui))
  expect([view.text(), requests]).toEqual(['idle server', []])
})

test("a page's newer state spares the reload of a stale entry that a header holds", async () => {
  const { client, requests } = network()
  client.setData('/a', 'old')
  const header = await start(client, <Plain />)
  await pass(60_000)
  const page = (
    <Hydrate state={stateOf({ '/a': 'server' })}>
      <Plain />
    </Hydrate>
  )
  const view = await start(client, page)
  expect([header.text(), view.text(), requests]).toEqual(['server', 'server', []])
})

test('under StrictMode, a poll that was toggled three times runs once a period, and ends with its hook', async () => {
  const { client, requests } = served(0, () => 'data')
  const view = await start(client, null, { strict: true })
  for (const ui of [<Plain poll={1000} />, null, <Plain poll={1000} />, null, <Plain poll={1000} />]) {
    await step(() => view.update(ui))
    await pass(10)
  }
  await live(3500, 250)
  await step(() => view.update(null))
  await pass(10_000)
  expect(requests).toHaveLength(4)
})

testFrom(18)('a suspense refetch that brings equal data ends, without a fallback', async () => {
  function Page() {
    const { data, loading, refetch } = useSuspenseFetch('/a')
    return <button onClick={refetch}>{`${data.name} ${loading}`}</button>
  }
  const view = await start(served(20, () => ({ name: 'ann' })).client, guarded(<Page />))
  await live(50)
  await click()
  expect(view.text()).toBe('ann true')
  await live(50)
  expect(view.text()).toBe('ann false')
})
