/** @jest-environment node */
import { EventEmitter, on } from 'node:events'
import { createClient, createTask } from 'fetchwell/core'
import { stream } from 'fetchwell/streams'
import { deferred, drain, fakeTime } from '../support/network'
import { pass } from '../support/time'
import { follow } from './support'

const count = createTask('count', async function* (to: number) {
  for (let value = 1; value <= to; value++) yield value
})

/** A task that listens to an emitter, and says nothing by itself. */
function socketTask() {
  const socket = new EventEmitter()
  const signals = []
  const task = createTask('socket', (_, { signal }) => (signals.push(signal), on(socket, 'message')))
  return { socket, signals, task }
}

beforeEach(fakeTime)

test("a task's iterable gives the events, for a read and an update", async () => {
  const client = createClient()
  const actions = []
  client.subscribe((action) => actions.push(action))
  const sum = stream(count, { initial: 0, reduce: (total, value) => total + value })
  expect((await client.fetch(stream(count)(3))).data).toEqual([1, 2, 3])
  expect((await client.run(sum(4))).data).toBe(10)
  expect(actions).toMatchObject([
    { type: 'count/pending' },
    { type: 'count/fulfilled', payload: [1, 2, 3], meta: { arg: 3 } },
    { type: 'count/pending' },
    { type: 'count/fulfilled', payload: 10 },
  ])
})

test('leaving ends the iterator and fires the signal, without waiting for an event', async () => {
  const { socket, signals, task } = socketTask()
  const seen = follow(createClient(), stream(task))
  await pass()
  socket.emit('message', 'a')
  await pass()
  expect(seen.last.data).toEqual([['a']])
  seen.stop()
  await drain()
  expect(socket.listenerCount('message')).toBe(0)
  expect(signals[0].aborted).toBe(true)
})

test('an iterable that comes after the last hook has left is ended too', async () => {
  const socket = new EventEmitter()
  const opening = deferred()
  follow(createClient(), stream(createTask('late', () => opening.promise))).stop()
  await drain()
  opening.resolve(on(socket, 'message'))
  await drain()
  expect(socket.listenerCount('message')).toBe(0)
})

test('a failure keeps the data, and retry applies only before the first event', async () => {
  let runs = 0
  const task = createTask('flaky', async function* () {
    if (++runs > 1) yield runs
    throw new Error('Broke')
  })
  const run = createClient().fetch(stream(task), { retry: 5 })
  await pass(60_000)
  expect(await run).toMatchObject({ data: [2], error: { message: 'Broke' } })
})

test('a live one runs again after an end, an error or a silence', async () => {
  let runs = 0
  const task = createTask('live', async function* () {
    yield ++runs
    if (runs === 2) throw new Error('Broke')
    if (runs > 2) await new Promise(() => {})
  })
  const seen = follow(createClient(), stream(task, { live: true, timeout: 5000 }))
  await pass(9000)
  expect(seen.last).toMatchObject({ data: [1, 2, 3, 4], error: undefined })
})

test('rejectWithValue ends even a live one, and fulfillWithValue gives its meta', async () => {
  const client = createClient()
  const refusing = createTask('refusing', (_, { rejectWithValue }) => rejectWithValue('no'))
  expect((await client.fetch(stream(refusing, { live: true }))).error).toMatchObject({ data: 'no' })
  const quitting = createTask('quitting', async function* (_, { rejectWithValue }) {
    yield 1
    return rejectWithValue('enough')
  })
  expect(await client.run(stream(quitting))).toMatchObject({ data: [1], error: { data: 'enough' } })
  const described = createTask('described', (_, { fulfillWithValue }) =>
    fulfillWithValue(ReadableStream.from([1]), 'model'),
  )
  expect(await client.fetch(stream(described))).toMatchObject({ data: [1], meta: 'model' })
})

test('a condition is asked first', async () => {
  const work = jest.fn()
  const run = createClient().run(stream(createTask('guarded', work, { condition: () => false })))
  expect((await run).aborted).toBe(true)
  expect(work).not.toHaveBeenCalled()
})

test('a task that gives no async iterable is a UsageError', async () => {
  const { error } = await createClient().fetch(
    stream(
      createTask('plain', () => [1]),
      { live: true },
    ),
  )
  expect(error).toMatchObject({ name: 'UsageError', message: expect.stringContaining('async iterable') })
})
