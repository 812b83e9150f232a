import { useFetch, useFetchAll, useSuspenseFetch } from 'fetchwell'
import { batch } from 'fetchwell/batch'
import { endpoint, UsageError } from 'fetchwell/core'
import { entity } from 'fetchwell/entities'
import { Suspense } from 'react'
import { deferred, fakeTime, network } from '../support/network'
import { mount, pass, show, step } from '../support/react'

const user = (id) => ({ id, name: `User ${id}` })
const usersBy = (options?) =>
  batch<ReturnType<typeof user>, number | string>(
    'users/get',
    (ids, { request }) => request('/users', { query: { id: ids } }),
    options,
  )
const getUser = usersBy()
const idsOf = ({ url }) => new URL(url).searchParams.getAll('id').map(Number)
const answerAll = (request) => idsOf(request).map(user)

function Name({ id, options = undefined }) {
  const { data, error } = useFetch(getUser(id), options)
  return <>[{error?.name ?? (data === null ? 'none' : (data?.name ?? '…'))}]</>
}
const names = (ids, options?) => ids.map((id) => <Name key={id} id={id} options={options} />)

beforeEach(fakeTime)

describe('gathering', () => {
  test.each([false, true])('rows that mount together make one request (StrictMode: %s)', async (strict) => {
    const { client, lines, requests } = network({}, answerAll)
    const view = show(client, names([1, 2, 3]), { strict })
    await pass(9)
    expect(lines()).toEqual([])
    await pass(1)
    expect(lines()).toEqual(['GET /users?id=1&id=2&id=3'])
    expect(requests[0].aborted).toBe(false)
    expect(view.text()).toBe('[User 1][User 2][User 3]')
  })

  test('the wait runs from the first call, and a late call makes a request of its own', async () => {
    const { client, requests } = network()
    const task = usersBy({ wait: 50 })
    const load = (id) => client.fetch(task(id))
    load(1)
    await pass(40)
    load(2)
    await pass(10)
    const late = load(3)
    requests[0].answer([user(1), user(2)])
    await pass(50)
    expect(requests.map(idsOf)).toEqual([[1, 2], [3]])
    requests[1].answer([user(3)])
    expect((await late).data).toEqual(user(3))
  })

  test('a call that load itself makes goes in the next batch', async () => {
    const { client } = network()
    const asked = []
    const getNode = batch('nodes/get', async (ids: number[], { client }) => {
      asked.push(ids)
      const parent = ids.includes(1) ? null : await client.fetch(getNode(1)).unwrap()
      return ids.map((id) => ({ id, parent }))
    })
    const run = client.fetch(getNode(2))
    await pass(20)
    expect(asked).toEqual([[2], [1]])
    expect((await run).data).toEqual({ id: 2, parent: { id: 1, parent: null } })
  })

  test.each([
    [undefined, 250, [100, 100, 50]],
    [2, 4, [2, 2]],
    [1, 2, [1, 1]],
    [Infinity, 250, [250]],
  ])('with max %s, %i ids go as %j', async (max, count, sizes) => {
    const { client, requests } = network({}, answerAll)
    const task = usersBy({ max })
    const ids = Array.from({ length: count }, (_, index) => index)
    const runs = ids.map((id) => client.fetch(task(id)).unwrap())
    await pass(10)
    expect(requests.map((request) => idsOf(request).length)).toEqual(sizes)
    expect(await Promise.all(runs)).toEqual(ids.map(user))
  })

  test('an id is asked for once, however it is written and whoever wants it', async () => {
    const { client, lines } = network({}, answerAll)
    const task = usersBy({ max: 2 })
    const runs = [client.fetch(task(1)), client.fetch(task(2)), client.fetch(task('1')), client.run(task(1))]
    await pass(10)
    expect(lines()).toEqual(['GET /users?id=1&id=2'])
    expect((await Promise.all(runs)).map(({ data }) => data.id)).toEqual([1, 2, 1, 1])
  })

  test('each id has its own freshness, and only those that need loading are asked for', async () => {
    const { client, requests } = network({ staleTime: 60_000 }, answerAll)
    const view = show(client, names([1, 2]))
    await pass(10)
    view.update(names([1, 2, 3]))
    await pass(10)
    await step(() => void client.invalidate(getUser(2)))
    await pass(10)
    await step(() => void client.invalidate(getUser))
    await pass(10)
    expect(requests.map(idsOf)).toEqual([[1, 2], [3], [2], [1, 2, 3]])
  })

  test("a reload gets past the browser's HTTP cache, even beside a first load", async () => {
    const { client, requests } = network({}, answerAll)
    const view = show(client, names([1]))
    await pass(10)
    view.update(names([1, 2]))
    await step(() => void client.invalidate(getUser(1)))
    await pass(10)
    expect(requests.map(({ init }) => init.cache)).toEqual([undefined, 'no-cache'])
  })
})

describe('matching', () => {
  test('rows are matched by id, in any order, and an id with no row has null', async () => {
    const { client } = network({}, () => [user(9), null, user('3'), user(0)])
    const view = show(client, names([0, 2, 3]))
    await pass(10)
    expect(view.text()).toBe('[User 0][none][User 3]')
    expect(client.entries()).toHaveLength(3)
  })

  test.each([['name'], [(row) => row.name]])('id can be %p', async (id) => {
    const { client } = network({}, () => [user(2), user(1)])
    const run = client.fetch(usersBy({ id })('User 1'))
    await pass(10)
    expect((await run).data).toEqual(user(1))
  })

  test('ids that are objects are compared by value', async () => {
    const { client } = network()
    const getSeat = batch('seats/get', (ids) => ids.map((id) => ({ ...id })).reverse(), {
      id: ({ row, seat }) => ({ seat: String(seat), row }),
    })
    const runs = [1, 2].map((seat) => client.fetch(getSeat({ row: 'A', seat })).unwrap())
    await pass(10)
    expect(await Promise.all(runs)).toEqual([1, 2].map((seat) => ({ row: 'A', seat })))
  })
})

describe('leaving', () => {
  test('the request lasts until its last member has left', async () => {
    const { client, requests } = network()
    const view = show(client, names([1, 2, 3]))
    await pass(10)
    view.update(names([3]))
    await pass(10)
    expect(requests[0].aborted).toBe(false)
    view.unmount()
    await pass(10)
    expect(requests[0].aborted).toBe(true)
  })

  test('an abort of the task stops every request of a list that was split', async () => {
    const { client, requests } = network()
    const task = usersBy({ max: 2 })
    for (const id of [1, 2, 3, 4, 5]) client.fetch(task(id))
    await pass(10)
    client.abort(task)
    expect(requests.map(({ aborted }) => aborted)).toEqual([true, true, true])
  })

  test("a call whose signal has fired is left out, and the last signal to fire reaches load's", async () => {
    const { client } = network()
    const load = jest.fn(() => new Promise(() => {}))
    const task = batch('users/get', load)
    const controller = new AbortController()
    client.fetch(task(1), { signal: AbortSignal.abort() })
    client.fetch(task(2), { signal: controller.signal })
    await pass(10)
    controller.abort()
    await pass(10)
    expect(load.mock.calls.map(([ids, { signal }]) => [ids, signal.aborted])).toEqual([[[2], true]])
  })

  test('the others get their rows after the first member has left', async () => {
    const { client, requests } = network()
    const view = show(client, names([1, 2]))
    await pass(10)
    view.update(names([2]))
    await pass(10)
    await step(() => requests[0].answer([user(1), user(2)]))
    expect(view.text()).toBe('[User 2]')
  })

  test('a member that leaves during the wait is not asked for, and none left means no request', async () => {
    const { client, requests } = network({}, answerAll)
    client.fetch(getUser(1)).abort()
    client.fetch(getUser(2))
    await pass(10)
    client.fetch(getUser(3)).abort()
    await pass(10)
    expect(requests.map(idsOf)).toEqual([[2]])
  })

  test("one member's timeout leaves the others waiting", async () => {
    const { client, requests } = network()
    const view = show(client, [...names([1], { timeout: 100 }), ...names([2])])
    await pass(100)
    await step(() => requests[0].answer([user(1), user(2)]))
    expect(view.text()).toBe('[TimeoutError][User 2]')
  })
})

describe('failing', () => {
  test('a failure fails each member of that request, and no other', async () => {
    const { client, requests } = network()
    const task = usersBy({ max: 2 })
    const runs = [1, 2, 3].map((id) => client.fetch(task(id)))
    await pass(10)
    requests[0].answer({}, 503)
    requests[1].answer([user(3)])
    expect((await Promise.all(runs)).map(({ error }) => error?.status)).toEqual([503, 503, undefined])
  })

  test.each([
    ['the default retry', undefined],
    ['a retry count', { retry: 2 }],
    ['a retry function with its own jitter', { retry: (_, attempt) => attempt < 3 && Math.random() * 1000 }],
  ])('under %s, the members retry together', async (_, options) => {
    const { client, requests } = network({ retry: 2 }, (request) =>
      requests.length < 3 ? new Response('', { status: 503 }) : answerAll(request),
    )
    const ids = [1, 2, 3, 4, 5, 6, 7, 8]
    const view = show(client, names(ids, options))
    await pass(5000)
    expect(requests.map(idsOf)).toEqual([ids, ids, ids])
    expect(view.text()).toBe(ids.map((id) => `[User ${id}]`).join(''))
  })

  test('members that time out retry together', async () => {
    const { client, requests } = network()
    const ids = [1, 2, 3, 4, 5, 6]
    show(client, names(ids, { retry: 1, timeout: 100 }))
    await pass(5000)
    expect(requests.map(idsOf)).toEqual([ids, ids])
    expect(requests.map(({ aborted }) => aborted)).toEqual([true, true])
  })

  test("a retry of the request shows in each member's failures, and retry: false sends none", async () => {
    const { client, requests } = network({ retry: 2 })
    const runs = [1, 2].map((id) => client.fetch(getUser(id)))
    await pass(10)
    await step(() => requests[0].fail())
    expect(client.entries().map(({ failures }) => failures)).toEqual([1, 1])
    for (const run of runs) run.abort()

    const view = show(client, names([3, 4], { retry: false }))
    await pass(10)
    await step(() => requests[1].fail())
    await pass(5000)
    expect([view.text(), requests.length]).toEqual(['[NetworkError][NetworkError]', 2])
  })

  test.each([
    ['nothing', () => undefined, /users\/get.*load.*array/],
    ['a wrapped list', async () => ({ items: [] }), /users\/get.*load.*array/],
    ['rows without the id', () => [{ uuid: 1 }], /users\/get.*id/],
  ])('a load that gives %s fails its members with a UsageError', async (_, load, message) => {
    const { client } = network()
    const task = batch('users/get', load)
    const runs = [1, 2].map((id) => client.fetch(task(id), { retry: 3 }))
    await pass(10)
    for (const { error } of await Promise.all(runs)) {
      expect(error).toBeInstanceOf(UsageError)
      expect(error.message).toMatch(message)
    }
  })

  test('a load that throws at once fails its members, and the next batch works', async () => {
    const { client } = network()
    const load = jest.fn((ids) => ids.map(user))
    load.mockImplementationOnce(() => {
      throw new RangeError('No.')
    })
    const task = batch('users/get', load)
    const first = client.fetch(task(1))
    await pass(10)
    const second = client.fetch(task(1))
    await pass(10)
    expect([(await first).error.name, (await second).data]).toEqual(['RangeError', user(1)])
  })

  test('a call without an id fails alone', async () => {
    const { client, requests } = network({}, answerAll)
    const view = show(client, names([null, 1]))
    await pass(10)
    expect([view.text(), requests.map(idsOf)]).toEqual(['[UsageError][User 1]', [[1]]])
  })

  test.each([
    ['type', ['', () => []]],
    ['load', ['users/get', { wait: 5 }]],
    ['id', ['users/get', () => [], { id: 7 }]],
    ['id', ['users/get', () => [], { id: '' }]],
    ['wait', ['users/get', () => [], { wait: -1 }]],
    ['wait', ['users/get', () => [], { wait: '10' }]],
    ['wait', ['users/get', () => [], { wait: Infinity }]],
    ['max', ['users/get', () => [], { max: 0 }]],
    ['max', ['users/get', () => [], { max: NaN }]],
    ['max', ['users/get', () => [], { max: 1.5 }]],
  ])('a bad %s is a UsageError that names it: %j', (name, args) => {
    expect(() => batch(...args)).toThrow(UsageError)
    expect(() => batch(...args)).toThrow(new RegExp(`needs.*\\b${name}\\b`))
  })
})

describe('users', () => {
  test('two clients never share a batch', async () => {
    const [ann, bob] = ['ann', 'bob'].map((name) => network({ headers: { authorization: name } }, answerAll))
    ann.client.fetch(getUser(1))
    bob.client.fetch(getUser(2))
    await pass(10)
    const sent = ({ requests }) => requests.map((request) => [request.headers.get('authorization'), idsOf(request)])
    expect([sent(ann), sent(bob)]).toEqual([[['ann', [1]]], [['bob', [2]]]])
  })

  test('calls from before a reset are never loaded, and those after it go by themselves', async () => {
    const { client } = network()
    const load = jest.fn((ids) => ids.map(user))
    const task = batch('users/get', load)
    const before = [client.fetch(task(1)), client.run(task(2))]
    client.reset()
    const after = client.fetch(task(3))
    await pass(10)
    expect(load.mock.calls.map(([ids]) => ids)).toEqual([[3]])
    expect((await Promise.all([...before, after])).map(({ aborted }) => aborted)).toEqual([true, true, false])
  })

  test('a request that load makes after a reset is not sent', async () => {
    const { client, requests } = network()
    const gate = deferred()
    const task = batch('users/get', (_, { request }) => gate.promise.then(() => request('/users')))
    const run = client.run(task(1))
    await pass(10)
    client.reset()
    gate.resolve()
    expect([(await run).aborted, requests]).toEqual([true, []])
  })
})

describe('as a task', () => {
  test('each member has its own actions, and load gets the client and its extra', async () => {
    const { client } = network({ extra: 'sdk' })
    const load = jest.fn((ids) => ids.map(user))
    const task = batch('users/get', load)
    const loaded = []
    client.subscribe((action) => task.fulfilled.match(action) && loaded.push([action.meta.arg, action.payload]))
    for (const id of [1, 2]) client.fetch(task(id))
    await pass(10)
    expect(loaded).toEqual([1, 2].map((id) => [id, user(id)]))
    expect(load).toHaveBeenCalledWith([1, 2], expect.objectContaining({ client, extra: 'sdk' }))
  })

  test('it works inside an endpoint, and in useFetchAll', async () => {
    const { client, requests } = network({}, answerAll)
    const getLasting = endpoint(getUser, { staleTime: Infinity })
    const hook = mount(client, () => useFetchAll([getLasting(1), getUser(2)]), { read: ({ data }) => data })
    await pass(10)
    expect([hook.last, requests.map(idsOf)]).toEqual([[user(1), user(2)], [[1, 2]]])
  })

  test('with normalize, its rows follow their entities', async () => {
    const { client } = network({}, (request) => (request.body ? { id: 1, ...request.body } : [user(1)]))
    const person = entity('users')
    const view = show(client, names([1, 2], { normalize: person }))
    await pass(10)
    await step(() => client.run('PATCH /users/1', { body: { name: 'Ann' }, normalize: person }))
    expect(view.text()).toBe('[Ann][none]')
  })

  test.each([false, true])('rows that suspend make one request (StrictMode: %s)', async (strict) => {
    const { client, requests } = network({}, answerAll)
    const Row = ({ id }) => <>[{useSuspenseFetch(getUser(id)).data?.name}]</>
    let view
    const rows = [1, 2, 3].map((id) => <Row key={id} id={id} />)
    await step(() => (view = show(client, <Suspense fallback="…">{rows}</Suspense>, { strict })))
    expect(view.text()).toBe('…')
    await pass(10)
    await pass(500)
    expect([view.text(), requests.map(idsOf)]).toEqual(['[User 1][User 2][User 3]', [[1, 2, 3]]])
  })
})
