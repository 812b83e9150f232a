/** @jest-environment node */
import { createClient } from 'fetchwell/core'
import { takeLogs } from '../support/logs'
import { drain, fakeTime, json, network } from '../support/network'
import { reply, serve } from '../support/server'

/** Runs a request to its end on fake time, and gives the time of each attempt. */
async function attempts(answer, url = '/x', options = {}, config = {}) {
  fakeTime()
  jest.setSystemTime(new Date('2030-01-01T00:00:00Z'))
  const start = Date.now()
  const times = []
  const { client } = network({ retry: undefined, ...config }, () => answer(times.push(Date.now() - start)))
  let outcome
  client.request(url, options).then(
    (data) => (outcome = { data }),
    (error) => (outcome = { error }),
  )
  for (await drain(); !outcome; await drain()) jest.advanceTimersToNextTimer()
  expect(jest.getTimerCount()).toBe(0)
  return { times, ...outcome }
}
const status = (code, headers?) => () => json({}, code, headers)
const never = () => new Promise(() => {})

test.each([408, 429, 500, 503])('a GET that gets %i is tried three times, with growing waits', async (code) => {
  const { times, error } = await attempts(status(code))
  expect(error.status).toBe(code)
  expect(times).toHaveLength(3)
  expect(Math.abs(times[1] - 300)).toBeLessThanOrEqual(75)
  expect(Math.abs(times[2] - times[1] - 600)).toBeLessThanOrEqual(150)
})

test.each([
  ['a 404', status(404), '/x'],
  ['a POST', status(500), 'POST /x'],
  ['a PUT', status(500), 'PUT /x'],
  ['broken JSON', () => new Response('{', { headers: { 'content-type': 'application/json' } }), '/x'],
  ['a timeout', never, '/x'],
])('%s is not retried', async (_, answer, url) => {
  expect((await attempts(answer, url, {}, { retry: 5 })).times).toEqual([0])
})

test('retry on the call opts in any method, and timeouts, which count for each attempt', async () => {
  expect((await attempts(status(500), 'POST /x', { retry: 1 })).times).toHaveLength(2)
  expect(await attempts((count) => (count < 3 ? never() : 'ok'), '/x', { retry: () => 0, timeout: 100 })).toMatchObject(
    { data: 'ok' },
  )
})

test('the default timeout is 30 s', async () => {
  expect((await attempts(never)).error.message).toBe('GET /x timed out after 30000 ms.')
})

test('a retry function decides, with attempts counted from 1', async () => {
  const retry = jest.fn((_, attempt) => attempt < 3 && attempt * 1000)
  expect((await attempts(status(404), '/x', { retry })).times).toEqual([0, 1000, 3000])
  expect(retry.mock.calls.map(([error, attempt]) => [error.status, attempt])).toEqual([
    [404, 1],
    [404, 2],
    [404, 3],
  ])
})

test('a retry function that throws is reported, and the failure stands', async () => {
  const retry = () => {
    throw new Error('oops')
  }
  expect((await attempts(status(500), '/x', { retry })).error.status).toBe(500)
  expect(takeLogs()).toEqual([expect.stringContaining('oops')])
})

test.each(['7', 'Tue, 01 Jan 2030 00:00:07 GMT', 'Tuesday, 01-Jan-30 00:00:07 GMT', 'Tue Jan  1 00:00:07 2030'])(
  'Retry-After: %s is waited for',
  async (value) => {
    expect((await attempts(status(429, { 'retry-after': value }), '/x', { retry: 1 })).times).toEqual([0, 7000])
  },
)

test('Retry-After past 60 s fails at once, and nonsense in it is ignored', async () => {
  expect((await attempts(status(503, { 'retry-after': '61' }))).times).toEqual([0])
  expect((await attempts(status(503, { 'retry-after': 'soon' }))).times).toHaveLength(3)
})

test('a timeout past 2^31 ms does not fire at once', async () => {
  const server = await serve((_, response) => setTimeout(() => reply(response, 1), 20))
  for (const timeout of [2 ** 32, Infinity]) expect(await createClient().request(server.url, { timeout })).toBe(1)
})

test('a connection that is reset is retried', async () => {
  const server = await serve((_, response, count) => (count === 1 ? response.destroy() : reply(response, count)))
  expect(await createClient().request(server.url)).toBe(2)
})
