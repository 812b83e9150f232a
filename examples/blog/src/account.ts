import { useFetch, useStore } from 'fetchwell'
import { client, credentialsOf, session, TOKEN_KEY } from './api/client'
import { deleteSession, getMe } from './api/endpoints'

/** The user who is logged in, once that is known. */
export function useMe() {
  const { token } = useStore(session)
  return useFetch(token !== null && getMe).data
}

/** Forgets all that was loaded. Hooks send nothing until `leave` has taken the app to a page that suits the new user. */
export function changeUser(token: string | null, leave: () => unknown) {
  session.token = token
  if (token) localStorage.setItem(TOKEN_KEY, token)
  else localStorage.removeItem(TOKEN_KEY)
  client.reset({ until: leave })
}

/** The screen is cleared first and the server told afterwards, so logging out never waits for the network. */
export function logOut(leave: () => unknown) {
  const headers = credentialsOf(session.token)
  changeUser(null, leave)
  client.run(deleteSession({ headers }))
}
