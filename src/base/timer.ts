export type Timer = ReturnType<typeof setTimeout>

/** `setTimeout`, but a delay past 2^31 ms waits for as long as it can instead of firing at once. */
export function later(callback: () => void, ms: number): Timer {
  return setTimeout(callback, Math.max(0, Math.min(ms, 2 ** 31 - 1)))
}

/** A timer for housekeeping, which does not keep a Node process alive. */
export function inBackground(callback: () => void, ms: number): Timer {
  const timer = later(callback, ms)
  ;(timer as { unref?(): void }).unref?.()
  return timer
}
