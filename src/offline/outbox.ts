import { safely, UsageError } from '../base/errors'
import { isServer } from '../base/runtime'
import type { Client } from '../core'
import { cacheOf, type DefinedEndpoint, keepsNothing, tell } from '../extend'
import { DISCARDED } from './display'
import { hasEnded, isDurable, type Item } from './ledger'
import { Queue, type Settings } from './queue'
import { EMPTY, stateOf } from './state'
import type { ItemOf, Outbox, OutboxItem, OutboxOptions, OutboxState, Updates } from './types'

function check(isValid: unknown, need: string): void {
  if (!isValid) throw new UsageError(`outbox needs ${need}.`)
}

function endpointsOf(updates: Updates | undefined): Map<string, DefinedEndpoint> {
  check(updates && typeof updates === 'object' && !Array.isArray(updates), 'updates, as in { updates: { addTodo } }')
  const endpoints = new Map(Object.entries(updates as unknown as Record<string, DefinedEndpoint>))
  for (const [name, update] of endpoints)
    check(
      typeof update === 'function' && typeof update.definition?.source === 'string',
      `${name} to be an endpoint on a URL`,
    )
  return endpoints
}

/**
 * Makes updates durable. Each call of a listed endpoint is stored, and sent in order until the server has answered,
 * across reloads and tabs.
 * @example
 * const queue = outbox({ updates: { addTodo, renameTodo }, owner: () => localStorage.getItem('userId') })
 * client.use(queue)
 */
export function outbox<Listed extends Updates>(options: OutboxOptions<Listed>): Outbox<ItemOf<Listed>> {
  const endpoints = endpointsOf(options?.updates)
  const { owner, storage, key = 'fetchwell-outbox', maxAttempts = 10, maxItems = 10_000 } = options
  const { idempotencyHeader: header = 'Idempotency-Key', idempotencyKey } = options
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
  check(idempotencyKey === undefined || typeof idempotencyKey === 'function', 'idempotencyKey to be a function')
  check(maxAttempts >= 1 && maxItems >= 1, 'maxAttempts and maxItems to be at least 1')

  const listeners = new Set<() => void>()
  const views = new Map<Item, OutboxItem>()
  let queue: Queue | undefined
  let state: OutboxState | undefined
  let stateOwner: string | undefined
  let hasComplained = false

  const settings: Settings = {
    key,
    endpoints,
    storage,
    idempotencyKey,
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
    onChange(items) {
      for (const item of items) views.delete(item)
      state = undefined
      tell(tellAll)
    },
  }
  const tellAll = (): void => [...listeners].forEach(safely)

  function plugin(client: Client): (() => void) | undefined {
    if (keepsNothing(cacheOf(client)) || (isServer() && !storage && !globalThis.indexedDB)) return
    check(!queue, 'a client to itself. Make another outbox for a second one')
    const own = (queue = new Queue(client, settings))
    return () => {
      if (queue !== own) return
      queue = undefined
      own.stop()
      views.clear()
      settings.onChange([])
    }
  }

  const handle: Omit<Outbox, never> = {
    getState() {
      const current = queue && !queue.isCatchingUp ? settings.currentOwner() : undefined
      if (current === undefined) state = EMPTY
      else if (!state || current !== stateOwner) state = stateOf(queue!.ledger, queue!.calls, current, views)
      // This may be a render, which must change nothing.
      if (queue && current !== queue.display.owner) void Promise.resolve().then(() => queue?.onChange())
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
      const own = queue
      const item = own?.ledger.items.get(run.requestId)
      while (item?.state === 'new') await own!.sync.transact()
      return item && !hasEnded(item) ? isDurable(item) : !(await run).error
    },
    retry: (id) => queue?.retry(id),
    discard: (id) => queue?.discard(id, DISCARDED),
    resume: () => queue?.resume(),
  }
  return Object.assign(plugin, handle) as Outbox<ItemOf<Listed>>
}
