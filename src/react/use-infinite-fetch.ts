import { PAGED } from '../reads/extend-pages'
import { useScope } from './context'
import { type HookOptions, NO_OPTIONS } from '../cache/options'
import { Hook } from './hook'
import { type Turn, useController, useView } from './use-view'
import type { UseInfiniteFetch } from '../reads/infinite-types'

const createHook = (): Turn<Hook> => ({ controller: new Hook(PAGED) })

/**
 * Loads a list that grows page by page. `data` is the array of pages.
 * @example
 * const { data, loadMore, hasMore } = useInfiniteFetch<Todo[]>('/todos', {
 *   query: { page: 1 },
 *   getNext: (last, { pages }) => (last.length ? { query: { page: pages.length + 1 } } : null),
 * })
 */
export const useInfiniteFetch = function useInfiniteFetch(source: unknown, options: HookOptions = NO_OPTIONS): unknown {
  const hook = useController(createHook)
  return useView(hook.render(useScope(), source, options), hook.subscribe).result
} as UseInfiniteFetch
