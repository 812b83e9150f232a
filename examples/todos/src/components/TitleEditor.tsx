import { useState, type SubmitEvent } from 'react'

/** Enter hands back the new title, and Escape the old one. */
export function TitleEditor({ title, onDone }: { title: string; onDone: (title: string) => void }) {
  const [draft, setDraft] = useState(title)

  function submit(event: SubmitEvent) {
    event.preventDefault()
    onDone(draft.trim())
  }

  return (
    <form className="inline-form" onSubmit={submit}>
      <input
        aria-label="Title"
        autoFocus
        value={draft}
        onChange={(event) => setDraft(event.target.value)}
        onKeyDown={(event) => event.key === 'Escape' && onDone(title)}
      />
      <button>Save</button>
    </form>
  )
}
