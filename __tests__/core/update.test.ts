import { createTask } from 'fetchwell/core'
import { hold } from '../support/hold'
import { takeLogs } from '../support/logs'
import { drain, fakeTime, network } from '../support/network'

/** A mounted list with one row, and the means to add to it. */
async function list(config = {}) {
  const net = network(config)
  net.client.setData('/a', ['old'])
  const hook = await hold(net.client, '/a')
  const add = (row, options = {}) =>
    net.client.run('POST /a', { body: [row], optimistic: (patch) => patch('/a', (rows) => [...rows, row]), ...options })
  return { ...net, ...hook, add }
}

describe('two updates that overlap', () => {
  const cases = [0, 1].flatMap((first) => [0, 1, 2, 3].map((bits) => [first, !!(bits & 1), !!(bits & 2)]))
  test.each(cases)('answer %i comes first, with successes %p and %p', async (first, ...succeeds) => {
    const { requests, add, shown, step } = await list()
    const rows = ['x', 'y']
    await step(() => rows.forEach((row) => add(row)))
    expect(shown()).toEqual(['old', 'x', 'y'])
    const failed = []
    for (const index of [first, 1 - first]) {
      await step(() => requests[index].answer({}, succeeds[index] ? 200 : 500))
      if (!succeeds[index]) failed.push(rows[index])
      expect(shown()).toEqual(['old', ...rows.filter((row) => !failed.includes(row))])
    }
    expect(requests).toHaveLength(2)
  })
})

describe('a read that overlaps an update', () => {
  test.each([
    ['includes', ['old', 'x']],
    ['lacks', ['old']],
  ])('and %s it shows the row once throughout, and is made again', async (_, overlapping) => {
    for (const order of ['read first', 'update first']) {
      const { client, requests, add, history, step } = await list()
      await step(() => (add('x'), client.invalidate()))
      const answers = [() => requests[1].answer(overlapping), () => requests[0].answer({})]
      for (const answer of order === 'read first' ? answers : answers.reverse()) await step(answer)
      await step(() => requests.at(-1).answer(['old', 'x', 'other']))
      expect(history()).toEqual([['old'], ['old', 'x'], ['old', 'x', 'other']])
    }
  })

  test('and began before it does not bring the old value back', async () => {
    const { client, requests, add, history, step } = await list()
    await step(() => (client.invalidate(), add('x')))
    await step(() => requests[1].answer({}))
    await step(() => requests[0].answer(['old']))
    expect(history()).toEqual([['old'], ['old', 'x']])
  })

  test('as a first load does not wait for it, and is made again', async () => {
    const { client, requests, lines } = network()
    const { shown, step } = await hold(client, '/a')
    await step(() => client.run('POST /a', { optimistic: (patch) => patch('/a', (rows) => [...rows, 'x']) }))
    await step(() => requests[0].answer(['old']))
    expect(shown()).toEqual(['old'])
    await step(() => requests[1].answer({}))
    expect(lines()).toEqual(['GET /a', 'POST /a', 'GET /a'])
  })
})

test('an update whose answer is lost is rolled back, and then corrected by the reload', async () => {
  const { requests, add, history, step } = await list()
  await step(() => add('x', { invalidates: '/a' }))
  await step(() => requests[0].fail())
  await step(() => requests[1].answer(['old', 'x']))
  expect(history()).toEqual([['old'], ['old', 'x'], ['old'], ['old', 'x']])
})

test('the run does not wait for its reloads, and an invalidation under another patch is not lost', async () => {
  const { requests, lines, add, step } = await list()
  let run
  await step(() => ((run = add('x', { invalidates: '/a' })), add('y')))
  await step(() => requests[0].answer('saved'))
  expect((await run).data).toBe('saved')
  await step(() => requests[1].answer({}))
  expect(lines()).toEqual(['POST /a', 'POST /a', 'GET /a'])
})

test('a temporary id can be swapped in onSuccess, even above a patch that is still pending', async () => {
  const { client, requests, add, shown, step } = await list()
  await step(() => {
    add('slow')
    client.run('POST /a', {
      optimistic: (patch, _, { requestId }) => patch('/a', (rows) => [...rows, requestId]),
      onSuccess: (id, _, { requestId }) =>
        client.patch('/a', (rows) => rows.map((row) => (row === requestId ? id : row))),
    })
  })
  await step(() => requests[1].answer('real'))
  expect(shown()).toEqual(['old', 'slow', 'real'])
  await step(() => requests[0].fail())
  expect(shown()).toEqual(['old', 'real'])
})

test('a write under a pending patch survives its rollback', async () => {
  const { client, requests, add, shown, step } = await list()
  await step(() => (add('x'), client.setData('/a', (rows) => ['pushed', ...rows])))
  expect(shown()).toEqual(['pushed', 'old', 'x'])
  await step(() => requests[0].fail())
  expect(shown()).toEqual(['pushed', 'old'])
})

test("a target is filled from the update's params", async () => {
  const { client } = network()
  for (const id of [1, 2]) client.setData(`/a/${id}`, 'old')
  const run = client.run('PUT /a/:id', { params: { id: 1 }, optimistic: (patch) => patch('/a/:id', () => 'new') })
  expect([client.getData('/a/1'), client.getData('/a/2')]).toEqual(['new', 'old'])
  run.abort()
})

test('an entry under a patch outlives gcTime, and goes afterwards', async () => {
  fakeTime()
  const { client, requests } = network({ gcTime: 10 })
  client.setData('/a', 1)
  client.run('PUT /a', { optimistic: (patch) => patch('/a', () => 2) })
  await jest.advanceTimersByTimeAsync(60_000)
  expect(client.getData('/a')).toBe(2)
  requests[0].answer({})
  await drain()
  await jest.advanceTimersByTimeAsync(10)
  expect(client.getData('/a')).toBeUndefined()
})

describe('code that throws', () => {
  const fail = () => {
    throw new Error('oops')
  }

  test('in optimistic leaves no patch, sends nothing and fails the run', async () => {
    const { requests, add, history, step } = await list()
    let run
    await step(() => (run = add('x', { optimistic: (patch) => (patch('/a', () => []), fail()), invalidates: '/a' })))
    expect((await run).error).toMatchObject({ name: 'UsageError', cause: { message: 'oops' } })
    expect([history(), requests]).toEqual([[['old']], []])
  })

  test('in onSuccess or onError is reported, and the run and its invalidation carry on', async () => {
    for (const status of [200, 500]) {
      const { requests, add, step } = await list()
      let run
      await step(() => (run = add('x', { onSuccess: fail, onError: async () => fail(), invalidates: '/a' })))
      await step(() => requests[0].answer('saved', status))
      expect(await run).toMatchObject(status === 200 ? { data: 'saved' } : { error: { status } })
      expect([requests.length, takeLogs()]).toEqual([2, [expect.stringContaining('oops')]])
    }
  })

  test('in a replay is reported, and the other patches stay', async () => {
    const { requests, add, shown, step } = await list()
    const shout = (patch) => patch('/a', ([old, row]) => [old, row.toUpperCase()])
    await step(() => (add('x'), add('edit', { optimistic: shout }), add('y')))
    await step(() => requests[0].fail())
    expect([shown(), takeLogs().length]).toEqual([['old', 'y'], 1])
  })
})

test("an update gets neither the client's retry nor its timeout", async () => {
  fakeTime()
  const { client, requests } = network({ retry: 5, timeout: 10 })
  const run = client.run('PUT /a')
  await jest.advanceTimersByTimeAsync(60_000)
  requests[0].answer({}, 503)
  expect([(await run).error.status, requests.length]).toEqual([503, 1])
})

describe('serial', () => {
  test('calls go out one at a time, in order and as they were made, and their patches show at once', async () => {
    const { requests, add, shown, step } = await list()
    const body = ['z']
    await step(() => (add('x', { serial: 's' }), add('y', { serial: 's' }), add('z', { serial: 's', body })))
    body[0] = 'changed'
    expect([shown(), requests.length]).toEqual([['old', 'x', 'y', 'z'], 1])
    await step(() => requests[0].fail())
    await step(() => requests[1].answer({}))
    expect(requests.map((request) => request.body)).toEqual([['x'], ['y'], ['z']])
  })

  test('a queued call that is aborted is never sent, and does not hold up the rest', async () => {
    const { client } = network()
    const work = jest.fn(async (number) => number)
    const task = createTask('save', work)
    const runs = [1, 2, 3].map((number) => client.run(task(number), { serial: 's' }))
    runs[1].abort()
    expect(await Promise.all(runs)).toMatchObject([{ data: 1 }, { aborted: true }, { data: 3 }])
    expect(work).toHaveBeenCalledTimes(2)
  })
})
