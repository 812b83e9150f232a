import { later } from '../base/timer'

const FRAME_TIME = 16
/** A hidden tab has no frames, so a timer stands by. */
const LONGEST_WAIT = 100

/** Calls back before the next paint. Returns the way to call that off, which the callback must use too. */
export function nextFrame(callback: () => void): () => void {
  const frame = globalThis.requestAnimationFrame?.(callback)
  const timer = later(callback, frame === undefined ? FRAME_TIME : LONGEST_WAIT)
  return () => {
    clearTimeout(timer)
    globalThis.cancelAnimationFrame?.(frame)
  }
}
