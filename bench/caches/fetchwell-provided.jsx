import { createClient, FetchProvider } from 'fetchwell'
import { create as createWith } from './fetchwell.jsx'

/** As an app with its own client uses it. Each hook then reads a context, as those of the peers always do. */
export function create() {
  const client = createClient()
  return {
    ...createWith(client),
    Provider: ({ children }) => <FetchProvider client={client}>{children}</FetchProvider>,
  }
}
