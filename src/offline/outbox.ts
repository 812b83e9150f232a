import { safely, UsageError } from '../base/errors'
import { isServer } from '../base/runtime'
import { keepsNothing } from '../cache/cache'
import { tell } from '../cache/notify'
import type { Client } from '../client/client-types'
import type { DefinedEndpoint, Definition } from '../sources/endpoint'
import { cacheOf } from '../client/owner'
import { listen } from '../base/page'
import { discard, resume, retry } from './commands'
import { DISCARDED, EMPTY, isDurable } from './item'
import { Queue, type Settings } from './queue'
import { databaseShelf, textShelf } from './shelf'
import { stateOf } from './state'
import type { ItemOf, Outbox, OutboxOptions, OutboxState, Updates } from './types'

function check(isValid: unknown, need: string): void {
  if (!isValid) throw new UsageError(`outbox needs ${need}.`)
}

function definitionsOf(updates: Updates | undefined): Map<string, Definition> {
  check(updates && typeof updates === 'object' && !Array.isArray(updates), 'updates, as in { updates: { addTodo } }')
  const definitions = new Map<string, Definition>()
  for (const [name, update] of Object.entries(updates as unknown as Record<string, DefinedEndpoint | undefined>)) {
    check(
      typeof update === 'function' && typeof update.definition?.source === 'string',
      `${name} to be an endpoint on a URL`,
    )
    definitions.set(name, update!.definition)
  }
  return definitions
}

function followPage(queue: Queue, isWanted: boolean): void {
  const method = isWanted ? 'addEventListener' : 'removeEventListener'
  for (const type of ['online', 'focus', 'visibilitychange'] as const) listen(type, queue, isWanted)
  for (const type of ['freeze', 'resume']) globalThis.document?.[method](type, queue)
  for (const type of ['pagehide', 'pageshow', 'storage']) globalThis[method]?.(type, queue)
}

/**
 * Makes updates durable. Each call of a listed endpoint is stored, and sent in order until the server has answered,
 * across reloads and tabs.
 * @example
 * const queue = outbox({ updates: { addTodo, renameTodo }, owner: () => localStorage.getItem('userId') })
 * client.use(queue)
 */
export function outbox<Listed extends Updates>(options: OutboxOptions<Listed>): Outbox<ItemOf<Listed>> {
  const definitions = definitionsOf(options?.updates)
  const { owner, storage, key = 'fetchwell-outbox', maxAttempts = 10, maxItems = 10_000 } = options
  const { idempotencyHeader: header = 'Idempotency-Key' } = options
  const methods = ['getItem', 'setItem', 'removeItem'] as const
  check(typeof owner === 'function', "an owner function. With one user, give () => 'me'")
  check(
    !storage || methods.every((name) => typeof storage[name] === 'function'),
    `a storage with ${methods.join(', ')}`,
  )
  check(typeof key === 'string' && /^[^-]/.test(key), 'a key that is a name')
  check(
    header === false || (typeof header === 'string' && /^[\w-]+$/.test(header)),
    'a header name or false as idempotencyHeader',
  )
  check(maxAttempts >= 1 && maxItems >= 1, 'maxAttempts and maxItems to be at least 1')

  const listeners = new Set<() => void>()
  let queue: Queue | undefined
  let state: OutboxState | undefined
  let stateOwner: string | undefined
  let hasComplained = false

  const settings: Settings = {
    key,
    definitions,
    header,
    maxAttempts,
    maxItems,
    currentOwner() {
      try {
        const id: unknown = owner()
        if (typeof id === 'number' || (id && typeof id === 'string')) return String(id)
        // As text, every promise or object would be the same user.
        check(!id, 'owner() to give a string or a number, at once')
      } catch (error) {
        if (!hasComplained) console.error(error)
        hasComplained = true
      }
    },
    onChange() {
      state = undefined
      tell(tellAll)
    },
  }
  const tellAll = (): void => [...listeners].forEach(safely)

  function plugin(client: Client): (() => void) | undefined {
    const cache = cacheOf(client)
    if (keepsNothing(cache) || (isServer() && !storage && !globalThis.indexedDB)) return
    check(!queue, 'a client to itself. Make another outbox for a second one')
    const locks = globalThis.navigator?.locks ?? undefined
    const own = (queue = new Queue(
      client,
      cache,
      storage ? textShelf(key, storage, locks) : databaseShelf(key),
      locks,
      settings,
    ))
    if (!(locks && own.tabs.isOpen)) {
      const effect = storage && !locks ? 'its storage serves one tab' : 'tabs take a few seconds to follow each other'
      console.warn(`fetchwell: the outbox has no ${locks ? 'BroadcastChannel' : 'Web Locks'} here, so ${effect}.`)
    }
    cache.extensions.add(own)
    followPage(own, true)
    return () => {
      queue = undefined
      followPage(own, false)
      cache.extensions.delete(own)
      own.stop()
      settings.onChange()
    }
  }

  const handle: Omit<Outbox, never> = {
    getState() {
      const current = queue && settings.currentOwner()
      if (current === undefined) state = EMPTY
      else if (!state || current !== stateOwner) state = stateOf(queue!, current)
      // This may be a render, which must change nothing.
      if (queue && current !== queue.owner) void Promise.resolve().then(() => queue?.refresh())
      stateOwner = current
      return state
    },
    subscribe(listener) {
      const own = (): void => listener()
      listeners.add(own)
      return () => void listeners.delete(own)
    },
    async stored(run) {
      check(run?.requestId, 'the run of an update in stored(run)')
      const item = queue?.ledger.items.get(run.requestId)
      await item?.placed
      return item && !item.isGone ? isDurable(item) : !(await run).error
    },
    retry: (id) => queue && retry(queue, id),
    discard: (id) => queue && discard(queue, id, DISCARDED),
    resume: () => queue && resume(queue),
  }
  return Object.assign(plugin, handle) as Outbox<ItemOf<Listed>>
}
