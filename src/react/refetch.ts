import { isPlain } from '../base/kind'
import { copy } from '../base/copy'
import { abortEntry, invalidateEntry, waitFor } from '../cache/load'
import type { Call, Entry, Outcome } from '../cache/model'
import { type AnyRun, createRun, notRun, startSoon } from '../core/run'
import { blame } from '../base/errors'
import { optionsOf } from './hook-options'
import { project } from './projection'
import type { View } from './view'

/** What a `refetch` needs from its hook. */
export interface Refetchable {
  view: View | undefined
  entry: Entry | undefined
  call: Call | undefined
  isActive: boolean
  /** It has rendered with other arguments than `view` has. */
  hasUncommittedView: boolean
  follow(): void
  arrive(since: number, isAsked: boolean): void
  changed(): void
}

/** Adds to a hook's overrides, unless the result could not be sent. An event is no override. */
function override(view: View, given: unknown): Error | undefined {
  const options = { ...view.overrides, ...(isPlain(given) ? given : undefined) }
  const target = view.binding.loop ?? view.tryResolve({ ...view.options, ...options })
  if (target instanceof Error) return target
  try {
    view.binding.overrides = { options: copy(options), epoch: view.cache.epoch }
    view.binding.wasAsked = true
  } catch (cause) {
    return blame('refetch cannot take its overrides', cause)
  }
}

/** An outcome with its data as a hook's `schema` and `select` have it. */
export function projectOutcome(view: View, call: Call, outcome: Outcome): Outcome {
  if (outcome.error || !(optionsOf(call).select || call.options.schema)) return outcome
  const { data, error } = project(view.projection, view.cache.epoch, call, outcome.data)
  return error ? { error } : { data, meta: outcome.meta }
}

function refetchNow(hook: Refetchable, overrides: unknown, since: number, projects: boolean): AnyRun {
  return createRun((settle) => {
    const { view } = hook
    if (!view || !hook.isActive) {
      const entry = view?.call && view.cache.entries.get(view.call.key)
      if (entry) invalidateEntry(entry)
      return settle(notRun('its hook is not mounted.'))
    }
    const error = override(view, overrides)
    if (error) {
      view.binding.fault = error
      hook.changed()
      return settle({ error })
    }
    hook.follow()
    const { entry, call } = hook
    if (!entry || !call) return settle(notRun('its source skips.'))

    waitFor(entry, (outcome) => settle(projects ? projectOutcome(hook.view!, call, outcome) : outcome))
    hook.arrive(since, true)
    hook.changed()
    return { requestId: entry.job?.requestId, abort: (reason) => abortEntry(entry, reason) }
  })
}

/** Requests again, or joins a request that began after `since`. `projects` makes the run's data the hook's view. */
export function refetch(hook: Refetchable, overrides: unknown, since: number, projects: boolean): AnyRun {
  const start = (): AnyRun => refetchNow(hook, overrides, since, projects)
  // A child's `componentDidMount` or layout effect runs just before the hook's own commit, and means the new arguments.
  return hook.hasUncommittedView ? startSoon(start) : start()
}
