import { type HookOptions, NO_OPTIONS } from '../cache/options'
import { useScope } from './context'
import { Group } from './group'
import { SuspenseHook, SUSPENDS, useReveal } from './suspense'
import { DATA_FIELD } from './tracking'
import { type Turn, useController, useView } from './use-view'
import type { UseFetchAll } from './all-types'

const createGroup = (): Turn<Group> => ({ controller: new Group(SuspenseHook, SUSPENDS) })

/** Settles when every load has, or as soon as one has failed. */
function waitFor(loads: Promise<unknown>[]): Promise<unknown> {
  return new Promise((resolve) => {
    for (const load of loads) void load.then((error) => error && resolve(error))
    void Promise.all(loads).then(resolve)
  })
}

/**
 * `useFetchAll` for Suspense, on React 18 and later. It starts all its loads before it suspends.
 * @example const [article, comments] = useSuspenseFetchAll([getArticle({ params }), listComments({ params })]).data
 */
export const useSuspenseFetchAll = function useSuspenseFetchAll(
  list: unknown,
  options: HookOptions = NO_OPTIONS,
): unknown {
  const group = useController(createGroup)
  const scope = useScope()
  const view = group.render(scope, list, options)
  if (view.fault) throw view.fault
  const members = view.members as ((typeof view.members)[number] & { hook: SuspenseHook })[]
  const causes = members.map((member) => member.hook.prepare(member.view, 'useSuspenseFetchAll'))
  useReveal(scope, causes)
  const snapshot = useView(view, group.subscribe)
  const obstacles = members.map((member) => member.hook.obstacle(member.view)).filter(Boolean)
  group.tracked |= DATA_FIELD
  if (obstacles.length)
    throw obstacles.find((obstacle) => !(obstacle instanceof Promise)) ?? waitFor(obstacles as Promise<unknown>[])
  // While hydrating, an item may have gone on to what the browser has loaded.
  return (snapshot.fields.data ? snapshot : view.combine(members.map((member) => member.view.snapshot!))).result
} as UseFetchAll<true>
