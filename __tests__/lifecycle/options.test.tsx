// Options that meet, and must agree.

import { createTask, useFetch, useInfiniteFetch, useUpdate } from 'fetchwell'
import { fakeTime, json, network } from '../support/network'
import { mount, pass, step } from '../support/react'

beforeEach(fakeTime)

describe('initialData with keepPreviousData', () => {
  const usePage = (page) =>
    useFetch('/rows', { query: { page }, initialData: [], keepPreviousData: true, staleTime: 0 })

  test('shows the old page on every render until the new one answers', async () => {
    const { client, requests } = network()
    const hook = mount(client, usePage, { props: 1 })
    expect(hook.renders[0].data).toEqual([])
    await step()
    await step(() => requests[0].answer([1]))
    const before = hook.renders.length
    await step(() => hook.update(2))
    await step(() => hook.update(3))
    for (const render of hook.renders.slice(before)) expect(render).toMatchObject({ data: [1], isPrevious: true })
    await step(() => requests.at(-1).answer([3]))
    expect(hook.last).toMatchObject({ data: [3], isPrevious: false })
  })

  test('shows the old list of an infinite hook', async () => {
    const { client, requests } = network({ staleTime: 0 })
    const options = { initialData: [[]], keepPreviousData: true, getNext: () => null }
    const hook = mount(client, (tag) => useInfiniteFetch('/rows', { ...options, query: { tag } }), { props: 'a' })
    await step()
    await step(() => requests[0].answer([1]))
    await step(() => hook.update('b'))
    expect(hook.last).toMatchObject({ data: [[1]], isPrevious: true })
  })

  test('shows a page that is cached at once', async () => {
    const { client, requests } = network()
    client.setData('/rows?page=2', [2])
    const hook = mount(client, usePage, { props: 1 })
    await step()
    await step(() => requests[0].answer([1]))
    await step(() => hook.update(2))
    expect(hook.last).toMatchObject({ data: [2], isPrevious: false })
  })
})

describe("an update's call", () => {
  async function sent(options, ...inputs) {
    const net = network({}, () => ({}))
    const hook = mount(net.client, () => useUpdate('DELETE /a/:slug/b/:id', options))
    for (const input of inputs) await step(() => hook.result[0](input))
    return net
  }

  test("merges its params with the hook's by name, and leaves nothing for the next call", async () => {
    const inputs = [{ params: { id: 1 } }, { params: { id: 2, slug: 'y' } }, { params: { id: 3 } }]
    const { lines } = await sent({ params: { slug: 'x' } }, ...inputs)
    expect(lines()).toEqual(['DELETE /a/x/b/1', 'DELETE /a/y/b/2', 'DELETE /a/x/b/3'])
  })

  test('replaces query and headers whole', async () => {
    const options = { params: { slug: 'x', id: 1 }, query: { a: 1 }, headers: { 'x-a': '1' } }
    const { requests } = await sent(options, { query: { b: 2 }, headers: { 'x-b': '2' } })
    const [{ line, headers }] = requests
    expect([line, headers.get('x-a'), headers.get('x-b')]).toEqual(['DELETE /a/x/b/1?b=2', null, '2'])
  })

  test('fills its targets from the merged params', async () => {
    const { client, lines } = network({}, () => ({}))
    mount(client, () => [useFetch('/a/x'), useFetch('/a/y')])
    const hook = mount(client, () =>
      useUpdate('DELETE /a/:slug/b/:id', { params: { slug: 'x' }, invalidates: '/a/:slug' }),
    )
    await step()
    await step(() => hook.result[0]({ params: { id: 1 } }))
    await step()
    expect(lines().slice(2)).toEqual(['DELETE /a/x/b/1', 'GET /a/x'])
  })
})

describe("a task that calls its context's request, on a 503", () => {
  const task = createTask('load', (own, { request }) => request('/a', own))

  async function countRequests(begin) {
    const { client, requests } = network({ retry: undefined }, () => json({}, 503))
    await step(() => begin(client))
    await pass(60_000)
    return requests.length
  }

  describe.each([
    ['client.fetch', (client, options) => client.fetch(task({}), options)],
    ['client.run', (client, options) => client.run(task({}), options)],
    ['useFetch', (client, options) => mount(client, () => useFetch(task({}), options))],
  ])('through %s', (_, begin) => {
    test.each([
      [0, 1],
      [2, 3],
      [(_, attempt) => attempt < 2 && 10, 2],
    ])('with retry: %p makes %i requests', async (retry, count) => {
      expect(await countRequests((client) => begin(client, { retry }))).toBe(count)
    })
  })

  test('retries by its own method if the call says nothing', async () => {
    expect(await countRequests((client) => client.fetch(task({})))).toBe(3)
  })

  test('keeps a retry that is given to the request itself', async () => {
    expect(await countRequests((client) => client.fetch(task({ retry: 1 }), { retry: 0 }))).toBe(2)
  })
})
