import { useEntity } from 'fetchwell/entities'
import { todoEntity } from '../data/model'
import { todoIdOf, type Item } from '../data/outbox'

/** An item of the outbox in words, such as: delete “Buy milk”. */
export function Change({ item }: { item: Item }) {
  const todo = useEntity(todoEntity, todoIdOf(item))
  const name = todo ? `“${todo.title}”` : 'a todo'
  if (item.name === 'addTodo') return `add “${item.input.body.title}”`
  if (item.name === 'deleteTodo') return `delete ${name}`
  const { title, completed } = item.input.body
  return title ? `rename ${name} to “${title}”` : `mark ${name} as ${completed ? 'done' : 'open'}`
}
