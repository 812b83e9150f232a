/** @jest-environment node */
import { infinite, setAppState, watch } from 'fetchwell/core'
import { takeLogs } from '../support/logs'
import { drain, fakeTime, network } from '../support/network'

const pass = (ms) => jest.advanceTimersByTimeAsync(ms).then(drain)

function watching(client, source, options?) {
  const results = []
  return { results, stop: watch(client, source, (result) => results.push(result), options) }
}

beforeEach(fakeTime)
afterEach(() => setAppState({ focused: undefined, online: undefined }))

describe('watch', () => {
  test('loads, polls, hands on each new result, and lets go', async () => {
    const { client, requests } = network({ gcTime: 0 })
    const { results, stop } = watching(client, '/a', { poll: 1000, select: (number) => number * 2 })
    requests[0].answer(1)
    await drain()
    await pass(1000)
    stop()
    await pass(5000)
    expect(results).toMatchObject([{ loading: true }, { data: 2, fetching: false }, { data: 2, fetching: true }])
    expect([requests.length, requests[1].aborted, client.entries(), jest.getTimerCount()]).toEqual([2, true, [], 0])
  })

  test('its result can refetch, and it reloads after an invalidation and a reset', async () => {
    const { client, lines } = network({}, () => lines().length)
    const { results, stop } = watching(client, '/a')
    for (const act of [() => results[0].refetch({ query: { page: 2 } }), client.invalidate, client.reset])
      await drain().then(() => act())
    await drain()
    stop()
    expect([lines(), results.at(-1).data]).toEqual([['GET /a', 'GET /a?page=2', 'GET /a?page=2', 'GET /a'], 4])
  })

  test('a list can load more', async () => {
    const { client } = network({}, ({ line }) => line)
    const { results, stop } = watching(client, infinite('/a', { getNext: () => ({ query: { page: 2 } }) }))
    await drain()
    await results.at(-1).loadMore()
    stop()
    expect(results.at(-1)).toMatchObject({ data: ['GET /a', 'GET /a?page=2'], hasMore: true })
  })

  test('a listener that throws is reported, and bad arguments are errors', async () => {
    const { client } = network({}, () => 1)
    const stop = watch(client, '/a', ({ data }) => data.toFixed())
    await drain()
    stop()
    expect([client.getData('/a'), takeLogs()]).toEqual([1, [expect.stringContaining('TypeError')]])
    expect(watching(client, '/a/:id').results).toMatchObject([{ error: { name: 'UsageError' } }])
    expect(() => watch(client, '/a', { poll: 1 })).toThrow('watch needs a listener')
  })
})

describe('setAppState', () => {
  test('pauses polls out of focus, and reloads stale data on return, in every client', async () => {
    const [polled, focused] = [network({ poll: 1000 }, () => 1), network({ refetchOnFocus: true }, () => 1)]
    const stops = [polled, focused].map(({ client }) => watching(client, '/a').stop)
    await drain()
    setAppState({ focused: false })
    await pass(10_000)
    expect([polled.requests.length, focused.requests.length]).toEqual([1, 1])
    setAppState({ focused: true })
    await pass(0)
    expect([polled.requests.length, focused.requests.length]).toEqual([2, 2])
    stops.forEach((stop) => stop())
  })

  test('reloads on a reconnect only, and leaves alone a field that is not named', async () => {
    const { client, requests } = network({ staleTime: 0 }, () => 1)
    const { stop } = watching(client, '/a')
    const counts = []
    for (const state of [
      { online: false },
      { focused: true },
      { online: true },
      { online: true },
      { online: false },
      { online: undefined },
    ]) {
      await drain()
      setAppState(state)
      counts.push(requests.length)
    }
    stop()
    expect(counts).toEqual([1, 1, 2, 2, 2, 3])
  })
})
