import { clientOf } from '../core/client'
import type { Client } from '../core/client-types'
import { useCache } from './context'

/** The nearest provider's client, or `defaultClient`. */
export function useClient(): Client {
  return clientOf(useCache())
}
