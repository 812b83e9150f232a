import { createElement, Fragment, type ReactElement, type ReactNode } from 'react'
import { beginHydration, type DehydratedState, type HydrateOptions } from '../client/hydration'
import { useCache, useCommitEffect } from './context'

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
  const finish = beginHydration(useCache(), state, { stale })
  // Before the children, so that its effect runs before theirs and they find their data fresh.
  return createElement(Fragment, null, createElement(Finish, { finish }), children)
}
