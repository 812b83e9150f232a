import { useRef } from 'react'
import type { Todo } from '../data/model'
import { todos } from '../data/updates'
import { TodoRow } from './TodoRow'

interface Props {
  rows: Todo[]
  selectedId?: Todo['id'] | null
  /** For a list that asks for owners. In any other, only the todos that it shares with such a list have one. */
  showOwners?: boolean
  onSelect?: (id: Todo['id']) => void
}

export function TodoList({ rows, selectedId, showOwners, onSelect }: Props) {
  const list = useRef<HTMLUListElement>(null)
  return (
    <ul ref={list} className="rows" aria-label="Todos" tabIndex={-1}>
      {rows.map((todo) => (
        <TodoRow
          key={todos.keyOf(todo)}
          todo={todo}
          selected={todo.id === selectedId}
          showOwner={showOwners}
          onSelect={onSelect}
          // The focused button is about to go with its row.
          onDelete={() => list.current?.focus({ preventScroll: true })}
        />
      ))}
      {rows.length === 0 && <li className="muted">Nothing here.</li>}
    </ul>
  )
}
