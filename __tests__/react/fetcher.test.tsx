import { act } from '@testing-library/react'
import { configure, fetcher, useFetch } from 'fetchwell'
import { inspect } from 'node:util'
import { network } from '../support/network'
import { mount, step } from '../support/react'

test('refetch reaches every mounted hook of a name, under any client, with one request for each key', async () => {
  const [one, other] = [network({}, () => 'one'), network({}, () => 'other')]
  for (const { client } of [one, one, other]) mount(client, () => useFetch('/a', { name: 'All' }))
  await step()
  await act(async () => expect(await fetcher.All.refetch({ query: { page: 2 } }).unwrap()).toBe('one'))
  for (const { lines } of [one, other]) expect(lines()).toEqual(['GET /a', 'GET /a?page=2'])
})

test('it works with no provider', async () => {
  const { fetch, lines } = network({}, () => 1)
  configure({ fetch })
  mount(undefined, () => useFetch('/bare', { name: 'Bare' }))
  await step()
  await step(() => fetcher.Bare.refetch())
  expect(lines()).toEqual(['GET /bare', 'GET /bare'])
})

test('setData and abort reach the hooks, and the name is a target', async () => {
  const { client, requests } = network()
  const hook = mount(client, () => useFetch('/a', { name: 'Count' }))
  await step(() => fetcher.Count.abort('stop'))
  expect([hook.last.error.message, requests[0].aborted]).toEqual(['GET /a was aborted: stop', true])
  await step(() => fetcher.Count.setData(1))
  await step(() => fetcher.Count.setData((count) => count + 1))
  await step(() => client.patch(fetcher.Count, (count) => count * 10))
  expect(hook.last).toMatchObject({ data: 20, error: undefined })
  await step(() => client.invalidate(fetcher.Count))
  expect(requests).toHaveLength(2)
})

test("with none mounted, refetch settles as aborted and marks the name's entries stale", async () => {
  const { client, requests } = network({ staleTime: Infinity }, () => 1)
  const useGone = () => useFetch('/a', { name: 'Gone' })
  const hook = mount(client, useGone)
  await step()
  await step(hook.unmount)
  expect(await fetcher.Gone.refetch()).toMatchObject({ aborted: true, error: { name: 'AbortError' } })
  fetcher.Never.abort()
  expect(requests).toHaveLength(1)
  mount(client, useGone)
  await step()
  expect(requests).toHaveLength(2)
})

test('a hook that changes its name answers only to the new one', async () => {
  const { client } = network()
  client.setData('/a', 0)
  const hook = mount(client, (name) => useFetch('/a', { name }), { props: 'Old' })
  hook.update('New')
  await step(() => fetcher.New.setData(1))
  await step(() => fetcher.Old.setData(2))
  expect(hook.last.data).toBe(1)
})

test('it can be logged, awaited and inspected', async () => {
  expect(await fetcher).toBe(fetcher)
  expect(await fetcher.Name).toBe(fetcher.Name)
  expect([inspect(fetcher), JSON.stringify(fetcher), String(fetcher)]).toEqual(['{}', '{}', '[object Object]'])
})
