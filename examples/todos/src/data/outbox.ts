import { endpoint, useStore } from 'fetchwell'
import { table } from 'fetchwell/entities'
import { outbox, useOutbox } from 'fetchwell/offline'
import { network } from '../state/network'
import { newestPage, todoEntity, type Todo } from './model'

// The changes of updates.ts, made durable. An endpoint's `optimistic` runs again after a reload, so it can use only its input.

type ById = { params: { id: Todo['id'] } }

export const addTodo = endpoint<Todo, { body: Omit<Todo, 'id'> }>('POST /todos', {
  optimistic: (patch, { body }, { requestId }) =>
    patch<Todo[]>(newestPage, (todos) => [{ ...body, id: requestId }, ...todos]),
  idOf: (todo) => todo.id,
  normalize: todoEntity,
  invalidates: '/todos',
})

export const editTodo = endpoint<Todo, ById & { body: Partial<Todo> }>('PATCH /todos/:id', {
  // On the lists, since a todo that the server has not numbered yet is no entity.
  optimistic: (patch, { params, body }) =>
    patch<Todo[]>('/todos', (todos) => todos.map((todo) => (todo.id === params.id ? { ...todo, ...body } : todo))),
  normalize: todoEntity,
  invalidates: '/todos',
})

export const deleteTodo = endpoint<unknown, ById>('DELETE /todos/:id', {
  optimistic: (patch, { params }) => patch<Todo[]>('/todos', (todos) => todos.filter(({ id }) => id !== params.id)),
  onSuccess: (_, { params }) => table(todoEntity).removeOne(params.id),
  invalidates: '/todos',
})

// Three attempts in place of ten, so that a failing server is soon seen to fail.
export const queue = outbox({ updates: { addTodo, editTodo, deleteTodo }, owner: () => 'me', maxAttempts: 3 })

/**
 * A real app sends every change through its outbox. This one does so only while it is offline or catching up, so that
 * ordinary updates and their rollbacks can be tried too.
 */
export function useIsQueuing() {
  const isOffline = useStore(network, (state) => state.isOffline)
  const { items } = useOutbox(queue)
  return isOffline || items.length > 0
}

export function useIsWaiting(id: Todo['id']) {
  return useOutbox(queue).items.some(
    (item) => item.status !== 'failed' && id === (item.name === 'addTodo' ? item.id : item.input.params.id),
  )
}
