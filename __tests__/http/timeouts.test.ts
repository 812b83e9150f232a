/** @jest-environment node */
import { getEventListeners } from 'node:events'
import { drain, fakeTime, network } from '../support/network'
import { pass } from '../support/time'

/** A client whose `send` notes in `ended` how each request ended. */
function setUp() {
  fakeTime()
  const { client, requests } = network({ timeout: 100 })
  const ended = {}
  const send = (url, options?) =>
    client.request(url, options).then(
      () => (ended[url] = 'answered'),
      ({ name }) => (ended[url] = name),
    )
  return { requests, ended, send }
}

test('requests that leave together share a timer, and each still ends in its own way', async () => {
  const { requests, ended, send } = setUp()
  const controller = new AbortController()
  send('/answered')
  send('/aborted', { signal: controller.signal })
  send('/slow')
  send('/slow-too')
  expect(jest.getTimerCount()).toBe(1)
  send('/patient', { timeout: 200 })

  requests[0].answer(1)
  controller.abort()
  await pass(99)
  expect(ended).toEqual({ '/answered': 'answered', '/aborted': 'AbortError' })
  await pass(1)
  expect(Object.values(ended).slice(2)).toEqual(['TimeoutError', 'TimeoutError'])
  expect(requests.map(({ aborted }) => aborted)).toEqual([false, true, true, true, false])
  await pass(100)
  expect(ended['/patient']).toBe('TimeoutError')
})

test('a request gets its whole time, though the clock has moved within the tick', async () => {
  const { ended, send } = setUp()
  send('/first')
  jest.advanceTimersByTime(60)
  send('/second')
  await pass(99)
  expect(ended).toEqual({ '/first': 'TimeoutError' })
  await pass(1)
  expect(ended['/second']).toBe('TimeoutError')
})

test('a request times out, though the one before it was aborted in the same tick', async () => {
  const { ended, send } = setUp()
  const controller = new AbortController()
  send('/first', { signal: controller.signal })
  controller.abort()
  send('/second')
  await pass(100)
  expect(ended).toEqual({ '/first': 'AbortError', '/second': 'TimeoutError' })
})

test("a request times out, though an app's earlier test left one hanging at the same fake time", async () => {
  const { ended, send } = setUp()
  send('/hanging')
  await drain()
  const now = Date.now()
  jest.clearAllTimers()
  jest.setSystemTime(now)
  send('/next')
  await pass(100)
  expect(ended).toEqual({ '/next': 'TimeoutError' })
})

test('finished requests leave no timer, and no listener on a signal that outlives them', async () => {
  fakeTime()
  const { client } = network({ gcTime: Infinity }, ({ line }) => (/fails/.test(line) ? Promise.reject(Error()) : 1))
  const { signal } = new AbortController()
  const runs = ['/works', '/fails'].flatMap((url) => [client.request(url, { signal }), client.fetch(url, { signal })])
  expect(getEventListeners(signal, 'abort')).toHaveLength(4)
  await Promise.allSettled(runs)
  expect(getEventListeners(signal, 'abort')).toHaveLength(0)
  expect(jest.getTimerCount()).toBe(0)
})
