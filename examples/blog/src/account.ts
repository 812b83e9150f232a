import { createClient, createStore, type Middleware, useStore } from 'fetchwell'
import { client, credentialsOf, SESSION_KEY, storedSession } from './api/client'
import { deleteSession, type Session } from './api/endpoints'
import { dismissToast, showToast } from './components/Toast'

/** Who the screen is for. */
export const account = createStore({ username: storedSession()?.username })

export const useUsername = () => useStore(account).username

/** The `flush` of each record that the user has changed. A reset drops what is unsent, so these are called first. */
export const autosaves = new Set<() => Promise<{ error?: Error }>>()

const saveAll = () => Promise.all([...autosaves].map((flush) => flush()))

/** Shows the app for whoever is stored now. */
export function followSession() {
  account.username = storedSession()?.username
  autosaves.clear()
  dismissToast()
}

/** Forgets all that was loaded. Hooks send nothing until `leave` has taken the app to a page that suits the new user. */
export function changeUser(session: Session | null, leave: () => unknown) {
  if (session) localStorage.setItem(SESSION_KEY, JSON.stringify(session))
  else localStorage.removeItem(SESSION_KEY)
  followSession()
  client.reset({ until: leave })
}

/** A reset ends the retries of its client, so the server is told of a logout through one that is never reset. */
const lasting = createClient({ baseURL: '/api' })

export async function logOut(leave: () => unknown) {
  const session = storedSession()
  const outcomes = await Promise.race([saveAll(), new Promise<void>((resolve) => setTimeout(resolve, 3000))])
  if (storedSession()?.token !== session?.token) return
  changeUser(null, leave)
  lasting.run(deleteSession({ headers: credentialsOf(session) }))
  if (!outcomes?.every(({ error }) => !error)) showToast('Your last changes may not have been saved.')
}

/** Keeps each request with the session that it was made in. `leave` is for one that has ended. */
export const guardSession =
  (leave: () => unknown): Middleware =>
  async (request, next) => {
    const session = storedSession()
    // Until this tab hears that another has changed the user, its forms are the former user's.
    if (request.method !== 'GET' && session?.username !== account.username) throw new Error('The user has changed.')
    const response = await next(request)
    // A late 401 may be a former user's.
    if (response.status === 401 && session && session.token === storedSession()?.token) {
      saveAll()
      changeUser(null, leave)
      showToast('Your session has ended.')
    }
    return response
  }
