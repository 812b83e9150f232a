// Tells the app what a request was called with, and hands its failures to the client's `onError`.

import { isControlFlow, safely, type TaskError } from '../base/errors'
import { perObject } from '../base/weak'
import type { Cache, Failure, Extension } from '../cache/model'
import type { CallInfo } from '../cache/options'
import { isRecent } from '../reads/mount'
import { inputOf } from '../calls/call'

export function describeCall({ kind, call, source, options, input }: Omit<Failure, 'error'>): CallInfo {
  const given = source as { type?: string; arg?: unknown } | undefined
  const described = call ? call.task : typeof source === 'string' ? undefined : given
  return {
    kind,
    type: call?.type ?? options.name ?? given?.type ?? String(source),
    input: input ?? (described ? described.arg : inputOf(call?.options ?? options)),
    context: (call?.options ?? options).context,
  }
}

class Reporter implements Extension {
  /** For each error that a hook found itself, how new the data was when it was told. */
  private readonly told = new WeakMap<Error, number>()
  /** The last such failure of each entry. Those of bad arguments, which lead to no entry, are under the cache. */
  private readonly last = new WeakMap<object, { message: string; since: number; at: number }>()

  constructor(private readonly cache: Cache) {}

  failed(failure: Failure): void {
    const { cache } = this
    const { error, call, kind } = failure
    const entry = kind === 'read' && call ? cache.entries.get(call.key) : undefined
    if (failure.isRepeated) {
      const { message } = error
      const since = entry?.since ?? 0
      const last = this.last.get(entry ?? cache)
      const isKnown =
        this.told.get(error) === since ||
        (last?.message === message && last.since === since && (entry || isRecent(last.at)))
      this.told.set(error, since)
      if (isKnown) return
      this.last.set(entry ?? cache, { message, since, at: Date.now() })
    }
    // A task may pass on the abort of something that it was waiting for, or a framework's redirect.
    if (error.name === 'AbortError' || isControlFlow(error)) return
    safely(() => cache.config.onError?.(error as TaskError, { ...describeCall(failure), hasData: !!entry?.hasData }))
  }
}

export const reporterOf = /*#__PURE__*/ perObject((cache: Cache): Extension => new Reporter(cache))
