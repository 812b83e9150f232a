import { createClient, endpoint, useFetch } from 'fetchwell'
import { watch } from 'fetchwell/core'
import { guarded, start, Suspending } from '../lifecycle/support'
import { fakeTime, network } from '../support/network'
import { mount, pass, setVisibility, step, testFrom } from '../support/react'

beforeEach(fakeTime)
afterEach(() => setVisibility('visible'))

const PLACES = {
  'a read': (options) => ({ useIt: () => useFetch('/a', options) }),
  'an endpoint': (options, source = endpoint('/a', options)) => ({ useIt: () => useFetch(source) }),
  'the client': (config) => ({ config, useIt: () => useFetch('/a') }),
}

const STATES = {
  empty() {},
  fresh: (client) => client.setData('/a', 'old'),
  stale: (client) => (client.setData('/a', 'old'), pass(2000)),
  invalidated: (client) => (client.setData('/a', 'old'), client.invalidate()),
}

describe.each(Object.keys(PLACES))('on %s', (place) => {
  test.each([
    [true, ['empty', 'stale', 'invalidated']],
    [false, ['empty', 'invalidated']],
    ['always', ['empty', 'fresh', 'stale', 'invalidated']],
  ])('refetchOnMount: %p loads an entry that is one of %p', async (refetchOnMount, loaded) => {
    for (const [state, prepare] of Object.entries(STATES)) {
      const { config, useIt } = PLACES[place]({ refetchOnMount })
      const { client, requests } = network(config)
      await prepare(client)
      const { renders } = mount(client, useIt, { strict: true })
      await step()
      const loads = loaded.includes(state)
      expect([state, requests.length, renders[0].fetching]).toEqual([state, +loads, loads])
    }
  })

  test.each([
    ['refetchOnFocus', 'focus'],
    ['refetchOnReconnect', 'online'],
  ])("%s: 'always' reloads fresh data, once for events that come together", async (name, type) => {
    for (const value of [true, 'always']) {
      const { config, useIt } = PLACES[place]({ [name]: value })
      const { client, requests } = network(config)
      client.setData('/a', 'fresh')
      const hook = mount(client, useIt)
      await step(() => (window.dispatchEvent(new Event(type)), setVisibility('visible')))
      expect(requests).toHaveLength(value === 'always' ? 1 : 0)
      hook.unmount()
    }
  })

  test('pollWhenHidden keeps polling in a hidden page', async () => {
    const { config, useIt } = PLACES[place]({ poll: 1000, pollWhenHidden: true })
    const { client, requests } = network(config, () => 'data')
    mount(client, useIt)
    await step(() => setVisibility('hidden'))
    for (let time = 0; time < 3; time++) await pass(1000)
    expect(requests).toHaveLength(4)
    expect(requests[0].init).not.toHaveProperty('pollWhenHidden')
  })
})

test("a hook's setting wins over the client's, which client.fetch ignores", async () => {
  const { client, requests } = network({ refetchOnMount: 'always' })
  client.setData('/a', 'fresh')
  mount(client, () => useFetch('/a', { refetchOnMount: true }))
  await client.fetch('/a')
  expect(requests).toHaveLength(0)
  await step(() => watch(client, '/a', () => {})())
  expect(requests).toHaveLength(1)
})

test('refetchOnMount: false leaves deps, reconnects and resets as they are', async () => {
  const { client, requests } = network({ refetchOnMount: false, staleTime: 0 }, () => 'data')
  const hook = mount(client, (dep) => useFetch('/a', { deps: [dep] }), { props: 1 })
  await step()
  await step(() => hook.update(2))
  await step(() => window.dispatchEvent(new Event('online')))
  await step(() => client.reset())
  expect(requests).toHaveLength(4)
})

test.each([
  [{ refetchOnMount: false }, 0],
  [{ refetchOnMount: 'always', staleTime: Infinity }, 1],
])('initialData with %p makes %i requests', async (options, count) => {
  const { client, requests } = network()
  const { renders } = mount(client, () => useFetch('/a', { initialData: 'seed', ...options }))
  await step()
  expect([requests.length, renders]).toMatchObject([count, [{ data: 'seed', fetching: !!count }]])
})

testFrom(18)(
  "with 'always', the load that a page suspended for is its mount's, and the next mount reloads",
  async () => {
    const { client, requests } = network({ refetchOnMount: 'always' }, () => 'a')
    const page = guarded([<Suspending key="one" />, <Suspending key="two" />])
    const view = await start(client, page, { strict: true })
    expect([view.text(), requests.length]).toEqual(['aa', 1])
    await start(client, page)
    expect(requests).toHaveLength(2)
  },
)

test.each([
  ['refetchOnMount', 'never', "true, false or 'always'"],
  ['refetchOnFocus', 'Always', "true, false or 'always'"],
  ['refetchOnReconnect', () => true, "true, false or 'always'"],
  ['pollWhenHidden', 1000, 'true or false'],
])('%s: %p is refused in development', (name, value, allowed) => {
  const { client, requests } = network()
  const { error } = mount(client, () => useFetch('/a', { [name]: value })).last
  expect([error.name, error.message, requests]).toEqual(['UsageError', `The ${name} of GET /a must be ${allowed}.`, []])
  expect(() => createClient({ [name]: value })).toThrow(`The ${name} of the client must be ${allowed}.`)
})

test.each([0, '', null, 1])('%p still serves as a switch', async (value) => {
  const { client, requests } = network({}, () => 'answer')
  const hook = mount(client, () => useFetch('/a', { refetchOnFocus: value, staleTime: 0 }))
  await step()
  await step(() => window.dispatchEvent(new Event('focus')))
  expect([hook.last.error, requests.length]).toEqual([undefined, value ? 2 : 1])
})
