import { createStore, createTask, observe, useFetch, useStore } from 'fetchwell'
import { deferred, drain, json, network } from '../support/network'
import { mount, show, step } from '../support/react'

function observed(client, useResult, options?) {
  const Probe = observe(() => <>{JSON.stringify(useResult().data)}</>)
  return show(client, <Probe />, options)
}

test.each([false, true])(
  'a query and deps from a store make one request for each change (strict: %p)',
  async (strict) => {
    const store = createStore({ params: { _start: 0, tags: new Set<string>() } })
    const { client, lines } = network({}, ({ line }) => line)
    const view = observed(client, () => useFetch('/todos', { query: store.params, deps: [store.params] }), { strict })
    await step()
    await step(() => (store.params = { _start: 5, tags: new Set() }))
    await step(() => store.params._start++)
    await step(() => store.params.tags.add('a'))
    expect(lines()).toEqual(['0', '5', '6', '6&tags=a'].map((rest) => `GET /todos?_start=${rest}`))
    expect(view.text()).toBe('"GET /todos?_start=6&tags=a"')
  },
)

test('a store object in deps requests again when it is replaced, and a snapshot whenever it changes', async () => {
  const store = createStore({ session: { n: 0 } })
  const { client, lines } = network({}, () => 1)
  observed(client, () => useFetch('/live', { deps: [store.session] }))
  mount(client, () => useFetch('/snapshot', { deps: [useStore(store).session] }))
  await step()
  await step(() => store.session.n++)
  expect(lines().slice(2)).toEqual(['GET /snapshot'])
  await step(() => (store.session = { n: 5 }))
  expect(lines().slice(3).sort()).toEqual(['GET /live', 'GET /snapshot'])
})

test('a change deep in a body requests again', async () => {
  const store = createStore({ search: { a: { b: { c: { d: { e: [1] } } } } } })
  const { client, requests } = network({}, () => 1)
  observed(client, () => useFetch('POST /search', { body: store.search }))
  await step()
  await step(() => store.search.a.b.c.d.e.push(2))
  expect(requests.map(({ body }) => body.a.b.c.d.e)).toEqual([[1], [1, 2]])
})

test('a task follows its argument, and gets it as it was when the request began', async () => {
  const store = createStore({ filter: { ids: [1] } })
  const gate = deferred()
  const seen = []
  const search = createTask('search', async (filter: { ids: number[] }) => {
    await gate.promise
    seen.push(structuredClone(filter))
    return filter.ids
  })
  const view = observed(network().client, () => useFetch(search(store.filter)))
  await step()
  await step(() => store.filter.ids.push(2))
  await step(gate.resolve)
  expect(seen).toEqual([{ ids: [1] }, { ids: [1, 2] }])
  expect(view.text()).toBe('[1,2]')
})

test('a store value and its plain twin are one entry', async () => {
  const store = createStore({ arg: { ids: new Set([1]), names: new Map([['a', [1]]]) } })
  const run = jest.fn(async (_: object) => 'found')
  const search = createTask('search', run)
  const { client } = network()
  await client.fetch(search(store.arg))
  expect(client.getData(search({ names: new Map([['a', [1]]]), ids: new Set([1]) }))).toBe('found')
})

test('a request that waits for its headers, its turn or a retry sends the values that it began with', async () => {
  const store = createStore({ draft: { title: 'first' } })
  const token = deferred<Record<string, string>>()
  const { client, requests } = network({ headers: () => token.promise }, () =>
    requests.length === 1 ? json({}, 500) : 1,
  )
  const options = { body: store.draft, query: store.draft, serial: 'save', retry: () => 0 }
  const runs = [client.run('PUT /a', options), client.run('PUT /b', options)]
  await drain()
  store.draft.title = 'later'
  token.resolve({})
  await Promise.all(runs)
  expect(requests.map(({ line, body }) => `${line} ${body.title}`)).toEqual(
    ['a', 'a', 'b'].map((path) => `PUT /${path}?title=first first`),
  )
})
