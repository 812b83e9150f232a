import { useMemo, useRef } from 'react'
import { useSyncExternalStore } from 'use-sync-external-store/shim'
import { share } from '../base/share'
import { type RequestFilter, Requests, type RequestState } from '../client/requests'
import { useCache, useCommitEffect } from './context'

/** What `useRequests` takes. */
export interface RequestsOptions<Selected = RequestState[]> extends RequestFilter {
  /** Picks or derives what the hook gives. An equal result causes no render. */
  select?: (all: RequestState[]) => Selected
}

/**
 * Gives the reads and updates in flight, oldest first. On a server there are none.
 * @example const isBusy = useRequests({ select: (all) => all.length > 0 })
 */
export function useRequests<Selected = RequestState[]>(options: RequestsOptions<Selected> = {}): Selected {
  const cache = useCache()
  const { target, kind, select } = options
  const hasTarget = 'target' in options
  const requests = useMemo(
    () => new Requests(cache, hasTarget ? { target, kind } : { kind }),
    [cache, hasTarget, target, kind],
  )
  const shown = useRef<unknown>(undefined)
  const [read, readAsServer] = useMemo(() => {
    let version: number | undefined
    let value = shown.current
    let empty: { value: unknown } | undefined
    return [
      (): unknown => {
        if (version !== requests.version) value = share(value, requests.read(select))
        version = requests.version
        return value
      },
      (): unknown => (empty ??= { value: (value = select ? select([]) : []) }).value,
    ]
  }, [requests, select])
  const value = useSyncExternalStore(requests.subscribe, read, readAsServer)
  useCommitEffect(() => {
    shown.current = value
  })
  return value as Selected
}
