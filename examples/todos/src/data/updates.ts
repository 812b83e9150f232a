import { endpoint, useUpdate } from 'fetchwell'
import { collection } from 'fetchwell/collections'
import { todoEntity, type Todo } from './model'

/** Where todos show. Edits and deletes reach every list, and a new todo goes to the top of the newest page. */
export const todos = collection<Todo>({
  lists: ['/todos', { target: '/todos?_order=desc&_start=0', has: () => true, order: 'first' }],
})

type ById = { params: { id: Todo['id'] } }

export const addTodo = endpoint<Todo, { body: Omit<Todo, 'id'> }>('POST /todos', todos.creates())
export const deleteTodo = endpoint<unknown, ById>('DELETE /todos/:id', todos.removes())
export const editTodo = endpoint<Todo, ById & { body: Partial<Todo> }>('PATCH /todos/:id', {
  ...todos.updates(),
  normalize: todoEntity,
})

export function useAddTodo() {
  const [add] = useUpdate(addTodo)
  return (title: string) => add({ body: { title, completed: false, userId: 1 } })
}

export function useEditTodo({ id }: Todo) {
  const [edit] = useUpdate(editTodo)
  return (changes: Partial<Todo>) => edit({ params: { id }, body: changes })
}

export function useDeleteTodo({ id }: Todo) {
  const [remove] = useUpdate(deleteTodo)
  return () => remove({ params: { id } })
}
