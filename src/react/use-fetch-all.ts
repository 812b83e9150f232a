import { PLAIN } from '../reads/view'
import { useScope } from './context'
import { Group } from './group'
import { Hook } from './hook'
import { type HookOptions, NO_OPTIONS } from '../cache/options'
import { type Turn, useController, useView } from './use-view'
import type { UseFetchAll } from './all-types'

const createGroup = (): Turn<Group> => ({ controller: new Group(Hook, PLAIN) })

/**
 * Loads any number of sources in parallel. The list may change its length between renders.
 * @example
 * const { data, results } = useFetchAll(ids.map((id) => fetchUser(id)))
 */
export const useFetchAll = function useFetchAll(list: unknown, options: HookOptions = NO_OPTIONS): unknown {
  const group = useController(createGroup)
  return useView(group.render(useScope(), list, options), group.subscribe).result
} as UseFetchAll
