import { useRef, useState } from 'react'
import type { Todo } from '../data/model'
import { useIsWaiting } from '../data/outbox'
import { todos, useDeleteTodo, useEditTodo } from '../data/updates'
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
    <li className="todo" aria-current={selected} data-completed={todo.completed}>
      <input
        type="checkbox"
        aria-label={todo.title}
        checked={todo.completed}
        onChange={(event) => edit({ completed: event.target.checked })}
      />
      {renaming ? (
        <TitleEditor title={todo.title} onDone={finishRenaming} />
      ) : onSelect ? (
        <button className="title" disabled={todos.isNew(todo)} onClick={() => onSelect(todo.id)}>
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
        onClick={() => setRenaming(!renaming)}
      />
      <IconButton icon="cross" aria-label={`Delete ${todo.title}`} onClick={deleteTodo} />
    </li>
  )
}
