import { clientOf } from '../core/client'
import type { Client } from '../core/client-types'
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
