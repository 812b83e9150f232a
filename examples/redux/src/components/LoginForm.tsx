import { useState, type SubmitEvent } from 'react'
import { useUpdate } from 'fetchwell'
import { logIn } from '../tasks'
import { Field } from './Field'

export function LoginForm() {
  const [email, setEmail] = useState('')
  const [password, setPassword] = useState('')
  const [send, { loading, error }] = useUpdate(logIn)
  const fieldErrors = error?.name === 'RejectedError' ? error.data : undefined

  function submit(event: SubmitEvent) {
    event.preventDefault()
    if (!loading) send({ email, password })
  }

  return (
    <form onSubmit={submit} noValidate>
      <h2>Sign in</h2>
      <p className="muted">
        The sample account is <code>alex@example.com</code>, with the password <code>sample</code>. Try a wrong one
        first.
      </p>
      <Field label="Email" type="email" autoFocus value={email} error={fieldErrors?.email} onChange={setEmail} />
      <Field label="Password" type="password" value={password} error={fieldErrors?.password} onChange={setPassword} />
      {error && !fieldErrors && (
        <p className="problem" role="alert">
          {error.message}
        </p>
      )}
      <button className="primary" aria-disabled={loading}>
        Sign in
      </button>
    </form>
  )
}
