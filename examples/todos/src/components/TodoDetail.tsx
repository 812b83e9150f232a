import { useEntity } from 'fetchwell/entities'
import { todoEntity, type Todo } from '../data/model'

/** Requests nothing: it reads the copy of the todo that the lists share. */
export function TodoDetail({ id }: { id: Todo['id'] }) {
  const todo = useEntity(todoEntity, id)
  if (!todo) return <p className="muted">That todo is gone.</p>
  return (
    <div className="detail">
      <h3>{todo.title}</h3>
      <span className="badge">{todo.completed ? 'Done' : 'Open'}</span>
      <p className="muted">
        No. {todo.id} {todo.user && `· ${todo.user.name} · ${todo.user.email}`}
      </p>
    </div>
  )
}
