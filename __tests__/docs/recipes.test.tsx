import { createTask } from 'fetchwell'
import { persist } from 'fetchwell/plugins'
import { json, memoryStorage, network } from '../support/network'
import { mount, show, step } from '../support/react'
import { blocksUnder, runBlock } from './blocks'

const TodoList = ({ todos }) => <p>{todos.map(({ title }) => title).join()}</p>

test("the README's example loads, and its button loads again", async () => {
  const { Todos, Refresh } = runBlock('README.md', 'fetchwell')
  const { client, requests, lines } = network()
  const view = show(
    client,
    <>
      <Todos />
      <Refresh />
    </>,
  )
  expect(view.text()).toBe('Loading…Refresh')

  await step()
  await step(() => requests[0].answer([{ id: 1, title: 'Sweep' }]))
  expect(view.text()).toBe('SweepRefresh')
  await step(() => document.querySelector('button').click())
  expect(lines()).toEqual(['GET /todos?_limit=5', 'GET /todos?_limit=5'])
})

test("the store's example turns the page", async () => {
  const { Board, Next } = runBlock('docs/store.md', 'Store', { TodoList })
  const { client } = network({}, ({ line }) => [{ title: line }])
  const view = show(
    client,
    <>
      <Board />
      <Next />
    </>,
  )
  await step()
  await step(() => document.querySelector('button').click())
  await step()

  expect(view.text()).toBe('GET /todos?_start=5&_limit=5Leave page 2')
})

test('an added row shows at once, and then takes the id from the server', async () => {
  const { useAddTodo } = runBlock('docs/updates.md', 'Adding and removing rows')
  const { client, requests } = network()
  client.setData('/todos', [])
  const hook = mount(client, useAddTodo)

  let run
  await step(() => (run = hook.result[0]({ body: { title: 'Sweep' } })))
  expect(client.getData('/todos')).toEqual([{ id: run.requestId, title: 'Sweep', completed: false }])
  await step(() => requests[0].answer({ id: 9, title: 'Sweep', completed: false }))
  expect(client.getData('/todos')).toEqual([{ id: 9, title: 'Sweep', completed: false }])
})

test.each([
  ['useByOffset', { 'x-total-count': '2' }, 'GET /todos?_start=1&_limit=20'],
  ['useByLink', { link: '</todos?_page=1>; rel="first", </todos?_page=2>; rel="next"' }, 'GET /todos?_page=2'],
])('%s pages by a header to the end', async (name, headers, second) => {
  const { client, requests, lines } = network()
  const hook = mount(client, runBlock('docs/infinite-lists.md', 'Paging by headers')[name])
  await step()
  await step(() => requests[0].answer([{ id: 1 }], 200, headers))
  await step(() => hook.result.loadMore())
  await step(() => requests[1].answer([{ id: 2 }], 200, { 'x-total-count': '2' }))

  expect(lines()[1]).toBe(second)
  expect(hook.last).toMatchObject({ data: [[{ id: 1 }], [{ id: 2 }]], hasMore: false })
})

test('a Redux slice follows a task', async () => {
  const { client } = network()
  const fetchUser = createTask('users/get', async (id: number) => ({ id, name: 'Sam' }))
  const { store } = runBlock('docs/from-create-async-thunk.md', 'Keeping a slice', { client, fetchUser })
  await client.run(fetchUser(7))

  expect(store.getState()).toBe('Sam')
})

test('the sample of the stored format is what persist writes', async () => {
  const sample = JSON.parse(blocksUnder('docs/storage.md', 'The stored format')[0])
  const [{ at, data }] = sample.entries
  jest.spyOn(Date, 'now').mockReturnValue(at)
  const { client } = network({}, () => json(data, 200, { 'x-total-count': '1' }))
  const storage = memoryStorage()
  const stop = client.use(persist({ storage, version: 1, headers: ['x-total-count'] }))
  await client.fetch('/todos', { query: { page: 1 } })
  stop()

  expect(JSON.parse(storage.items.get('fetchwell'))).toEqual(sample)
})
