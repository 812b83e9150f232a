import { inBackground, type Timer } from '../base/timer'
import type { Cache, Entry, Job, Selector, Extension } from '../cache/model'
import { DEFAULT_GC_TIME } from '../cache/options'
import { batch } from '../cache/notify'
import { type StoredEntry, type StoreOptions, toStored } from '../cache/stored'
import { included, restore } from '../extend'
import { type Search, searchFor } from '../cache/target'
import { type PersistStorage, Slot } from './slot'
import { isNewerFormat, readState, type Version, writeState } from './stored-state'

export interface MirrorOptions extends StoreOptions {
  storage: PersistStorage
  key: string
  version?: Version
  maxAge: number
}

const WRITE_DELAY = 200

/** Keeps one storage key in step with a cache. */
export class Mirror implements Extension {
  private readonly slot: Slot
  private readonly epoch: object
  /** Each stored entry as JSON, so that a write serialises only what has changed. */
  private readonly rows = new Map<Entry, string>()
  private readonly dirty: Set<Entry>
  private timer: Timer | undefined
  /** A write is waiting for the storage to be free. */
  private mustWrite = false
  /** What the storage holds, as far as we know. Unset when we do not. */
  private written: string | null | undefined = null
  /** A logout has not been written yet. */
  private mustWipe = false
  private isReadOnly = false
  /** What happened before an async storage had answered, and so must be applied to what it holds. */
  private wasInvalidated = false
  private readonly forgotten: Search[] = []
  private isStopped = false
  /** Those who wait for `save`. */
  private readonly savers: (() => void)[] = []

  constructor(
    private readonly cache: Cache,
    private readonly options: MirrorOptions,
  ) {
    this.slot = new Slot(options.storage, options.key, () => this.rest())
    this.epoch = cache.epoch
    this.dirty = new Set(cache.entries.values())
  }

  start(): void {
    this.cache.extensions.add(this)
    this.read()
    if (this.dirty.size) this.plan()
  }

  /**
   * Another tab may have stored entries that this one lacks and that must be changed too, so it reads first. After a
   * logout those may be another user's, and are only written over.
   */
  save(): Promise<void> | undefined {
    const { slot } = this
    if (this.cache.epoch !== this.epoch) this.written = undefined
    else if (!slot.isBusy) this.read()
    this.flush()
    if (slot.isBusy) return new Promise((resolve) => this.savers.push(resolve))
  }

  private read(): void {
    this.slot.read((text) => this.cache.epoch === this.epoch && text !== this.written && this.open(text))
  }

  private rest(): void {
    if (this.mustWrite) this.flush()
    if (!this.slot.isBusy) for (const resolve of this.savers.splice(0)) resolve()
  }

  stop(): void {
    this.cache.extensions.delete(this)
    this.isStopped = true
    this.flushPlanned()
  }

  flushPlanned(): void {
    if (this.timer !== undefined) this.flush()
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

  /** An update's patches have missed whatever is restored later. */
  started({ isUpdate, call }: Job): void {
    this.wasInvalidated ||= isUpdate && 'optimistic' in call.options
  }

  forgot(selectors: Selector[]): void {
    if (this.written === null && this.slot.isBusy) this.forgotten.push(...selectors.map(searchFor))
  }

  /** A hook may have given it a longer `gcTime` or an endpoint, without any change to its data. */
  released(entry: Entry): void {
    if (entry.patterns || entry.gcTime !== (this.cache.config.gcTime ?? DEFAULT_GC_TIME)) this.changed(entry)
  }

  /** A logout wipes even a newer format, since that holds the user's data too. */
  reset(): void {
    this.rows.clear()
    this.dirty.clear()
    this.isReadOnly = false
    this.written = undefined
    this.mustWipe = true
    this.flush()
  }

  // A clock that was set back gives a negative age.
  private isYoung({ at }: StoredEntry): boolean {
    return Math.abs(Date.now() - at) <= this.options.maxAge
  }

  private yieldToNewer(text: string): void {
    this.isReadOnly = isNewerFormat(text)
    if (this.isReadOnly) throw new Error('it is in a newer format, and is left as it is.')
  }

  private open(text: string): void {
    this.written = text
    this.yieldToNewer(text)
    const entries = readState(text, this.options.version)
    const young = entries.filter((stored) => this.isYoung(stored))
    if (entries.length && !young.length) throw new Error('it is older than maxAge.')
    // Stopped before the storage had answered: what it holds is neither restored nor overwritten.
    if (this.isStopped) this.isReadOnly = true
    else batch(() => young.forEach((stored) => this.restore(stored)))
  }

  private restore(stored: StoredEntry): void {
    const { key, data, endpoints: patterns } = stored
    const { arg, names } = this.cache.entries.get(key) ?? {}
    try {
      if (this.forgotten.some(({ picks }) => picks({ key, data, patterns, arg, names }, this.cache))) return this.plan()
      restore(this.cache, stored, this.wasInvalidated)
    } catch (error) {
      this.slot.warn(error)
    }
  }

  private plan(): void {
    this.timer ??= inBackground(() => this.flush(), WRITE_DELAY)
  }

  private serialize(entry: Entry): string | undefined {
    try {
      const stored = toStored(entry, this.options)
      if (stored && this.isYoung(stored)) return JSON.stringify({ ...stored, includes: included.get(entry) })
    } catch (error) {
      this.slot.warn(error)
    }
  }

  private flush(): void {
    const { slot, rows } = this
    clearTimeout(this.timer)
    this.timer = undefined
    this.mustWrite = slot.isBusy
    if (slot.isBusy) return
    for (const entry of this.isReadOnly ? [] : this.dirty) {
      const row = this.serialize(entry)
      if (row) rows.set(entry, row)
      else rows.delete(entry)
    }
    this.dirty.clear()
    const text = writeState([...rows.values()], this.options.version)
    if (this.isReadOnly || text === this.written) return
    // A tab with a later release of the app may have written since this one began.
    if (!this.mustWipe) slot.peek((current) => this.yieldToNewer(current))
    if (this.isReadOnly) return
    this.mustWipe = false
    this.written = text
    slot.write(text, () => (this.written = undefined))
  }
}
