import { createTask, endpoint, useFetch, useRequests, useUpdate } from 'fetchwell'
import { fakeTime, network } from '../support/network'
import { mount, pass, show, step } from '../support/react'

const read = (value) => value

test('it lists reads and updates, oldest first, those that began before it too', async () => {
  const { client, requests } = network()
  const context = { silent: true }
  const first = client.fetch('/a/:id', { params: { id: 1 }, context })
  const list = mount(client, () => useRequests(), { read })
  let second
  await step(() => (second = client.run('PUT /b', { body: { n: 1 } })))
  expect(list.last).toEqual([
    {
      requestId: first.requestId,
      kind: 'read',
      type: 'GET /a/:id',
      input: { params: { id: 1 } },
      context,
      failures: 0,
    },
    { requestId: second.requestId, kind: 'update', type: 'PUT /b', input: { body: { n: 1 } }, failures: 0 },
  ])
  expect([list.last[0].context === context, 'context' in requests[0].init]).toEqual([true, false])
  await step(() => (first.abort(), requests[1].answer({})))
  expect(list.last).toEqual([])
})

test('a target and a kind pick among them', async () => {
  const { client } = network()
  const save = endpoint('/todos/:id', { serial: 'todos' })
  const count = createTask('count', () => new Promise(() => {}))
  const filters = [
    { kind: 'update' },
    { target: '/todos/*', kind: 'read' },
    { target: save },
    { target: '/todos/2' },
    { target: count },
    { target: ({ query }) => query.page === '2' },
    { target: undefined },
  ]
  const lists = filters.map((filter) =>
    mount(client, () => useRequests({ ...filter, select: (all) => all.length }), { read }),
  )
  await step(() => {
    for (const id of [1, 2]) client.run(save({ params: { id }, body: {} }))
    client.fetch('/todos?page=2')
    client.fetch(count)
  })
  expect(lists.map(({ last }) => last)).toEqual([2, 1, 2, 1, 1, 1, 0])
})

test('a loading bar renders twice for any number of requests, and not between a request and its replacement', async () => {
  const { client, requests } = network()
  const bar = mount(client, () => useRequests({ select: (all) => all.length > 0 }), { read })
  mount(client, () => useFetch('/a/0'))
  await step(() => Array.from({ length: 50 }, (_, id) => client.fetch(`/a/${id}`)))
  for (const request of requests.slice(1)) await step(() => request.answer(1))
  await step(() => [1, 2].map(() => client.invalidate('/a/0')))
  await step(() => requests[50].answer(1))
  expect(bar.renders).toEqual([false, true])
  await step(() => requests.at(-1).answer(1))
  expect(bar.renders).toEqual([false, true, false])
})

test('select gets a real list, and what it keeps of that does not change later', async () => {
  const { client, requests } = network()
  const select = (all) => ({ all, types: [...all].map(({ type }) => type), isList: Array.isArray(all) })
  const list = mount(client, () => useRequests({ select }), { read })
  await step(() => client.fetch('/a'))
  const during = list.last
  await step(() => requests[0].answer(1))
  expect([during.all.length, during.types, during.isList, list.last.all.length]).toEqual([1, ['GET /a'], true, 0])
})

test('it counts failed attempts', async () => {
  fakeTime()
  const { client, requests } = network({ retry: 2 })
  const failures = mount(client, () => useRequests({ select: ([first]) => first?.failures }), { read })
  await step(() => client.fetch('/a'))
  await step(() => requests[0].fail())
  await pass(1000)
  await step(() => requests[1].answer(1))
  expect(failures.renders).toEqual([undefined, 0, 1, undefined])
})

test("it sees the request of a hook that mounts beside it, and an update's abort ends all of that hook's calls", async () => {
  const { client, requests } = network()
  const Page = () => (useFetch('/a'), null)
  const Bar = () => <>{useRequests().length}</>
  const view = show(
    client,
    <>
      <Page />
      <Bar />
    </>,
  )
  const update = mount(client, () => useUpdate('/b'), { read: ([send, state]) => ({ send, ...state }) })
  const runs = []
  await step(() => runs.push(update.last.send(), update.last.send()))
  expect(view.text()).toBe('3')
  await step(() => update.last.abort('enough'))
  expect([view.text(), update.last.loading, requests.map(({ aborted }) => aborted)]).toEqual([
    '1',
    false,
    [false, true, true],
  ])
  expect((await Promise.all(runs)).map(({ error }) => error.message)).toEqual(
    Array(2).fill('POST /b was aborted: enough'),
  )
})
