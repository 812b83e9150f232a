import { useState, type SubmitEvent } from 'react'
import { useAddTodo } from '../data/updates'
import { board } from '../state/board'

export function AddTodo() {
  const [title, setTitle] = useState('')
  const add = useAddTodo()

  function submit(event: SubmitEvent) {
    event.preventDefault()
    if (!title.trim()) return
    add(title.trim())
    setTitle('')
    board.goTo(1)
  }

  return (
    <form className="inline-form" onSubmit={submit}>
      <input
        aria-label="New todo"
        placeholder="What needs doing?"
        value={title}
        onChange={(event) => setTitle(event.target.value)}
      />
      <button className="primary">Add</button>
    </form>
  )
}
