import { useId } from 'react'

interface Props {
  label: string
  type: string
  value: string
  error: string | undefined
  autoFocus?: boolean
  onChange: (value: string) => void
}

export function Field({ label, type, value, error, autoFocus, onChange }: Props) {
  const id = useId()
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <input
        id={id}
        type={type}
        autoComplete="off"
        autoFocus={autoFocus}
        value={value}
        aria-invalid={Boolean(error)}
        aria-describedby={error && `${id}-error`}
        onChange={(event) => onChange(event.target.value)}
      />
      {error && (
        <p id={`${id}-error`} role="alert">
          {error}
        </p>
      )}
    </div>
  )
}
