/** @jest-environment jsdom */
const { act, createElement } = require('react')
const { createRoot } = require('react-dom/client')
const { useFetch } = require('fetchwell')
const { createTask, defaultClient } = require('fetchwell/core')
const { entity, table } = require('fetchwell/entities')
const { redux } = require('fetchwell/plugins')

globalThis.IS_REACT_ACT_ENVIRONMENT = true

// A task, because Jest's jsdom has no fetch.
const loadTodos = createTask('todos/load', async () => [{ id: 1, title: 'Water the plants' }])
const todo = entity('todos')

function Todos() {
  const { loading, error, data } = useFetch(loadTodos, { normalize: todo })
  return loading ? 'Loading' : error ? error.message : data[0].title
}

test('a component loads, and every entry reaches its client', async () => {
  const actions = []
  defaultClient.use(redux({ dispatch: ({ type }) => actions.push(type) }))
  const container = document.createElement('div')
  const root = createRoot(container)

  await act(async () => root.render(createElement(Todos)))
  expect(container.textContent).toBe('Water the plants')
  await act(async () => table(todo).updateOne({ id: 1, changes: { title: 'Feed the cat' } }))
  expect(container.textContent).toBe('Feed the cat')
  expect(actions).toEqual(['todos/load/pending', 'todos/load/fulfilled'])
  await act(async () => root.unmount())
})
