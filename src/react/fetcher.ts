import type { DataUpdate } from '../client/client-types'
import { warnOfOtherCopy } from '../base/copies'
import { tick } from '../base/clock'
import { abortEntry, invalidate } from '../cache/load'
import { setData } from '../cache/write'
import type { Entry, Selector } from '../cache/model'
import { entriesNamed } from '../cache/cache'
import type { TypedTarget } from '../cache/patch'
import type { Refetch } from '../reads/read-types'
import { type AnyRun, createRun, joinRuns, notRun } from '../calls/run'
import type { TaskError } from '../base/errors'
import { type Watch, watchesNamed } from '../reads/watch'

/** Reaches every mounted hook of one `name`, under any client. It is also a target. */
export interface Fetcher<Data = unknown> extends TypedTarget<Data> {
  /**
   * Refetches the hooks of this name. With none mounted, it marks that name's entries stale and settles as `aborted`.
   */
  refetch: Refetch<Data, TaskError, unknown>
  /** Aborts the requests of those hooks. */
  abort(reason?: string | { preventDefault(): void }): void
  /** Writes the entries of those hooks. */
  setData(update: DataUpdate<Data>): void
}

const MAX_HANDLES = 1000
/** Kept so that `fetcher.Name` has one identity, and capped because names can be made from ids. */
const handles = /*#__PURE__*/ new Map<string, object>()

function createHandle(name: string): object {
  const watches = (): Watch[] => [...(watchesNamed.get(name) ?? [])]
  const forEachEntry = (act: (entry: Entry) => void): void =>
    new Set(watches().map(({ entry }) => entry)).forEach((entry) => entry && act(entry))

  return {
    refetch(overrides?: unknown): AnyRun {
      // One time for all, so that hooks on one key share one request.
      const since = tick()
      const runs = watches()
        .filter(({ view }) => view!.source)
        .map((watch) => watch.reload(overrides, since, false))
      if (runs.length) return joinRuns(runs, ([first]) => first)
      for (const entry of entriesNamed(name)) invalidate(entry)
      return createRun((settle) => settle(notRun(`no hook named ${name} is mounted.`)))
    },
    abort: (reason?: string) => forEachEntry((entry) => abortEntry(entry, reason)),
    setData: (update: unknown) => forEachEntry((entry) => setData(entry, update)),
    toSelector: (): Selector => ({ name }),
  }
}

export const handlesByName: object = /*#__PURE__*/ new Proxy(
  {},
  {
    get(target, name) {
      // What a logger, `await`, `JSON.stringify` or React looks for is no name.
      if (typeof name === 'symbol' || name in target || /^(then|toJSON|\$\$typeof)$/.test(name))
        return Reflect.get(target, name) as unknown
      if (process.env.NODE_ENV !== 'production') warnOfOtherCopy()
      if (!handles.has(name)) handles.set(name, createHandle(name))
      if (handles.size > MAX_HANDLES) handles.delete(handles.keys().next().value!)
      return handles.get(name)
    },
  },
)
