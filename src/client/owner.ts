import { UsageError } from '../base/errors'
import type { Client } from './client-types'
import type { Cache } from '../cache/model'

/** The cache behind each client. It is kept off the client, so that it is no part of the public surface. */
export const caches = /*#__PURE__*/ new WeakMap<Client, Cache>()

export function cacheOf(client: Client): Cache {
  const cache = caches.get(client)
  if (cache) return cache
  throw new UsageError('Expected a client. Make one with createClient(), or pass defaultClient.')
}
