// Each answer comes in a task of its own, so React would render and commit once for each. While many requests are out,
// their answers are handed over together.

import { later, type Timer } from '../base/timer'

const MANY_REQUESTS = 20
const INTERVAL = 8

const waiting = /*#__PURE__*/ new Set<() => void>()
/** Runs from the last answer that was told at once. */
let timer: Timer | undefined

function flush(): void {
  clearTimeout(timer)
  timer = undefined
  for (const listener of waiting) if (waiting.delete(listener)) listener()
}

/** Calls a hook's listener now, or within a few ms. `requests` counts those still out, and is 0 if this is no answer. */
export function tellReact(listener: () => void, requests: number): void {
  if (requests > MANY_REQUESTS && timer) return void waiting.add(listener)
  if (timer) flush()
  if (requests > MANY_REQUESTS) timer = later(flush, INTERVAL)
  listener()
}
