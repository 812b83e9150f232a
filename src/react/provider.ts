import { createElement, type ReactElement, type ReactNode } from 'react'
import { warnOfOtherCopy } from '../base/copies'
import type { Client } from '../client/client-types'
import { cacheOf } from '../client/owner'
import { CacheContext, providers } from './context'

/**
 * Gives a client to a tree. Without one, hooks use `defaultClient`.
 * @example
 * <FetchProvider client={client}>
 *   <App />
 * </FetchProvider>
 */
export function FetchProvider({
  client,
  children,
}: {
  /** A client from `createClient`. */
  client: Client
  /** The tree whose hooks use it. */
  children?: ReactNode
}): ReactElement {
  if (process.env.NODE_ENV !== 'production') warnOfOtherCopy()
  providers.haveRendered = true
  return createElement(CacheContext.Provider, { value: cacheOf(client) }, children)
}
