import { useMemo } from 'react'
import { useSyncExternalStore } from 'use-sync-external-store/shim'
import { UsageError } from '../base/errors'
import { isPlain } from '../base/kind'
import { perObject } from '../base/weak'
import type { Client } from '../core'
import { type AnyUpdateOptions, cacheOf, type DefinedEndpoint, extend, identityOf } from '../extend'
import { useClient, useCommitEffect } from '../extend/react'
import { createDraft, type Draft, type Status } from './draft'
import type { Timing, UseAutosave } from './types'

type Options = AnyUpdateOptions & Timing

/** A client's drafts, by the identity of their records. */
const draftsOf = /*#__PURE__*/ perObject((client: Client) => {
  const drafts = new Map<string, Draft>()
  extend(cacheOf(client), {
    ended: (job, outcome) => job.isUpdate && drafts.forEach((draft) => draft.ended(job, outcome)),
    reset: () => drafts.forEach((draft) => draft.reset()),
  })
  return drafts
})

function check(isValid: unknown, need: string): void {
  if (!isValid) throw new UsageError(`useAutosave needs ${need}.`)
}

/** One hook's functions for one record. They keep to that record, even after the hook has moved on. */
interface Editor {
  save(changes: object): void
  flush(): unknown
  discard(): void
  subscribe(listener: () => void): () => void
  getStatus(): Status
  setOptions(options: Options): void
}

function createEditor(client: Client, endpoint: DefinedEndpoint, record: string, options: Options): Editor {
  const drafts = draftsOf(client)
  const cache = cacheOf(client)
  let { epoch } = cache
  let listener: (() => void) | undefined
  // Made when it is needed, since a render that is thrown away would never release it.
  const draft = (): Draft =>
    drafts.get(record) ??
    drafts
      .set(
        record,
        createDraft(client, endpoint, () => drafts.delete(record)),
      )
      .get(record)!

  return {
    save(changes) {
      check(isPlain(changes), 'an object to save')
      if (listener) epoch = cache.epoch
      // What an editor hands in once it has gone may be a former user's.
      if (epoch === cache.epoch) draft().save(changes, options)
    },
    flush: () => draft().flush(),
    discard: () => draft().discard(),
    subscribe(given) {
      draft().listeners.add((listener = given))
      return () => {
        listener = undefined
        draft().listeners.delete(given)
        void draft().flush()
      }
    },
    getStatus: () => drafts.get(record)?.status() ?? 'idle',
    setOptions: (latest) => void (options = latest),
  }
}

/**
 * Saves a record while the user edits it. `save(changes)` shows them at once through the endpoint's `optimistic`, and
 * sends them as the body when the user rests. A failure keeps them.
 * @example
 * const [save, { status }] = useAutosave(renameTodo, { params: { id } })
 * const input = <input value={todo.title} onChange={(event) => save({ title: event.target.value })} />
 */
export const useAutosave = function useAutosave(endpoint: DefinedEndpoint, options: Options = {}): unknown {
  check(typeof endpoint === 'function' && endpoint.definition?.pattern, 'an endpoint on a URL')
  for (const name of ['wait', 'maxWait'] as const) {
    const ms = options[name] ?? 0
    check(typeof ms === 'number' && ms >= 0, `${name} to be 0 or more`)
  }
  const client = useClient()
  const record = identityOf({ endpoint, params: { ...options.params }, query: options.query })
  const { save, flush, discard, subscribe, getStatus, setOptions } = useMemo(
    () => createEditor(client, endpoint, record, options),
    // eslint-disable-next-line react-hooks/exhaustive-deps -- the effect below keeps the options current
    [client, record],
  )
  useCommitEffect(() => setOptions(options))
  const status = useSyncExternalStore(subscribe, getStatus, getStatus)
  const error = typeof status === 'string' ? undefined : status
  return [save, { status: error ? 'error' : status, error, flush, discard }]
} as UseAutosave
