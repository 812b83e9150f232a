import { createClient } from 'fetchwell'
import { outbox } from 'fetchwell/offline'
import { syncTabs } from 'fetchwell/plugins'
import { saveDraft, type Session } from './endpoints'

export const SESSION_KEY = 'blog-session'

/** All tabs share one session, so it is read anew each time. */
export const storedSession = (): Session | null => JSON.parse(localStorage.getItem(SESSION_KEY) ?? 'null')

export const credentialsOf = (session: Session | null) => ({ authorization: session && `Bearer ${session.token}` })

export const client = createClient({
  baseURL: '/api',
  headers: () => credentialsOf(storedSession()),
  // For a minute, going back to a page sends nothing. After that it shows at once, and reloads behind the scenes.
  staleTime: 60_000,
})

client.use(syncTabs())
// A draft that cannot be sent, as when the session has ended, waits on the device until its writer is back.
client.use(outbox({ updates: { saveDraft }, owner: () => storedSession()?.username }))
