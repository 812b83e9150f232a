import { createElement, type ReactElement, type ReactNode, useMemo } from 'react'
import { beginHydration, type DehydratedState, type HydrateOptions } from '../client/hydration'
import type { Scope } from '../reads/view'
import { providers, ScopeContext, useCommitEffect, useScope } from './context'

export interface HydrateProps extends HydrateOptions {
  /** What `dehydrate` returned. */
  state: DehydratedState | null | undefined
  /** The tree that needs the data. */
  children?: ReactNode
}

function Finish({ finish }: { finish: () => void }): null {
  useCommitEffect(finish)
  return null
}

/**
 * Puts a server's data into the client before its children render.
 * @example
 * <Hydrate state={dehydrate(client)}>
 *   <App />
 * </Hydrate>
 */
export function Hydrate({ state, stale, children }: HydrateProps): ReactElement {
  const outer = useScope()
  const { incoming, finish } = beginHydration(outer.cache, state, { stale })
  const value = useMemo(
    (): Scope => (incoming ? { ...outer, incoming: (entry) => incoming(entry) ?? outer.incoming?.(entry) } : outer),
    [outer, incoming],
  )
  providers.haveRendered = true
  // Before the children, so that its effect runs before theirs and they find their data fresh.
  return createElement(ScopeContext.Provider, { value }, createElement(Finish, { finish }), children)
}
