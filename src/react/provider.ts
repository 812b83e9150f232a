import { createElement, type ReactElement, type ReactNode, useMemo } from 'react'
import { warnOfOtherCopy } from '../base/copies'
import type { Client } from '../client/client-types'
import { cacheOf } from '../client/owner'
import { providers, ScopeContext } from './context'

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
  const value = useMemo(() => ({ cache: cacheOf(client) }), [client])
  return createElement(ScopeContext.Provider, { value }, children)
}
