import { UsageError } from '../base/errors'
import type { Action, Plugin } from '../core'

/**
 * Dispatches the actions of every load to a Redux store.
 * @example
 * client.use(redux(reduxStore))
 */
export function redux(store: { dispatch(action: Action): unknown }): Plugin {
  if (typeof store?.dispatch !== 'function')
    throw new UsageError('redux needs a store, as in client.use(redux(store)).')
  return (client) => client.subscribe((action) => void store.dispatch(action))
}
