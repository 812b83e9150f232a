import { useMemo, useRef } from 'react'
import { useSyncExternalStore } from 'use-sync-external-store/shim'
import { share } from '../base/share'
import { type RequestFilter, Requests, type RequestState } from '../client/requests'
import { useCache } from './context'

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
  // Kept from each reading and not from a commit, since React may run a render again before it commits.
  const last = useRef<unknown>(undefined)
  const [read, readAsServer] = useMemo(() => {
    let version: number | undefined
    let value: unknown
    let empty: { value: unknown } | undefined
    return [
      (): unknown => {
        if (version !== requests.version) last.current = value = share(last.current, requests.read(select))
        version = requests.version
        return value
      },
      (): unknown => (empty ??= { value: (last.current = select ? select([]) : []) }).value,
    ]
  }, [requests, select])
  return useSyncExternalStore(requests.subscribe, read, readAsServer) as Selected
}
