import { inBackground, type Timer } from '../base/timer'
import { entryFor, keepsNothing } from '../core/cache'
import type { Plugin } from '../core/client-types'
import { park } from '../core/collect'
import type { Cache, Entry, Tap } from '../core/model'
import { batch, notify } from '../core/notify'
import { cacheOf } from '../core/owner'
import { isServer } from '../core/runtime'
import { FORMAT, isStoredEntry, restore, type StoredEntry, type StoreOptions, toStored } from '../core/stored'
import { messageOf, UsageError } from '../http/errors'

/** `localStorage`, or any storage of that shape. Its methods may be async. */
export interface PersistStorage {
  getItem(key: string): string | null | undefined | PromiseLike<string | null | undefined>
  setItem(key: string, value: string): unknown
  removeItem(key: string): unknown
}

export interface PersistOptions extends StoreOptions {
  /** On a server it may be `undefined`, and then nothing is stored. */
  storage: PersistStorage | undefined
  /**
   * The storage key.
   * @default 'fetchwell'
   */
  key?: string
  /** The version of your data. State that was stored under another is not restored. */
  version?: string | number
  /**
   * Data older than this many ms is not restored.
   * @default 86_400_000, a day
   */
  maxAge?: number
}

const WRITE_DELAY = 200

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | undefined)?.then === 'function'
}

/** Keeps one storage key in step with a cache. */
class Mirror implements Tap {
  /** Each stored entry as JSON, so that a write serialises only what has changed. */
  private readonly rows = new Map<Entry, string>()
  private readonly dirty: Set<Entry>
  private timer: Timer | undefined
  /** An async operation is under way. They go one at a time, so that a slow write cannot land after a logout. */
  private isBusy = false
  private mustWrite = false
  /** What the storage holds, as far as we know. */
  private written: string | null = null
  private isReadOnly = false
  private wasInvalidated = false
  private hasWarned = false
  private isStopped = false
  private readonly key: string
  private readonly maxAge: number

  constructor(
    private readonly cache: Cache,
    private readonly storage: PersistStorage,
    private readonly options: PersistOptions,
  ) {
    this.key = options.key ?? 'fetchwell'
    this.maxAge = options.maxAge ?? 86_400_000
    this.dirty = new Set(cache.entries.values())
  }

  start(): void {
    const { cache } = this
    const { epoch } = cache
    cache.taps.add(this)
    this.operate(
      () => this.storage.getItem(this.key),
      (text) => {
        if (text && cache.epoch === epoch) this.open(text as string)
      },
    )
    if (this.dirty.size) this.plan()
  }

  stop(): void {
    this.cache.taps.delete(this)
    this.isStopped = true
    this.flushPlanned()
  }

  flushPlanned(): void {
    if (this.timer !== undefined) this.flush()
  }

  private warn(problem: unknown): void {
    if (!this.hasWarned) console.warn(`fetchwell: persist could not use "${this.key}": ${messageOf(problem)}`)
    this.hasWarned = true
  }

  /** Stays synchronous for a synchronous storage, so that data is there for the first render and written before unload. */
  private operate(operation: () => unknown, then: (result: unknown) => void): void {
    try {
      const result = operation()
      if (!isThenable(result)) return then(result)
      this.isBusy = true
      void Promise.resolve(result)
        .then(then)
        .catch((error: unknown) => this.warn(error))
        .then(() => {
          this.isBusy = false
          if (this.mustWrite) this.flush()
        })
    } catch (error) {
      this.warn(error)
    }
  }

  private isYoung({ at }: StoredEntry): boolean {
    return Date.now() - at <= this.maxAge
  }

  private open(text: string): void {
    const { cache } = this
    this.written = text
    const state = JSON.parse(text) as { format?: unknown; version?: unknown; entries?: unknown } | null
    this.isReadOnly = typeof state?.format === 'number' && state.format > FORMAT
    if (this.isReadOnly) throw new Error('it is in a newer format, and is left as it is.')
    const entries = state?.entries
    if (state?.format !== FORMAT || !Array.isArray(entries) || !entries.every(isStoredEntry))
      throw new Error('it is not our state.')
    if (state.version !== this.options.version) throw new Error('it was stored under another version.')
    const young = entries.filter((stored) => this.isYoung(stored))
    if (entries.length && !young.length) throw new Error('it is older than maxAge.')

    // Stopped before the storage had answered: what it holds is neither restored nor overwritten.
    if (this.isStopped) return void (this.isReadOnly = true)
    batch(() => {
      for (const stored of young) {
        const entry = entryFor(cache, { key: stored.key, volatile: false })
        try {
          if (entry.hasData) continue
          // As old as can be, so that it overwrites no entity.
          restore(entry, stored, 0, stored.at)
          entry.stale ||= !!stored.stale || this.wasInvalidated
          notify(entry)
        } catch (error) {
          this.warn(error)
        } finally {
          park(entry)
        }
      }
    })
  }

  changed(entry: Entry): void {
    this.dirty.add(entry)
    this.plan()
  }

  removed(entry: Entry): void {
    this.dirty.delete(entry)
    if (this.rows.delete(entry)) this.plan()
  }

  invalidated(): void {
    this.wasInvalidated = true
  }

  /** A logout wipes even a newer format, since that holds the user's data too. */
  reset(): void {
    this.rows.clear()
    this.dirty.clear()
    this.isReadOnly = false
    this.written = ''
    this.flush()
  }

  private plan(): void {
    this.timer ??= inBackground(() => this.flush(), WRITE_DELAY)
  }

  private flush(): void {
    clearTimeout(this.timer)
    this.timer = undefined
    this.mustWrite = this.isBusy
    if (this.isBusy) return
    for (const entry of this.dirty) {
      try {
        const stored = this.isReadOnly ? undefined : toStored(entry, this.options)
        if (stored && this.isYoung(stored)) this.rows.set(entry, JSON.stringify(stored))
        else this.rows.delete(entry)
      } catch (error) {
        this.rows.delete(entry)
        this.warn(error)
      }
    }
    this.dirty.clear()
    const head = JSON.stringify({ format: FORMAT, version: this.options.version }).slice(0, -1)
    const text = this.rows.size ? `${head},"entries":[${[...this.rows.values()].join()}]}` : null
    if (this.isReadOnly || text === this.written) return
    const { storage, key, cache } = this
    const { epoch } = cache
    this.operate(
      () => (text ? storage.setItem(key, text) : storage.removeItem(key)),
      () => {
        if (cache.epoch === epoch) this.written = text
      },
    )
  }
}

/**
 * Stores the cache's confirmed data, and restores it at the next start.
 * @example client.use(persist({ storage: localStorage, version: 1 }))
 */
export function persist(options: PersistOptions): Plugin {
  const storage = options?.storage
  const isUsable = (['getItem', 'setItem', 'removeItem'] as const).every(
    (name) => typeof storage?.[name] === 'function',
  )
  if (!isUsable && (storage || !isServer()))
    throw new UsageError('persist needs a storage with getItem, setItem and removeItem.')

  return (client) => {
    const cache = cacheOf(client)
    if (!storage || keepsNothing(cache)) return
    const mirror = new Mirror(cache, storage, options)
    const onHide = ({ type }: Event): void => {
      if (type === 'pagehide' || document.visibilityState === 'hidden') mirror.flushPlanned()
    }
    mirror.start()
    globalThis.addEventListener?.('pagehide', onHide)
    globalThis.document?.addEventListener('visibilitychange', onHide)
    return () => {
      globalThis.removeEventListener?.('pagehide', onHide)
      globalThis.document?.removeEventListener('visibilitychange', onHide)
      mirror.stop()
    }
  }
}
