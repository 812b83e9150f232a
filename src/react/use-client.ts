import { clientOf } from '../client/client'
import type { Client } from '../client/client-types'
import { useCache } from './context'

/**
 * Gives the nearest provider's client, or else `defaultClient`.
 * @example
 * const client = useClient()
 * const refresh = () => client.invalidate('/todos')
 */
export function useClient(): Client {
  return clientOf(useCache())
}
