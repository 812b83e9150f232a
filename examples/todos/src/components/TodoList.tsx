import { useRef } from 'react'
import type { Todo } from '../data/model'
import { TodoRow } from './TodoRow'

interface Props {
  todos: Todo[]
  selectedId?: Todo['id'] | null
  /** For a list that asks for owners. In any other, only the todos that it shares with such a list have one. */
  showOwners?: boolean
  onSelect?: (id: Todo['id']) => void
}

export function TodoList({ todos, selectedId, showOwners, onSelect }: Props) {
  const list = useRef<HTMLUListElement>(null)
  return (
    <ul ref={list} className="rows" aria-label="Todos" tabIndex={-1}>
      {todos.map((todo) => (
        <TodoRow
          key={todo.id}
          todo={todo}
          selected={todo.id === selectedId}
          showOwner={showOwners}
          onSelect={onSelect}
          // The focused button is about to go with its row.
          onDelete={() => list.current?.focus({ preventScroll: true })}
        />
      ))}
      {todos.length === 0 && <li className="muted">Nothing here.</li>}
    </ul>
  )
}
