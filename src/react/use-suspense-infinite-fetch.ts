import { type HookOptions, NO_OPTIONS } from '../cache/options'
import { PAGED } from '../reads/extend-pages'
import { SuspenseHook, SUSPENDS, useSuspending } from './suspense'
import { type Turn, useController } from './use-view'
import type { UseInfiniteFetch } from '../reads/infinite-types'

const createHook = (): Turn<SuspenseHook> => ({ controller: new SuspenseHook({ ...PAGED, ...SUSPENDS }) })

/**
 * `useInfiniteFetch` for Suspense, on React 18 and later. Only the first load suspends.
 * @example const { data, loadMore, hasMore } = useSuspenseInfiniteFetch(feed({ query: { tag } }))
 */
export const useSuspenseInfiniteFetch = function useSuspenseInfiniteFetch(
  source: unknown,
  options: HookOptions = NO_OPTIONS,
): unknown {
  return useSuspending(useController(createHook), source, options, 'useSuspenseInfiniteFetch')
} as UseInfiniteFetch<true>
