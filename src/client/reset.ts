// Forgetting entries: some of them, or all at a logout.

import { safely } from '../base/errors'
import { inBackground, type Timer } from '../base/timer'
import { drop } from '../cache/load'
import { RESET_REASON } from '../cache/job'
import type { Cache, Entry, Holder, Selector, Extension } from '../cache/model'
import { batch, emit, tell } from '../cache/notify'
import { match } from '../cache/target'
import { keepRemounts } from '../reads/mount'

/** What `client.reset` takes. */
export interface ResetOptions {
  /**
   * Whether mounted hooks load again. If not, they end in an `AbortError`.
   * @default true
   */
  refetch?: boolean
  /**
   * Called once everything is forgotten. Mounted hooks show `loading` and send nothing until its result has settled
   * and React has rendered.
   * @example client.reset({ until: () => navigate('/login') })
   */
  until?: () => unknown
}

/** Removes entries that may be in use. `between` runs when they are gone, before anybody hears of it. */
function forget(entries: Entry[], reason: string, between: () => void): Holder[] {
  const holders = entries.flatMap((entry) => [...entry.holders])
  const endings = entries.map(drop)
  // First, so that whatever a listener writes next finds its hooks.
  for (const holder of holders) holder.dropped()
  between()
  for (const end of endings) end(reason)
  return holders
}

/** `client.remove`. */
export function remove(cache: Cache, selectors: Selector[]): void {
  batch(() => {
    const holders = forget([...match(cache, selectors)], 'Its entry was removed.', () =>
      emit(cache, 'forgot', selectors),
    )
    for (const holder of holders) tell(() => holder.restart?.(true, false))
  })
}

const recoveries = /*#__PURE__*/ new WeakMap<Cache, Recovery>()

/** Follows the reloads of a reset, so that a 401 handler that resets again does not make a loop. */
class Recovery implements Extension {
  private timer: Timer | undefined

  /** `keys` were in use at the reset, and have had no data since. */
  constructor(
    private readonly cache: Cache,
    private readonly keys: Set<string>,
  ) {
    recoveries.get(cache)?.end()
    recoveries.set(cache, this)
    cache.extensions.add(this)
  }

  private some(test: (entry: Entry) => unknown): boolean {
    return [...this.keys].some((key) => this.cache.entries.has(key) && test(this.cache.entries.get(key)!))
  }

  isUnsettled(): boolean {
    return this.some(({ hasData, load, error, holders }) => !hasData && (load || error || holders.size))
  }

  changed(entry: Entry): void {
    if (entry.hasData) this.keys.delete(entry.key)
    if (!this.keys.size) this.end()
    // A handler that resets on a failure may sit in an effect, and so run a moment after the failure.
    else if (entry.hasData || !entry.load) this.timer ??= inBackground(() => this.endAtRest(), 0)
  }

  released(entry: Entry): void {
    this.changed(entry)
  }

  /** A hook that left while its parent reloaded comes back, and its request is one of the reloads too. */
  private endAtRest(): void {
    this.timer = undefined
    const isLoading = [...this.cache.jobs].some(({ entry }) => entry && !entry.hasData)
    const isExpected = this.some(
      ({ hasData, error, holders, keepUntil }) =>
        !hasData && !error && (keepUntil > Date.now() || [...holders].some(({ role }) => role === 'hook')),
    )
    if (!isLoading && !isExpected) this.end()
  }

  private end(): void {
    clearTimeout(this.timer)
    this.cache.extensions.delete(this)
    if (recoveries.get(this.cache) === this) recoveries.delete(this.cache)
  }
}

export interface RepeatOptions extends ResetOptions {
  /** It repeats another tab's reset. Each tab guards only its own against loops. */
  isRepeat?: boolean
}

/** Forgets everything. Mounted hooks then reload, unless that could loop. */
export function reset(cache: Cache, { refetch, until, isRepeat }: RepeatOptions = {}): void {
  const reloads = refetch !== false && (isRepeat || !recoveries.get(cache)?.isUnsettled())
  const epoch = (cache.epoch = {})
  const entries = [...cache.entries.values()]
  const used = entries.filter((entry) => entry.holders.size)
  let holders: Holder[] = []

  const restart = (): void => {
    // Another reset has come meanwhile, and does the rest.
    if (cache.epoch !== epoch) return
    if (reloads && !isRepeat && holders.some(({ role }) => role === 'hook'))
      new Recovery(cache, new Set(used.map(({ key }) => key)))
    batch(() => holders.forEach((holder) => holder.restart?.(reloads, !!until)))
  }
  batch(() => {
    holders = forget(entries, RESET_REASON, () => emit(cache, 'reset', { refetch: reloads }))
    for (const old of used) if (cache.entries.has(old.key)) keepRemounts(cache.entries.get(old.key)!, old)
    if (until) for (const holder of holders) tell(() => holder.changed?.())
    else restart()
  })
  if (until) void Promise.resolve(safely(until)).then(restart, restart)
}
