import type { ReactElement } from 'react'
import { Devtools as Panel, type DevtoolsProps } from './production'

export type { DevtoolsProps }

/**
 * A panel in the page that shows the cache, why each request ran, and what is still pending. A production bundle holds
 * none of it. To have it there too, import it from `fetchwell/devtools/production`.
 * @example <FetchProvider client={client}><App /><Devtools /></FetchProvider>
 */
export const Devtools: (props: DevtoolsProps) => ReactElement | null =
  process.env.NODE_ENV === 'production' ? () => null : Panel
