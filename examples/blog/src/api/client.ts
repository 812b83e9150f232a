import { createClient, createStore } from 'fetchwell'

export const TOKEN_KEY = 'blog-token'

export const session = createStore({ token: localStorage.getItem(TOKEN_KEY) })

export const credentialsOf = (token: string | null) => ({ authorization: token ? `Bearer ${token}` : undefined })

export const client = createClient({
  baseURL: '/api',
  headers: () => credentialsOf(session.token),
  // For a minute, going back to a page sends nothing. After that it shows at once, and reloads behind the scenes.
  staleTime: 60_000,
})
