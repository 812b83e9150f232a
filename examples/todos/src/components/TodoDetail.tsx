import type { Todo } from '../data/model'

export function TodoDetail({ todo }: { todo: Todo | undefined }) {
  if (!todo) return <p className="muted">That todo is gone from this page.</p>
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
