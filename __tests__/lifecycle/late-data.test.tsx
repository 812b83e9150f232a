// Data that comes from a server's state or from storage after a hook has decided without it.

import { Hydrate, useFetch } from 'fetchwell'
import { persist } from 'fetchwell/plugins'
import * as React from 'react'
import { deferred, fakeTime, memoryStorage, network } from '../support/network'
import { mount, pass, step, testFrom } from '../support/react'
import { guarded, Plain, start, stateOf, Suspending } from './support'

const HOUR = 3_600_000
const DAY = 24 * HOUR
const undos = []

beforeEach(fakeTime)
afterEach(() => undos.splice(0).forEach((undo) => undo()))

describe('a page with <Hydrate> around a suspense hook', () => {
  const page = () =>
    guarded(
      <Hydrate state={stateOf({ '/a': 'server' })}>
        <Suspending />
      </Hydrate>,
    )

  testFrom(18).each(['is loading', 'has failed'])("shows the server's data at once if a header %s", async (state) => {
    const { client, requests } = network()
    const header = await start(client, <Plain />)
    if (state === 'has failed') await step(() => requests[0].fail())
    const view = await start(client, page())
    expect([header.text(), view.text(), requests.length]).toEqual(['server', 'server', 1])
  })

  testFrom(18)("shows the server's data at once if a prefetch is out", async () => {
    const { client } = network()
    client.fetch('/a')
    expect((await start(client, page())).text()).toBe('server')
  })

  testFrom(18)('commits in a transition while a header is loading', async () => {
    let navigate
    function Router() {
      const [route, setRoute] = React.useState<React.ReactNode>('home')
      navigate = (next) => React.startTransition(() => setRoute(next))
      return (
        <>
          <Plain /> {route}
        </>
      )
    }
    const view = await start(network().client, <Router />)
    await step(() => navigate(page()))
    expect(view.text()).toBe('server server')
  })
})

testFrom(18).each([
  ['setData', (client) => client.setData('/a', 'late')],
  ['initialData', (client) => mount(client, () => useFetch('/a', { initialData: 'late' }))],
])('a suspended hook shows data from %s without waiting for its request', async (_, give) => {
  const { client } = network()
  const view = await start(client, guarded(<Suspending />))
  await step(() => give(client))
  expect(view.text()).toBe('late')
})

describe('with an async storage that holds the key', () => {
  function visit(age = 0) {
    const net = network()
    const gate = deferred()
    const text = JSON.stringify({ format: 1, entries: [{ key: 'GET /a', data: 'stored', at: Date.now() - age }] })
    undos.push(net.client.use(persist({ storage: { ...memoryStorage(), getItem: () => gate.promise as never } })))
    return { ...net, restore: () => step(() => gate.resolve(text)) }
  }

  test.each(['before', 'after'])('fresh data hides a failure that comes %s it', async (order) => {
    const { client, requests, restore } = visit(HOUR)
    const hook = mount(client, () => useFetch('/a', { staleTime: Infinity }))
    await step()
    if (order === 'after') await restore()
    await step(() => requests[0]?.fail())
    if (order === 'before') await restore()
    expect(hook.last).toMatchObject({ data: 'stored', error: undefined, status: 'success', fetching: false })
  })

  test('stale data shows beside the failure of its reload, as with a synchronous storage', async () => {
    const { client, requests, restore } = visit(HOUR)
    const hook = mount(client, () => useFetch('/a'))
    await step()
    await restore()
    await step(() => requests.at(-1).fail())
    expect(hook.last).toMatchObject({ data: 'stored', error: { name: 'NetworkError' } })
  })

  test('fresh data does not cancel a refetch that the app asked for', async () => {
    const { client, requests, restore } = visit()
    const hook = mount(client, () => useFetch('/a', { staleTime: Infinity }))
    await step(() => hook.last.refetch())
    await restore()
    await step(() => requests.at(-1).answer('new'))
    expect(hook.last.data).toBe('new')
  })

  test('an invalidation from before the data came is not lost', async () => {
    const { client, requests, restore } = visit()
    const hook = mount(client, () => useFetch('/a', { staleTime: Infinity }))
    await step(() => client.invalidate('/a'))
    await restore()
    await step(() => requests.at(-1).answer('new'))
    expect(hook.last.data).toBe('new')
  })

  test('client.fetch settles with fresh data though the network is down', async () => {
    const { client, requests, restore } = visit()
    const run = client.fetch('/a', { staleTime: Infinity })
    await step()
    await restore()
    await step(() => requests[0]?.fail())
    expect(await run).toMatchObject({ data: 'stored', error: undefined })
  })

  testFrom(18)('a suspended hook shows the data without waiting for its request', async () => {
    const { client, restore } = visit()
    const view = await start(client, guarded(<Suspending staleTime={Infinity} />))
    await restore()
    expect(view.text()).toBe('stored')
  })
})

describe("a hook's gcTime of a day", () => {
  function restart(storage) {
    undos.splice(0).forEach((undo) => undo())
    const { client } = network({}, () => 'data')
    undos.push(client.use(persist({ storage, maxAge: 7 * DAY })))
    return client
  }

  async function storedByHook() {
    const storage = memoryStorage()
    const client = restart(storage)
    const hooks = [mount(client, () => useFetch('/a', { gcTime: DAY })), mount(client, () => useFetch('/b'))]
    await step()
    await pass(1000)
    await step(() => hooks.forEach((hook) => hook.unmount()))
    return storage
  }

  test('keeps its stored copy through restarts in which its screen is not opened', async () => {
    const storage = await storedByHook()
    for (let time = 0; time < 3; time++) {
      restart(storage)
      await pass(HOUR)
    }
    const client = restart(storage)
    expect([client.getData('/a'), client.getData('/b')]).toEqual(['data', undefined])
  })

  test('still ends', async () => {
    const storage = await storedByHook()
    restart(storage)
    await pass(DAY + HOUR)
    expect(restart(storage).getData('/a')).toBeUndefined()
  })
})
