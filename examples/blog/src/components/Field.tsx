import { type ReactNode, useId } from 'react'

interface Props {
  label: string
  hint?: string
  /** The server's message about this field. */
  problem: string | undefined
  children(control: { id: string; 'aria-invalid': boolean; 'aria-describedby': string }): ReactNode
}

export function Field({ label, hint, problem, children }: Props) {
  const id = useId()
  const noteId = useId()
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({ id, 'aria-invalid': problem !== undefined, 'aria-describedby': noteId })}
      <p id={noteId} className={problem ? 'refused' : 'muted'} aria-live="polite">
        {problem ?? hint}
      </p>
    </div>
  )
}
