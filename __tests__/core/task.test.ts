import {
  configureStore,
  createSlice,
  isFulfilled,
  isPending,
  isRejected,
  isRejectedWithValue,
  unwrapResult,
} from '@reduxjs/toolkit'
import { createTask, RejectedError } from 'fetchwell/core'
import { redux } from 'fetchwell/plugins'
import { takeLogs } from '../support/logs'
import { deferred, drain, fakeTime, json, network } from '../support/network'

function listening(config?, reply?) {
  const net = network(config, reply)
  const actions = []
  net.client.subscribe((action) => actions.push(action))
  return { ...net, actions, types: () => actions.map(({ type }) => type) }
}
const thrower = (thrown) => () => {
  throw thrown
}

describe('a task', () => {
  test('is only described by a call, and gets its context when it runs', async () => {
    const { client } = network({ extra: 'api' }, () => 'answer')
    const work = jest.fn(async (id, { request, fulfillWithValue }) =>
      fulfillWithValue(await request(`/u/${id}`), { page: 1 }),
    )
    const call = createTask('t', work)(7)
    expect(work).not.toHaveBeenCalled()
    const run = client.run(call)
    expect(await run).toEqual({ data: 'answer', error: undefined, aborted: false, meta: { page: 1 } })
    expect(work.mock.calls[0][1]).toMatchObject({ extra: 'api', client, requestId: run.requestId })
    expect(client.getData(call)).toBeUndefined()
  })

  test.each([
    ['throws at once', thrower(new RangeError('bad')), { name: 'RangeError', message: 'bad' }],
    ['throws a string', thrower('nope'), { name: 'Error', message: 't threw: nope', cause: 'nope' }],
    ['throws undefined', thrower(undefined), { name: 'Error', message: 't threw: undefined' }],
    ['rejects with an object', () => Promise.reject({ message: 'm' }), { message: 't threw: m' }],
    [
      'returns a rejection',
      (_, { rejectWithValue }) => rejectWithValue({ a: 1 }),
      { name: 'RejectedError', data: { a: 1 } },
    ],
    [
      'throws a rejection',
      (_, { rejectWithValue }) => thrower(rejectWithValue(0))(),
      { name: 'RejectedError', data: 0 },
    ],
  ])('that %s fails with an Error', async (_, work, expected) => {
    const { client, types } = listening()
    const { error } = await client.fetch(createTask('t', work))
    expect(error).toBeInstanceOf(Error)
    expect(error).toMatchObject(expected)
    expect(types()).toEqual(['t/pending', 't/rejected'])
  })

  test('that returns no promise, or nothing, succeeds', async () => {
    const { client } = network()
    expect(await client.fetch(createTask('a', () => 1)).unwrap()).toBe(1)
    expect(await client.fetch(createTask('b', () => {}))).toMatchObject({ data: undefined, error: undefined })
  })

  test('has no timeout and no retry unless the call sets them, and its requests retry by their own method', async () => {
    fakeTime()
    const { client, lines } = network({ retry: 1, timeout: 10 }, () => json({}, 500))
    const settled = jest.fn()
    client.fetch(createTask('never', () => new Promise(() => {}))).then(settled)
    const timed = client.run(
      createTask('never', () => new Promise(() => {})),
      { timeout: 50 },
    )
    const flaky = jest.fn(thrower(new Error('flaky')))
    client.run(createTask('flaky', flaky), { retry: 2 })
    client.fetch(createTask('get', (_, { request }) => request('/a', { timeout: false })))
    client.fetch(createTask('post', (_, { request }) => request('POST /b')))
    await drain()
    await jest.advanceTimersByTimeAsync(100_000)
    expect(settled).not.toHaveBeenCalled()
    expect((await timed).error.name).toBe('TimeoutError')
    expect(flaky).toHaveBeenCalledTimes(3)
    expect(lines()).toEqual(['GET /a', 'POST /b', 'GET /a'])
  })

  test('is settled at once by an abort, which reaches its requests, and nothing follows', async () => {
    const { client, requests, actions } = listening()
    const end = deferred()
    const run = client.run(createTask('t', (_, { request }) => request('/a').catch(() => end.promise)))
    run.abort('bored')
    expect(await run).toMatchObject({ aborted: true, error: { name: 'AbortError' } })
    expect(requests[0].aborted).toBe(true)
    end.resolve(1)
    run.abort()
    await drain()
    expect(actions.slice(1)).toMatchObject([
      { type: 't/rejected', error: { name: 'AbortError', message: 'bored' }, meta: { aborted: true } },
    ])
  })

  test('can read a stream until its signal fires', async () => {
    const { client } = network()
    const seen = []
    const run = client.run(
      createTask('stream', async (_, { signal }) => {
        while (!signal.aborted) seen.push(await new Promise((resolve) => setImmediate(resolve, 1)))
      }),
    )
    await drain()
    run.abort()
    await drain()
    const count = seen.length
    await drain()
    expect([count > 0, seen.length]).toEqual([true, count])
  })

  test('that aborts itself as it starts has its signal fired', async () => {
    const { client } = network()
    let signal
    const run = client.fetch(createTask('t', (_, context) => void ((signal = context.signal), context.client.abort())))
    expect([(await run).aborted, signal.aborted]).toEqual([true, true])
  })

  test('needs a type and a function', () => {
    expect(() => createTask((async () => 1) as never, undefined)).toThrow(/createTask needs a type and a function/)
  })
})

describe('options', () => {
  test.each([() => false, async () => false])(
    'a condition that says no is an abort before the start (%#)',
    async (condition) => {
      const { client, actions } = listening()
      const work = jest.fn()
      expect(await client.run(createTask('t', work, { condition }))).toMatchObject({
        aborted: true,
        error: { name: 'AbortError' },
      })
      expect(actions).toEqual([])
      await client.fetch(createTask('t', work, { condition, dispatchConditionRejection: true }))
      expect(actions).toMatchObject([
        { type: 't/rejected', error: { name: 'ConditionError' }, meta: { condition: true } },
      ])
      expect(work).not.toHaveBeenCalled()
    },
  )

  test('an abort or a reset while the condition waits means that the work never starts', async () => {
    const { client, actions } = listening()
    const work = jest.fn()
    const task = createTask('t', work, { condition: async () => true })
    const runs = [client.run(task), client.run(task)]
    runs[0].abort()
    client.reset()
    expect((await Promise.all(runs)).map(({ aborted }) => aborted)).toEqual([true, true])
    expect([work.mock.calls, actions]).toEqual([[], []])
  })

  test('a condition that throws fails the run', async () => {
    const { client, types } = listening()
    expect((await client.run(createTask('t', () => 1, { condition: thrower(new Error('no')) }))).error.message).toBe(
      'no',
    )
    expect(types()).toEqual(['t/pending', 't/rejected'])
  })

  test('idGenerator, getPendingMeta and serializeError shape the actions', async () => {
    const { client, actions } = listening()
    const task = createTask<number>('t', thrower({ code: 7 }), {
      idGenerator: (arg) => `id-${arg}`,
      getPendingMeta: ({ arg, requestId }) => ({ note: `${arg} ${requestId}` }),
      serializeError: (thrown) => ({ thrown }),
    })
    const run = client.run(task(1))
    await run
    expect(run.requestId).toBe('id-1')
    expect(actions).toMatchObject([
      { meta: { note: '1 id-1' } },
      { error: { thrown: { code: 7 } }, meta: { requestId: 'id-1' } },
    ])
  })
})

describe('actions', () => {
  test('a URL sends one pending and one end, however many retries it takes, with no body or header', async () => {
    let count = 0
    const { client, actions, types } = listening({ headers: { a: 'secret' } }, () =>
      ++count < 3 ? json({}, 500) : json('ok', 200, { b: 'secret' }),
    )
    const options = {
      params: { id: 1 },
      query: { at: new Date(0) },
      body: 'null',
      headers: { c: 'secret' },
      retry: () => 0,
    }
    const run = client.fetch('POST /todos/:id?q=1', { ...options, body: { password: 'secret' } })
    await run
    expect(types()).toEqual(['POST /todos/:id/pending', 'POST /todos/:id/fulfilled'])
    expect(actions[1]).toEqual({
      type: 'POST /todos/:id/fulfilled',
      payload: 'ok',
      meta: {
        arg: { params: { id: 1 }, query: { at: '1970-01-01T00:00:00.000Z' } },
        requestId: run.requestId,
        requestStatus: 'fulfilled',
      },
    })
    expect(JSON.stringify(actions)).not.toContain('secret')
  })

  test('a replaced request ends before its replacement begins, and a name is the type', async () => {
    const { client, actions, types } = listening()
    client.fetch('/a', { name: 'GetA' })
    client.invalidate()
    client.abort()
    expect(types()).toEqual(['GetA/pending', 'GetA/rejected', 'GetA/pending', 'GetA/rejected'])
    expect(actions[3].error).toEqual({ name: 'AbortError', message: 'Aborted.' })
  })

  test('every listener hears the same order, and one that throws or aborts harms nothing', async () => {
    const { client, requests } = network()
    const heard = []
    client.subscribe(thrower(new Error('bad listener')))
    const stop = client.subscribe(({ type }) => type.endsWith('pending') && client.abort())
    client.subscribe(({ type }) => heard.push(type))
    expect((await client.fetch('/a')).aborted).toBe(true)
    expect([heard, requests]).toEqual([['GET /a/pending', 'GET /a/rejected'], []])
    stop()
    const run = client.fetch('/a')
    requests[0].answer(1)
    expect((await run).data).toBe(1)
    expect(takeLogs()).toHaveLength(4)
  })

  test('nothing is made while nobody listens', async () => {
    const { client } = network()
    const getPendingMeta = jest.fn()
    client.subscribe(() => {})()
    await client.run(createTask('t', () => 1, { getPendingMeta }))
    expect(getPendingMeta).not.toHaveBeenCalled()
  })

  test("another task's rejection, passed on, is not this task's rejected value", async () => {
    const { client, actions } = listening()
    const inner = createTask('inner', (_, { rejectWithValue }) => rejectWithValue('no'))
    const { error } = await client.run(createTask('outer', (_, context) => context.client.run(inner).unwrap()))
    expect(error).toBeInstanceOf(RejectedError)
    expect(actions.filter(isRejectedWithValue).map(({ type }) => type)).toEqual(['inner/rejected'])
  })
})

describe('with Redux Toolkit', () => {
  const save = createTask('users/save', async (name: string, { rejectWithValue }) =>
    name ? { name } : rejectWithValue({ name: 'Required' }),
  )

  test('its matchers and unwrapResult accept our actions', async () => {
    const { client, actions } = listening()
    await client.run(save('Ada'))
    await client.run(save(''))
    await client.run(createTask('fails', thrower(new Error('boom'))))
    const matches = (matcher) => actions.map((action) => +matcher(action)).join('')
    expect([isPending, isFulfilled, isRejected, isRejectedWithValue].map(matches)).toEqual([
      '101010',
      '010000',
      '000101',
      '000100',
    ])
    expect(matches(isRejected(save as never))).toBe('000100')
    expect(unwrapResult(actions[1])).toEqual({ name: 'Ada' })
    expect(() => unwrapResult(actions[3])).toThrow(expect.objectContaining({ name: 'Required' }))
    expect(() => unwrapResult(actions[5])).toThrow(expect.objectContaining({ message: 'boom' }))
    expect([save.pending('id', 'Ada'), save.fulfilled({ name: 'Ada' }, 'id', 'Ada')]).toEqual(
      actions.slice(0, 2).map((action) => ({ ...action, meta: { ...action.meta, requestId: 'id' } })),
    )
    expect(isRejectedWithValue(save.rejected(null, 'id', '', { name: 'Required' }))).toBe(true)
  })

  test('a slice follows a task, and the serialisability check stays quiet', async () => {
    const { reducer } = createSlice({
      name: 'log',
      initialState: [],
      reducers: {},
      extraReducers: (builder) =>
        void builder
          .addCase(save.pending, (log) => void log.push('pending'))
          .addCase(save.fulfilled, (log, { payload }) => void log.push(payload))
          .addCase(save.rejected, (log, { payload }) => void log.push(payload)),
    })
    const store = configureStore({ reducer })
    const { client } = network({}, ({ line }) => (line.includes('bad') ? json({}, 500) : [1]))
    client.use(redux(store))
    await client.run(save('Ada'))
    await client.run(save(''))
    await client.fetch('/a', { query: { at: new Date(), ids: new Set([1]) } })
    await client.fetch('/bad', { query: new URLSearchParams('a=1') })
    expect(store.getState()).toEqual(['pending', { name: 'Ada' }, 'pending', { name: 'Required' }])
    expect(takeLogs()).toEqual([])
  })
})
