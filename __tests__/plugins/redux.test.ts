import { configureStore, createReducer, isPending, isRejectedWithValue } from '@reduxjs/toolkit'
import { createStore, createTask } from 'fetchwell'
import { entity, table } from 'fetchwell/entities'
import { redux } from 'fetchwell/plugins'
import { takeLogs } from '../support/logs'
import { json, network } from '../support/network'

const saveUser = createTask('users/save', async (user: { name: string }, { rejectWithValue }) =>
  user.name ? { id: 1, ...user } : rejectWithValue({ name: 'Required' }),
)

function connected(reply?) {
  const reducer = createReducer({ started: 0, user: null, errors: null, todos: null }, (builder) =>
    builder
      .addCase(saveUser.fulfilled, (state, { payload }) => void (state.user = payload))
      .addMatcher(isPending, (state) => void state.started++)
      .addMatcher(isRejectedWithValue, (state, { payload }) => void (state.errors = payload))
      .addMatcher(
        ({ type }) => type === 'GET /todos/fulfilled',
        (state, action) => void (state.todos = action.payload),
      ),
  )
  // Its checks are on, without their warning about a slow machine.
  const check = { warnAfter: Infinity }
  const store = configureStore({
    reducer,
    middleware: (defaults) => defaults({ serializableCheck: check, immutableCheck: check }),
  })
  const { client } = network({}, reply)
  return { client, store, stop: client.use(redux(store)) }
}

test('a slice follows a task, until the undo', async () => {
  const { client, store, stop } = connected()
  await client.run(saveUser({ name: '' }))
  await client.run(saveUser({ name: 'Ann' }))
  stop()
  await client.run(saveUser({ name: 'Bob' }))
  expect(store.getState()).toMatchObject({ started: 2, errors: { name: 'Required' }, user: { id: 1, name: 'Ann' } })
})

test('the serialisability check stays quiet for URLs, however they end', async () => {
  const { client, store } = connected(({ url }) => json({}, url.includes('missing') ? 404 : 200))
  const query = { since: new Date(0), ids: new Set([1]) }
  await Promise.all([
    client.fetch('/found', { query }),
    client.fetch('/missing'),
    client.run('PUT /a', { body: new Blob([]) }),
  ])
  client.run('PUT /a').abort()
  expect([store.getState().started, takeLogs()]).toEqual([4, []])
})

test('what Redux freezes can still be changed in the cache and in a store', async () => {
  const todo = entity('todos')
  const form = createStore({ draft: { name: 'Ann', tags: [] } })
  const { client, store } = connected(() => [{ id: 1, tags: ['a'] }])
  await client.fetch('/todos', { normalize: todo })
  await client.run(saveUser(form.draft))
  table(todo, client).updateOne({ id: 1, changes: { tags: ['b'] } })
  form.draft.tags.push('new')
  expect(client.getData('/todos')).toEqual([{ id: 1, tags: ['b'] }])
  expect(store.getState()).toMatchObject({ todos: [{ id: 1, tags: ['a'] }], user: { tags: [] } })
})

test('a reducer that throws is reported, and the run carries on', async () => {
  const { client } = network({}, () => 1)
  const reducer = (state = 0, { type }) => {
    if (type.endsWith('/fulfilled')) throw new Error('Bad reducer')
    return state
  }
  client.use(redux(configureStore({ reducer, middleware: () => [] as never })))
  expect(await client.fetch('/a').unwrap()).toBe(1)
  expect(takeLogs()).toEqual([expect.stringContaining('Bad reducer')])
})

test('it needs a store', () => {
  expect(() => redux(undefined)).toThrow('redux needs a store')
})
