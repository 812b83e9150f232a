import { createClient, FetchProvider } from 'fetchwell'

/** A client of the app's own, and the provider that hands it to the hooks. */
export function provided() {
  const client = createClient()
  return { client, Provider: ({ children }) => <FetchProvider client={client}>{children}</FetchProvider> }
}
