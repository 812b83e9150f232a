import { useClient, useUpdate } from 'fetchwell'
import { table } from 'fetchwell/entities'
import { notice } from '../state/notice'
import { newestPage, todoEntity, type Todo } from './model'
import { addTodo, deleteTodo, editTodo, useIsQueuing } from './outbox'

// Each update says what changes. When the server refuses, fetchwell takes that change back.

export function useAddTodo() {
  const client = useClient()
  const [add] = useUpdate<Todo, { body: Omit<Todo, 'id'> }>('POST /todos', {
    optimistic: (patch, { body }, { requestId }) =>
      patch<Todo[]>(newestPage, (todos) => [{ ...body, id: requestId }, ...todos]),
    onSuccess: (saved, _input, { requestId }) =>
      client.patch<Todo[]>(newestPage, (todos) => todos.map((todo) => (todo.id === requestId ? saved : todo))),
    onError: (error, { body }) => notice.show(`Could not add “${body.title}”`, error),
    invalidates: '/todos',
  })
  const [queueAdd] = useUpdate(addTodo)
  const send = useIsQueuing() ? queueAdd : add
  return (title: string) => send({ body: { title, completed: false, userId: 1 } })
}

export function useEditTodo({ id, title }: Todo) {
  const [edit] = useUpdate<Todo, { params: { id: Todo['id'] }; body: Partial<Todo> }>('PATCH /todos/:id', {
    // One patch on the entity reaches every list that holds it, and the detail pane.
    optimistic: (patch, { body }) => patch(todoEntity.byId(id), (todo) => ({ ...todo, ...body })),
    onError: (error) => notice.show(`Could not change “${title}”`, error),
    normalize: todoEntity,
    // Two quick clicks on one checkbox must reach the server in order.
    serial: `todo ${id}`,
    invalidates: '/todos',
  })
  const [queueEdit] = useUpdate(editTodo)
  const send = useIsQueuing() ? queueEdit : edit
  return (changes: Partial<Todo>) => send({ params: { id }, body: changes })
}

export function useDeleteTodo({ id, title }: Todo) {
  const [remove] = useUpdate('DELETE /todos/:id', {
    optimistic: (patch) => patch<Todo[]>('/todos', (todos) => todos.filter((todo) => todo.id !== id)),
    onSuccess: () => table(todoEntity).removeOne(id),
    onError: (error) => notice.show(`Could not delete “${title}”`, error),
    serial: `todo ${id}`,
    invalidates: '/todos',
  })
  const [queueRemove] = useUpdate(deleteTodo)
  const send = useIsQueuing() ? queueRemove : remove
  return () => send({ params: { id } })
}
