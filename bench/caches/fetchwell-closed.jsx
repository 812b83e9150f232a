import { Devtools } from 'fetchwell/devtools/production'
import { create as createPlain } from './fetchwell.jsx'

/** The same app, with the devtools panel mounted and closed. */
export function create() {
  const { Provider, ...cache } = createPlain()
  return {
    ...cache,
    Provider: ({ children }) => (
      <Provider>
        {children}
        <Devtools />
      </Provider>
    ),
  }
}
