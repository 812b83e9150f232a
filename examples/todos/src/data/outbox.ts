import { outbox, useOutbox } from 'fetchwell/offline'
import type { Todo } from './model'
import { addTodo, deleteTodo, editTodo } from './updates'

// Without a network a write is tried for ever. A 503 gets one attempt in place of ten, so that it is soon seen to fail.
export const queue = outbox({ updates: { addTodo, editTodo, deleteTodo }, owner: () => 'me', maxAttempts: 1 })

export type Item = ReturnType<typeof queue.getState>['items'][number]

export const todoIdOf = (item: Item) => (item.name === 'addTodo' ? item.id : item.input.params.id)

export function useIsWaiting(id: Todo['id']) {
  return useOutbox(queue).items.some((item) => item.status !== 'failed' && todoIdOf(item) === id)
}
