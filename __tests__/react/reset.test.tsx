import { act } from '@testing-library/react'
import { dehydrate, useClient, useFetch } from 'fetchwell'
import { useEffect } from 'react'
import { fakeTime, network } from '../support/network'
import { mount, pass, step } from '../support/react'

test("the old user's data never shows and is not stored, and mounted hooks reload", async () => {
  const { client, requests } = network()
  client.setData('/a', 'old')
  client.setData('/unused', 'old')
  const hook = mount(client, () => useFetch('/a', { keepPreviousData: true, select: (text) => text }))
  let run
  await step(() => (run = hook.last.refetch()))
  const before = hook.renders.length
  await step(() => client.reset())
  await step(() => requests[0].answer('old'))
  expect([(await run).aborted, requests[0].aborted, dehydrate(client).entries]).toEqual([true, true, []])
  await step(() => requests[1].answer('new'))
  expect(hook.renders.slice(before)).toMatchObject([
    { loading: true, data: undefined, meta: undefined },
    { data: 'new' },
  ])
})

test('overrides and initialData are forgotten', async () => {
  const { client, lines } = network()
  const initialData = ['old']
  const moved = mount(client, () => useFetch('/a'))
  const seeded = mount(client, () => useFetch('/b', { initialData, staleTime: Infinity }))
  await step(() => moved.last.refetch({ query: { user: 'old' } }))
  await step(() => client.reset())
  await step(() => seeded.update())
  const later = mount(client, () => useFetch('/b', { initialData }))
  expect([seeded.last.data, later.last.data]).toEqual([undefined, undefined])
  expect(lines().slice(2).sort()).toEqual(['GET /a', 'GET /b'])
})

test('with refetch: false, hooks end in an AbortError, and can be asked again', async () => {
  const { client, requests } = network({}, () => 'data')
  const hook = mount(client, () => useFetch('/a'))
  await step()
  await step(() => client.reset({ refetch: false }))
  expect(hook.last).toMatchObject({ data: undefined, loading: false, error: { name: 'AbortError' } })
  expect(requests).toHaveLength(1)
  await step(() => hook.last.refetch())
  expect(hook.last.data).toBe('data')
})

test('with refetch: false, polls and reconnects stay off until the app asks again', async () => {
  fakeTime()
  const { client, requests } = network({}, () => 'data')
  const hook = mount(client, () => useFetch('/a', { poll: 1000 }))
  await step()
  await step(() => client.reset({ refetch: false }))
  await pass(60_000)
  await step(() => window.dispatchEvent(new Event('online')))
  expect(requests).toHaveLength(1)
  await step(() => hook.last.refetch())
  await pass(1000)
  expect(requests).toHaveLength(3)
})

test('an update that was sent finishes but writes nothing, and a queued one is aborted', async () => {
  const { client, requests } = network()
  client.setData('/a', 0)
  const options = { serial: 's', optimistic: (patch) => patch('/a', (count) => count + 1), invalidates: '/a' }
  const runs = [client.run('POST /a', options), client.run('POST /a', options)]
  client.reset()
  client.setData('/a', 100)
  requests[0].answer('done')
  expect(await Promise.all(runs)).toMatchObject([{ data: 'done' }, { aborted: true }])
  expect([client.getData('/a'), requests.length]).toEqual([100, 1])
})

describe('a 401 handler that resets makes no loop', () => {
  const refuse = () => new Response('', { status: 401 })
  const useTwo = () => [useFetch('/a'), useFetch('/b')]
  async function expectRest(hook, requests) {
    for (let round = 0; round < 10; round++) await act(() => new Promise((resolve) => setTimeout(resolve, 1)))
    expect(requests.length).toBeLessThanOrEqual(4)
    expect(hook.last).toMatchObject([{ loading: false }, { loading: false }])
  }
  const read = (results) => results.map((result) => ({ ...result }))

  test('in a middleware', async () => {
    const logOut = async (request, next) => {
      const response = await next(request)
      client.reset()
      return response
    }
    const { client, requests } = network({ middleware: [logOut] }, refuse)
    await expectRest(mount(client, useTwo, { read }), requests)
  })

  test('in a listener', async () => {
    const { client, requests } = network({}, refuse)
    client.subscribe((action) => action.error?.name === 'HttpError' && client.reset())
    await expectRest(mount(client, useTwo, { read }), requests)
  })

  test('in an effect', async () => {
    const { client, requests } = network({}, refuse)
    function useGuarded() {
      const results = useTwo()
      const { reset } = useClient()
      const { error } = results[0]
      useEffect(() => void (error?.status === 401 && reset()), [error, reset])
      return results
    }
    await expectRest(mount(client, useGuarded, { read }), requests)
  })
})
