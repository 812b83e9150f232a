import { safely, UsageError } from '../base/errors'
import { isServer } from '../base/runtime'
import type { Client } from '../core'
import { cacheOf, type DefinedEndpoint, keepsNothing, tell } from '../extend'
import { Calls } from './calls'
import { type Queue, startQueue } from './queue'
import { EMPTY } from './state'
import type { ItemOf, Outbox, OutboxOptions, Updates } from './types'

const isFunction = (value: unknown): boolean => typeof value === 'function'

function check(isValid: unknown, need: string): void {
  if (!isValid) throw new UsageError(`outbox needs ${need}.`)
}

function checkOptions(options: Partial<OutboxOptions> = {}): void {
  const { updates, owner, storage, key = 'a name', maxAttempts = 1, maxItems = 1 } = options
  const { idempotencyHeader: header = false, idempotencyKey } = options
  check(updates && typeof updates === 'object' && !Array.isArray(updates), 'updates, by name')
  for (const [name, update] of Object.entries(updates as unknown as Record<string, DefinedEndpoint>))
    check(isFunction(update) && typeof update.definition?.source === 'string', `${name} to be an endpoint on a URL`)
  const methods = ['getItem', 'setItem', 'removeItem'] as const
  check(isFunction(owner), "an owner function. With one user, give () => 'me'")
  check(!storage || methods.every((name) => isFunction(storage[name])), `a storage with ${methods.join(', ')}`)
  check(typeof key === 'string' && /^[^-]/.test(key), 'a key that is a name')
  const isHeader = typeof header === 'string' && /^[\w-]+$/.test(header)
  check(header === false || isHeader, 'a header name or false as idempotencyHeader')
  check(idempotencyKey === undefined || isFunction(idempotencyKey), 'idempotencyKey to be a function')
  check(maxAttempts >= 1 && maxItems >= 1, 'maxAttempts and maxItems to be at least 1')
}

/**
 * Makes updates durable. Each call of a listed endpoint is stored, and sent in order until the server has answered,
 * across reloads and tabs.
 * @example
 * const queue = outbox({ updates: { addTodo, renameTodo }, owner: () => localStorage.getItem('userId') })
 * client.use(queue)
 */
export function outbox<Listed extends Updates>(options: OutboxOptions<Listed>): Outbox<ItemOf<Listed>> {
  if (process.env.NODE_ENV !== 'production') checkOptions(options)
  const { updates, owner, storage, key = 'fetchwell-outbox', maxAttempts = 10, maxItems = 10_000 } = options
  const { idempotencyHeader: header = 'Idempotency-Key', idempotencyKey } = options
  const endpoints = new Map(Object.entries(updates as unknown as Record<string, DefinedEndpoint>))
  const listeners = new Set<() => void>()
  const tellAll = (): void => [...listeners].forEach(safely)
  const onState = (): void => tell(tellAll)
  let queue: Queue | undefined
  let hasComplained = false

  function currentOwner(): string | undefined {
    try {
      const id: unknown = owner()
      if (typeof id === 'number' || (id && typeof id === 'string')) return String(id)
      // As text, every promise or object would be the same user.
      check(!id, 'owner() to give a string or a number, at once')
    } catch (error) {
      if (!hasComplained) console.error(error)
      hasComplained = true
    }
  }

  function plugin(client: Client): (() => void) | undefined {
    if (keepsNothing(cacheOf(client)) || (isServer() && !storage && !globalThis.indexedDB)) return
    check(!queue, 'a client to itself')
    const calls = new Calls(client, endpoints, header, idempotencyKey)
    const own = (queue = startQueue(client, calls, { key, storage, maxAttempts, maxItems, currentOwner, onState }))
    return () => {
      if (queue === own) queue = undefined
      own.stop()
      onState()
    }
  }

  const handle: Omit<Outbox, never> = {
    getState: () => queue?.getState() ?? EMPTY,
    subscribe(listener) {
      const own = (): void => listener()
      listeners.add(own)
      return () => void listeners.delete(own)
    },
    async stored(run) {
      check(run?.requestId, 'the run of an update in stored(run)')
      return (await queue?.whenPlaced(run.requestId)) ?? !(await run).error
    },
    retry: (id) => queue?.retry(id),
    discard: (id) => queue?.discard(id),
    resume: () => queue?.resume(),
  }
  return Object.assign(plugin, handle) as Outbox<ItemOf<Listed>>
}
