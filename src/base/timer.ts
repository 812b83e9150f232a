import { isBrowserBuild } from './runtime'

export type Timer = ReturnType<typeof setTimeout>

/** `setTimeout`, but a delay past 2^31 ms waits for as long as it can instead of firing at once. */
export function later(callback: () => void, ms: number): Timer {
  return setTimeout(callback, Math.max(0, Math.min(ms, 2 ** 31 - 1)))
}

/** A timer for housekeeping, which does not keep a Node process alive. */
export function inBackground(callback: () => void, ms: number): Timer {
  const timer = later(callback, ms)
  if (!isBrowserBuild) (timer as { unref?(): void }).unref?.()
  return timer
}

/** The deadlines that were last set, while others may still join them. */
let latest: { at: number; callbacks: Set<() => void>; timer: Timer } | undefined

/**
 * A timer that is expected to be cancelled, with the function that it returns. A list that mounts sets thousands, and
 * a browser's timers are costly, so those that are set in one go for one moment share one.
 */
export function deadline(callback: () => void, ms: number): () => void {
  const at = Date.now() + ms
  // Only until the next microtask, since an app's tests may stop the clock and swap the timers.
  if (!latest) void Promise.resolve().then(() => (latest = undefined))
  if (latest?.at !== at || !latest.callbacks.size) {
    const callbacks = new Set<() => void>()
    latest = { at, callbacks, timer: later(() => callbacks.forEach((due) => (callbacks.delete(due), due())), ms) }
  }
  const { callbacks, timer } = latest
  callbacks.add(callback)
  return () => callbacks.delete(callback) && !callbacks.size && clearTimeout(timer)
}
