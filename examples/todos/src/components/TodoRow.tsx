import { useRef, useState } from 'react'
import type { Todo } from '../data/model'
import { useIsWaiting } from '../data/outbox'
import { useDeleteTodo, useEditTodo } from '../data/updates'
import { Avatar } from './Avatar'
import { IconButton } from './IconButton'
import { TitleEditor } from './TitleEditor'

interface Props {
  todo: Todo
  selected: boolean
  showOwner?: boolean
  onSelect?: (id: Todo['id']) => void
  onDelete: () => void
}

export function TodoRow({ todo, selected, showOwner, onSelect, onDelete }: Props) {
  const edit = useEditTodo(todo)
  const remove = useDeleteTodo(todo)
  const [renaming, setRenaming] = useState(false)
  const renameButton = useRef<HTMLButtonElement>(null)
  const isWaiting = useIsWaiting(todo.id)
  const isNew = typeof todo.id === 'string'
  // The outbox puts the real id into later changes. An ordinary update has to wait for it.
  const unsaved = isNew && !isWaiting

  function finishRenaming(title: string) {
    if (title && title !== todo.title) edit({ title })
    setRenaming(false)
    renameButton.current?.focus()
  }

  function deleteTodo() {
    onDelete()
    remove()
  }

  return (
    <li className="todo" aria-current={selected} aria-busy={unsaved} data-completed={todo.completed}>
      <input
        type="checkbox"
        aria-label={todo.title}
        checked={todo.completed}
        disabled={unsaved}
        onChange={(event) => edit({ completed: event.target.checked })}
      />
      {renaming ? (
        <TitleEditor title={todo.title} onDone={finishRenaming} />
      ) : onSelect ? (
        <button className="title" disabled={isNew} onClick={() => onSelect(todo.id)}>
          {todo.title}
        </button>
      ) : (
        <span className="title">{todo.title}</span>
      )}
      {isWaiting && <span className="badge">Waiting</span>}
      {showOwner && todo.user && <Avatar user={todo.user} />}
      <IconButton
        ref={renameButton}
        icon="pencil"
        aria-label={`Rename ${todo.title}`}
        disabled={unsaved}
        onClick={() => setRenaming(!renaming)}
      />
      <IconButton icon="cross" aria-label={`Delete ${todo.title}`} disabled={unsaved} onClick={deleteTodo} />
    </li>
  )
}
