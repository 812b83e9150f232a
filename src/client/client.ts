import { perObject } from '../base/weak'
import { safely, UsageError } from '../base/errors'
import { subscribe } from './actions'
import { createCache, defaultCache, entryFor, requireOwnClient } from '../cache/cache'
import { inputOf, resolve, splitItem } from '../calls/call'
import type { Client } from './client-types'
import { configureCache, requestThrough } from './config'
import { fetchThrough } from '../reads/fetch'
import { abortEntry, invalidate } from '../cache/load'
import { setData } from '../cache/write'
import type { Cache, Call, Selector } from '../cache/model'
import type { ClientConfig } from '../cache/options'
import { caches } from './owner'
import { patchNow } from '../cache/patch'
import { indexOf } from '../cache/path-index'
import { remove, reset } from './reset'
import { stateOf } from '../reads/state'
import { infoOf } from '../cache/info'
import { emit } from '../cache/notify'
import { match, selectorsOf, type Target } from '../cache/target'
import { runUpdate } from '../updates/update'
import type { AnyUpdateOptions } from '../updates/update-types'

function callFor(cache: Cache, item: unknown): Call | undefined {
  const { source, options } = splitItem(item)
  return resolve(cache, source, options)
}

/** Only a call with no argument means every entry, so that an id that is still `undefined` cannot. */
function selectorsIn(cache: Cache, args: [Target?, ...unknown[]]): Selector[] {
  return args.length ? selectorsOf(cache, args[0]) : [{ all: true }]
}

/** What the callbacks of `client.run` get as input: the task's argument, or the request options. */
function runInput(source: unknown, options: AnyUpdateOptions): unknown {
  return typeof source === 'string' ? inputOf(options) : (source as { arg?: unknown } | undefined)?.arg
}

function buildClient(cache: Cache): Client {
  // Indexed from the start, so that the first invalidation costs no more than any other.
  indexOf(cache)
  const client: Client = {
    fetch: ((source: unknown, options?: object) => fetchThrough(cache, source, options)) as Client['fetch'],
    run: ((source: unknown, options: AnyUpdateOptions = {}) =>
      runUpdate(cache, {
        client,
        source,
        options,
        input: runInput(source, options),
        appliesInput: false,
      })) as Client['run'],
    request: (url, options) => requestThrough(cache, url, options),
    getData: ((item: unknown) => {
      const call = callFor(cache, item)
      return call && cache.entries.get(call.key)?.data
    }) as Client['getData'],
    setData(item: unknown, update: unknown) {
      requireOwnClient(cache, 'setData')
      const call = callFor(cache, item)
      if (call) setData(entryFor(cache, call), update)
    },
    patch: ((target: Target, updater: () => unknown, options?: object) =>
      patchNow(cache, target, updater, options)) as Client['patch'],
    invalidate(...args) {
      const selectors = selectorsIn(cache, args)
      const entries = match(cache, selectors)
      emit(cache, 'invalidated', selectors, args[1]?.local)
      return new Promise((resolve) => {
        let waiting = entries.size + 1
        const landed = (): void => void (--waiting || resolve())
        for (const entry of entries) invalidate(entry, 'invalidate', landed)
        landed()
      })
    },
    abort(...args) {
      for (const entry of match(cache, selectorsIn(cache, args))) abortEntry(entry, args[1])
    },
    entries: (...args) =>
      Array.from(match(cache, selectorsIn(cache, args)), (entry) => ({ ...infoOf(entry), ...stateOf(entry) })),
    remove: (target) => remove(cache, selectorsOf(cache, target)),
    reset: (options) => reset(cache, options),
    configure: (config) => configureCache(cache, config),
    subscribe: (listener) => subscribe(cache, listener),
    use(plugin) {
      if (process.env.NODE_ENV !== 'production' && typeof plugin !== 'function')
        throw new UsageError('use needs a plugin, such as logger().')
      let undo = safely(() => plugin(client))
      if (process.env.NODE_ENV !== 'production' && typeof undo === 'function' && undo.length)
        throw new UsageError('Call the plugin to make it: use(logger()).')
      return () => {
        if (typeof undo === 'function') safely(undo)
        undo = undefined
      }
    },
  }
  caches.set(client, cache)
  return client
}

/** The client that a cache belongs to. */
export const clientOf = /*#__PURE__*/ perObject(buildClient)

/**
 * Makes a client with its own cache. On a server, make one per request.
 * @example
 * const client = createClient({
 *   baseURL: 'https://api.example.com',
 *   headers: () => ({ authorization: `Bearer ${localStorage.getItem('token')}` }),
 * })
 */
export function createClient(config: ClientConfig = {}): Client {
  const cache = createCache()
  configureCache(cache, config)
  return clientOf(cache)
}

/**
 * The client of hooks that have no provider. On a server it caches nothing.
 * @example
 * await defaultClient.invalidate('/todos')
 */
export const defaultClient: Client = /*#__PURE__*/ clientOf(defaultCache)
