import { messageOf } from '../base/errors'

/** `localStorage`, or any storage of that shape. Its methods may be async. */
export interface PersistStorage {
  /** Gives the text under a key, or nothing. */
  getItem(key: string): string | null | undefined | PromiseLike<string | null | undefined>
  /** Stores text under a key. */
  setItem(key: string, value: string): unknown
  /** Deletes a key. */
  removeItem(key: string): unknown
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | undefined)?.then === 'function'
}

/**
 * One key of a storage. It never throws. It stays synchronous if the storage is, so that data is there for the first
 * render and written before unload.
 */
export class Slot {
  /** An async operation is under way. They go one at a time, so that a slow write cannot land after a logout. */
  isBusy = false
  private isAsync = false
  private hasWarned = false

  constructor(
    private readonly storage: PersistStorage,
    private readonly key: string,
    private readonly onIdle: () => void,
  ) {}

  read(then: (text: string) => void): void {
    this.operate(
      () => this.storage.getItem(this.key),
      (text) => text && then(text as string),
    )
  }

  /** Reads only if that takes no waiting. */
  peek(then: (text: string) => void): void {
    if (!this.isAsync) this.read(then)
  }

  /** `null` empties it. So does a failure, since what it holds would be restored as if nothing had changed. */
  write(text: string | null, onFailure: () => void): void {
    const { storage, key } = this
    this.operate(
      () => (text ? storage.setItem(key, text) : storage.removeItem(key)),
      undefined,
      () => {
        onFailure()
        if (text) this.write(null, onFailure)
      },
    )
  }

  warn(problem: unknown): void {
    if (!this.hasWarned) console.warn(`fetchwell: persist could not use "${this.key}": ${messageOf(problem)}`)
    this.hasWarned = true
  }

  private operate(operation: () => unknown, then?: (result: unknown) => void, onFailure?: () => void): void {
    const fail = (error: unknown): void => {
      this.warn(error)
      onFailure?.()
    }
    const finish = (step: () => void): void => {
      this.isBusy = false
      try {
        step()
      } catch (error) {
        fail(error)
      }
      if (!this.isBusy) this.onIdle()
    }
    try {
      const result = operation()
      if (!isThenable(result)) return then?.(result)
      this.isBusy = this.isAsync = true
      Promise.resolve(result).then(
        (value) => finish(() => then?.(value)),
        (error: unknown) => finish(() => fail(error)),
      )
    } catch (error) {
      fail(error)
    }
  }
}
