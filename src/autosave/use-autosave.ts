import { useMemo } from 'react'
import { useSyncExternalStore } from 'use-sync-external-store/shim'
import { copy } from '../base/copy'
import { UsageError } from '../base/errors'
import { isPlain } from '../base/kind'
import { perObject } from '../base/weak'
import { type AnyUpdateOptions, type Cache, type DefinedEndpoint, extend, identityOf } from '../extend'
import { useCache, useCommitEffect } from '../extend/react'
import { createDraft, type Draft, type Status } from './draft'
import type { Timing, UseAutosave } from './types'

type Options = AnyUpdateOptions & Timing

/** A client's drafts, by the identity of their records. */
const draftsOf = /*#__PURE__*/ perObject((cache: Cache) => {
  const drafts = new Map<string, Draft>()
  extend(cache, {
    ended: (job, outcome) => job.isUpdate && drafts.forEach((draft) => draft.ended(job, outcome)),
    reset: () => drafts.forEach((draft) => draft.reset()),
  })
  return drafts
})

function check(isValid: unknown, name: string): void {
  if (isValid) return
  const advice =
    process.env.NODE_ENV !== 'production'
      ? ' It takes an endpoint on a URL, waits of 0 ms or more, and the changes as an object.'
      : ''
  throw new UsageError(`useAutosave needs a valid ${name}.${advice}`)
}

/** One hook's functions for one record. They keep to that record, even after the hook has moved on. */
interface Editor {
  save(changes: object): void
  flush(): unknown
  discard(): void
  subscribe(listener: () => void): () => void
  status(): Status
  setOptions(options: Options): void
}

function createEditor(cache: Cache, endpoint: DefinedEndpoint, record: string, options: Options): Editor {
  const drafts = draftsOf(cache)
  let { epoch } = cache
  let listener: (() => void) | undefined
  // Made when it is needed, since a render that is thrown away would never release it.
  const draft = (): Draft => drafts.get(record) ?? createDraft(cache, endpoint, drafts, record)

  return {
    save(changes) {
      check(isPlain(changes), 'body')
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
    status: () => drafts.get(record)?.status() ?? 'idle',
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
  check(typeof endpoint === 'function' && endpoint.definition?.pattern, 'endpoint')
  for (const name of ['wait', 'maxWait'] as const) {
    const ms = options[name] ?? 0
    check(typeof ms === 'number' && ms >= 0, name)
  }
  const cache = useCache()
  // Copied, since they may be a store's, and name another record by the time that the changes are sent.
  const [params, query] = copy([options.params, options.query] as const)
  const record = identityOf([endpoint, params, query])
  options = { ...options, params, query }
  // eslint-disable-next-line react-hooks/exhaustive-deps -- the effect below keeps the options current
  const editor = useMemo(() => createEditor(cache, endpoint, record, options), [cache, record])
  useCommitEffect(() => editor.setOptions(options))
  const status = useSyncExternalStore(editor.subscribe, editor.status, editor.status)
  const error = typeof status === 'string' ? undefined : status
  return [editor.save, { status: error ? 'error' : status, error, flush: editor.flush, discard: editor.discard }]
} as UseAutosave
