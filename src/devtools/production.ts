import { type ReactElement, useEffect, useMemo, useState } from 'react'
import { UsageError } from '../base/errors'
import type { Client } from '../core'
import { cacheOf } from '../extend'
import { useCache, useCommitEffect } from '../extend/react'
import type { Outbox } from '../offline'
import { Panel, type Placement } from './ui/panel'

/** What `Devtools` takes. */
export interface DevtoolsProps {
  /**
   * The client to show.
   * @default the client of the nearest `FetchProvider`, or else `defaultClient`
   */
  client?: Client | undefined
  /** What `outbox()` returned. The panel then shows its queue. */
  outbox?: Outbox | undefined
  /**
   * Whether the panel starts open.
   * @default false
   */
  initiallyOpen?: boolean | undefined
}

/**
 * The devtools panel, in every build. `fetchwell/devtools` has the one that a production bundle leaves out.
 * @example
 * const Devtools = lazy(async () => {
 *   const { Devtools } = await import('fetchwell/devtools/production')
 *   return { default: Devtools }
 * })
 */
export function Devtools({ client, outbox, initiallyOpen = false }: DevtoolsProps): ReactElement | null {
  const provided = useCache()
  const cache = client ? cacheOf(client) : provided
  const [placement] = useState<Placement>({ isOpen: initiallyOpen })
  const panel = useMemo(() => new Panel(cache, placement), [cache, placement])

  // Early, so as to miss no request. Only the later effect undoes it, since Suspense also cleans up the early kind,
  // and holding an entry in its loading state must not take the panel away.
  useCommitEffect(() => panel.start(), [panel])
  useEffect(() => {
    panel.start()
    return () => panel.stop()
  }, [panel])
  useEffect(() => panel.showOutbox(outbox), [panel, outbox])

  if (outbox && typeof outbox.getState !== 'function')
    throw new UsageError('The outbox of Devtools must be what outbox({ updates, owner }) returned.')
  return null
}
