// For development only.

import { isBrowser } from '../base/runtime'
import { onAbort } from '../base/signal'

/** One less than a browser's limit, so that the warning comes while the app still works. */
const TOO_MANY = 5

const openTo = /*#__PURE__*/ new Map<string | undefined, number>()
const warned = /*#__PURE__*/ new WeakSet<object>()

/** Counts a live stream's connection until `signal` fires. A client is warned once. */
export function countConnection({ url }: Response, label: string, config: object, signal: AbortSignal): void {
  const origin = /\/\/[^/]*/.exec(url)?.[0]
  const add = (count: number): unknown => openTo.set(origin, (openTo.get(origin) ?? 0) + count)
  add(1)
  onAbort(signal, () => add(-1))
  if (openTo.get(origin)! < TOO_MANY || !isBrowser() || warned.has(config)) return
  warned.add(config)
  console.warn(
    `fetchwell: ${label} makes ${openTo.get(origin)} live streams to one origin. Over HTTP/1.1 a browser has six ` +
      'connections to it for all tabs, and other requests wait. Merge the streams, use HTTP/2, or set pauseWhenHidden.',
  )
}
