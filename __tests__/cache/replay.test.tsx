// Local writes beside reads in flight.

import { createTask, dehydrate, hydrate, infinite, useFetch, useInfiniteFetch, UsageError } from 'fetchwell'
import { persist } from 'fetchwell/plugins'
import { takeLogs } from '../support/logs'
import { deferred, drain, fakeTime, memoryStorage, network } from '../support/network'
import { mount, pass, step } from '../support/react'

beforeEach(fakeTime)

const REPLAY = { replay: true }
const row = (id, done = false) => ({ id, done })
const finish = (id) => (rows) => rows.map((one) => (one.id === id ? { ...one, done: true } : one))
const remove = (id) => (rows) => rows.filter((one) => one.id !== id)

/** A hook on a list of row 1, with a reload in flight as `requests[1]`. */
async function reloading(config?) {
  const net = network(config)
  const hook = mount(net.client, () => useFetch('/todos'))
  await step(() => net.requests[0].answer([row(1)]))
  let run
  await step(() => void (run = hook.last.refetch()))
  return { ...net, hook, run }
}

describe('a patch with replay', () => {
  test('shows at once and again over the answer, in order, with no further request', async () => {
    const { client, requests, hook, run } = await reloading()
    await step(() => client.patch('/todos', finish(1), REPLAY))
    expect(hook.last.data).toEqual([row(1, true)])
    await step(() => client.patch('/todos', (rows) => rows.filter(({ done }) => !done), REPLAY))
    await step(() => requests[1].answer([row(1), row(2)]))
    await pass(5000)
    expect([hook.last.data, (await run).data, requests.length]).toEqual([[row(2)], [row(2)], 2])
  })

  test('runs over a first load, and over the answer even if it changed nothing at the time', async () => {
    const { client, requests } = network()
    const hook = mount(client, () => useFetch('/todos'))
    await step(() => client.patch('/todos', remove(1), REPLAY))
    await step(() => requests[0].answer([row(1), row(2)]))
    await step(() => void hook.last.refetch())
    await step(() => client.patch('/todos', remove(3), REPLAY))
    await step(() => requests[1].answer([row(2), row(3)]))
    expect(hook.renders.filter(({ data }) => data).map(({ data }) => data.length)).not.toContain(2)
    expect(hook.last.data).toEqual([row(2)])
  })

  test('does not run over a read that began later', async () => {
    const { client, requests, hook } = await reloading()
    await step(() => client.patch('/todos', finish(1), REPLAY))
    await step(() => void hook.last.refetch())
    await step(() => requests[2].answer([row(1)]))
    expect(hook.last.data).toEqual([row(1)])
  })

  test('leaves a patched row its identity, and the entry its age', async () => {
    const { client, requests, hook } = await reloading()
    const { updatedAt } = client.entries('/todos')[0]
    await pass(500)
    await step(() => client.patch('/todos', finish(1), REPLAY))
    const [patched] = hook.last.data
    expect(client.entries('/todos')[0].updatedAt).toBe(updatedAt)
    await step(() => requests[1].answer([row(1), row(2)]))
    expect(hook.last.data[0]).toBe(patched)
  })

  test('runs over the page that was in flight, and over a reload of all pages', async () => {
    const { client, requests } = network()
    const list = infinite('/todos', { getNext: (_, { pages }) => ({ query: { page: pages.length } }) })
    const hook = mount(client, () => useInfiniteFetch(list))
    await step(() => requests[0].answer([row(1)]))
    await step(() => void hook.last.loadMore())
    await step(() => client.patch(list, (rows) => finish(1)(finish(2)(rows)), REPLAY))
    // A later write to the first page must not be undone by the replay over the second.
    await step(() => client.patch(list, (rows) => rows.map(({ id }) => row(id))))
    await step(() => requests[1].answer([row(2)]))
    expect(hook.last.data).toEqual([[row(1)], [row(2, true)]])

    await step(() => void hook.last.refetch())
    await step(() => requests[2].answer([row(1)]))
    await step(() => client.patch(list, remove(1), REPLAY))
    await step(() => requests[3].answer([row(2), row(3)]))
    expect([hook.last.data, requests.length]).toEqual([[[], [row(2), row(3)]], 4])
  })

  test('runs over stored data that comes while a first load is out', async () => {
    const earlier = network()
    const storage = memoryStorage()
    const stop = earlier.client.use(persist({ storage }))
    earlier.client.setData('/todos', [row(1)])
    stop()
    const opened = deferred()
    const { client } = network()
    client.use(persist({ storage: { ...storage, getItem: (key) => opened.promise.then(() => storage.getItem(key)) } }))
    const hook = mount(client, () => useFetch('/todos'))
    await step(() => client.patch('/todos', finish(1), REPLAY))
    await step(opened.resolve)
    expect(hook.last.data).toEqual([row(1, true)])
  })

  test('that throws over the answer is reported, and the answer lands', async () => {
    const { client, requests, hook } = await reloading()
    await step(() => client.patch('/todos', ([first]) => [{ ...first, id: first.id }], REPLAY))
    await step(() => requests[1].answer([]))
    expect([hook.last.data, hook.last.error, takeLogs().length]).toEqual([[], undefined, 1])
  })

  test('in development refuses options that are not what it takes', () => {
    const { client } = network()
    for (const options of [true, { replay: 'yes' }])
      expect(() => client.patch('/a', (a) => a, options)).toThrow(UsageError)
    expect(() => client.patch('/a', [1])).toThrow(UsageError)
  })
})

describe('an optimistic patch with replay', () => {
  const edit = (client) => client.run('PATCH /todos/1', { optimistic: (patch) => patch('/todos', finish(1), REPLAY) })

  test('lets answers land beneath it, and leaves them when it fails', async () => {
    const { client, requests, hook } = await reloading()
    await step(() => void edit(client))
    await step(() => requests[1].answer([row(1), row(2)]))
    expect([hook.last.data, hook.last.fetching]).toEqual([[row(1, true), row(2)], false])
    expect(dehydrate(client).entries[0].data).toEqual([row(1), row(2)])
    await step(() => requests[2].fail())
    expect([hook.last.data, requests.length]).toEqual([[row(1), row(2)], 3])
  })

  test('is replayed over the reads in flight at its success, first loads included', async () => {
    const { client, requests, hook } = await reloading()
    await step(() => void edit(client))
    const other = mount(client, () => useFetch('/todos?page=2'))
    await step(() => requests[2].answer({}))
    await step(() => [1, 3].forEach((index) => requests[index].answer([row(1), row(2)])))
    await pass(5000)
    expect([hook.last.data, other.last.data]).toEqual(Array(2).fill([row(1, true), row(2)]))
    expect(requests).toHaveLength(4)
  })

  test('covers entries that are loaded or hydrated later, in the order of the calls', async () => {
    const { client, requests } = network()
    const name = (title) =>
      client.run('PUT /name', { optimistic: (patch) => patch('/names/*', () => ({ title }), REPLAY) })
    name('first')
    const second = name('second')
    const hook = mount(client, () => useFetch('/names/1'))
    await step(() => requests[2].answer({ title: 'old' }))
    const server = network().client
    server.setData('/names/2', { title: 'old' })
    hydrate(client, dehydrate(server))
    expect(hook.renders.map(({ data }) => data?.title)).not.toContain('old')
    expect([hook.last.data, client.getData('/names/2')]).toEqual(Array(2).fill({ title: 'second' }))
    await step(() => second.abort())
    expect([hook.last.data, client.getData('/names/2')]).toEqual(Array(2).fill({ title: 'first' }))
  })

  test("does not cover the next user's data", async () => {
    const { client, requests } = network()
    edit(client)
    client.reset()
    const hook = mount(client, () => useFetch('/todos'))
    await step(() => requests[0].answer({}))
    await step(() => requests[1].answer([row(1)]))
    expect(hook.last.data).toEqual([row(1)])
  })

  test('does not hold back the reload that an earlier plain patch did', async () => {
    const { client, requests, hook } = await reloading()
    const optimistic = (patch) => patch('/todos', (rows) => [...rows, row(0)])
    await step(() => void client.run('POST /todos', { optimistic }))
    await step(() => void edit(client))
    await step(() => requests[1].answer([row(1)]))
    await step(() => requests[2].answer({}))
    await step(() => requests[4].answer([row(1), row(2)]))
    expect(hook.last.data).toEqual([row(1, true), row(2)])
  })
})

describe('a patch without replay', () => {
  test('leaves a refetch owed: it is repeated once, and its run waits', async () => {
    const { client, requests, hook, run } = await reloading()
    await step(() => client.patch('/todos', finish(1)))
    await step(() => requests[1].answer([row(1), row(2)]))
    expect(hook.last).toMatchObject({ data: [row(1, true)], fetching: true })
    await step(() => requests[2].answer([row(1, true), row(2)]))
    await pass(5000)
    expect([(await run).data, requests.length]).toEqual([[row(1, true), row(2)], 3])
  })

  test.each(['mount', 'fetch', 'poll'])('leaves the reload of a %s owed', async (cause) => {
    const { client, requests } = network({ staleTime: 0 })
    client.setData('/todos', [row(1)])
    if (cause === 'fetch') client.fetch('/todos')
    else mount(client, () => useFetch('/todos', cause === 'poll' ? { poll: 9000, staleTime: Infinity } : {}))
    await pass(cause === 'poll' ? 9000 : 0)
    await step(() => client.patch('/todos', finish(1)))
    await step(() => requests[0].answer([row(1)]))
    await step(() => requests[1].answer([row(1, true), row(2)]))
    expect(client.getData('/todos')).toHaveLength(2)
  })

  test('lets the repeat land, and reloads once the writes have paused for a second', async () => {
    const { client, requests, hook } = await reloading()
    let count = 0
    const push = () => step(() => client.patch('/todos', ([first, ...rest]) => [{ ...first, count: ++count }, ...rest]))
    for (const index of [1, 2]) {
      await push()
      await step(() => requests[index].answer([row(1), row(2)]))
    }
    expect(hook.last).toMatchObject({ data: [row(1), row(2)], fetching: false })
    for (let time = 0; time < 5; time++) await pass(900).then(push)
    await pass(999)
    expect(requests).toHaveLength(3)
    await pass(1)
    await step(() => requests[3].answer([row(3)]))
    await pass(5000)
    expect([hook.last.data, requests.length]).toEqual([[row(3)], 4])
  })

  test.each([
    ['patch', 2],
    ['setData', 4],
  ])('a %s every 100 ms lets an invalidation land after %i requests of 200 ms', async (method, most) => {
    let rows = [row(1)]
    const { client, requests } = network({}, () => new Promise((resolve) => setTimeout(resolve, 200, rows)))
    const hook = mount(client, () => useFetch('/todos'))
    await pass(200)
    rows = [row(1), row(2)]
    await step(() => void client.invalidate('/todos'))
    for (let count = 1; count <= 50; count++) {
      await step(() => client[method]('/todos', ([first, ...rest]) => [{ ...first, count }, ...rest]))
      await pass(100)
    }
    expect([hook.last.data.length, requests.length - 1]).toEqual([2, most])
  })

  test('lets data keep arriving under steady patches and steady invalidations', async () => {
    let version = 0
    const { client } = network({}, () => new Promise((resolve) => setTimeout(resolve, 200, { version })))
    const hook = mount(client, () => useFetch('/a'))
    await pass(200)
    while (version++ < 20) {
      await step(() => void client.invalidate('/a'))
      await step(() => client.patch('/a', (data) => ({ ...data, seen: version })))
      await pass(50)
    }
    expect(hook.last.data.version).toBeGreaterThan(10)
  })

  test.each([
    ['returns undefined', () => undefined],
    ['returns its data', (rows) => rows],
    ['returns an equal copy', (rows) => rows.map((one) => ({ ...one }))],
  ])('that %s is no write', async (_, updater) => {
    const { client, requests, hook } = await reloading()
    const { length } = hook.renders
    await step(() => client.patch('/todos', updater))
    expect(hook.renders).toHaveLength(length)
    await step(() => requests[1].answer([row(2)]))
    expect([hook.last.data, requests.length]).toEqual([[row(2)], 2])
  })
})

test.each([
  ['at rest', false],
  ['with a request in flight', true],
])('ten invalidations in one tick, %s, make two requests, and the last sees every change', async (_, isBusy) => {
  let [version, runs] = [0, 0]
  const read = createTask('read', async () => (runs++, version))
  const { client } = network()
  const hook = mount(client, () => useFetch(read))
  await step()
  await step(() => {
    if (isBusy) hook.last.refetch()
    runs = 0
    for (let time = 0; time < 10; time++) void (version++, client.invalidate(read))
  })
  expect([hook.last.data, runs]).toEqual([10, 2])
})

describe('a burst of rollbacks, oldest first', () => {
  async function callsOf(count, end) {
    const { client, requests } = network()
    client.setData('/todos', [])
    const hook = mount(client, () => useFetch('/todos'))
    let calls = 0
    const append = (id) => (patch) => patch('/todos', (rows) => (calls++, [...rows, id]))
    let runs
    await step(
      () => (runs = Array.from({ length: count }, (_, id) => client.run('POST /t', { optimistic: append(id) }))),
    )
    calls = 0
    await step(() => runs.slice(0, -1).forEach((run, index) => end(run, requests[index])))
    expect(hook.last.data).toEqual([count - 1])
    return calls
  }

  test.each([
    ['aborted', (run) => run.abort()],
    ['failed', (_, request) => request.fail()],
  ])('runs each updater at most twice when they are %s', async (_, end) => {
    expect(await callsOf(200, end)).toBeLessThanOrEqual(400)
  })

  test('gives the right data after each of them', async () => {
    const { client } = network()
    client.setData('/todos', [])
    const runs = [1, 2, 3].map((id) =>
      client.run('POST /t', { optimistic: (patch) => patch('/todos', (ids) => [...ids, id]) }),
    )
    expect(runs.map((run) => (run.abort(), client.getData('/todos')))).toEqual([[2, 3], [3], []])
    await drain()
  })
})
