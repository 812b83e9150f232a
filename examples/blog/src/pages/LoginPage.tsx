import { useUpdate } from 'fetchwell'
import { type SubmitEvent, useState } from 'react'
import { useLocation, useNavigate } from 'react-router'
import { changeUser } from '../account'
import { createSession } from '../api/endpoints'
import { Field } from '../components/Field'

export function LoginPage() {
  const [username, setUsername] = useState('')
  const [password, setPassword] = useState('')
  const navigate = useNavigate()
  const location = useLocation()
  // The router sends a user who is logged in on from this page.
  const [logIn, { loading, error }] = useUpdate(createSession, {
    onSuccess: (session) => changeUser(session, () => navigate(location, { replace: true })),
  })
  const problems = error?.status === 422 ? error.data : {}

  function submit(event: SubmitEvent) {
    event.preventDefault()
    if (!loading) logIn({ body: { username, password } })
  }

  return (
    <form className="card form narrow" onSubmit={submit}>
      <h1>Log in</h1>
      <p className="muted">
        There are two made-up accounts, <code>robin</code> and <code>kit</code>. The password of both is{' '}
        <code>sample</code>.
      </p>
      <Field label="Name" problem={problems.username}>
        {(control) => (
          <input
            {...control}
            autoComplete="username"
            value={username}
            onChange={(event) => setUsername(event.target.value)}
          />
        )}
      </Field>
      <Field label="Password" problem={problems.password}>
        {(control) => (
          <input
            {...control}
            type="password"
            autoComplete="current-password"
            value={password}
            onChange={(event) => setPassword(event.target.value)}
          />
        )}
      </Field>
      <button className="primary" aria-disabled={loading}>
        Log in
      </button>
    </form>
  )
}
