import { version } from 'react'
import { useSyncExternalStore } from 'use-sync-external-store/shim'
import { tick } from '../base/clock'
import { Reading } from '../store/reading'
import { useInstance } from './use-instance'

/** The listeners that are waiting for the end of the tick, each with when its component first rendered. */
const waiting = /*#__PURE__*/ new Map<() => void, number>()

// Parents first, so that a row whose item is gone is removed before it can render without it.
function tellWaiting(): void {
  const listeners = [...waiting].sort(([, one], [, other]) => one - other)
  try {
    for (const [listener] of listeners) if (waiting.delete(listener)) listener()
  } finally {
    if (waiting.size) void Promise.resolve().then(tellWaiting)
  }
}

/**
 * React 17 batches only inside its own handlers, so there the changes of one tick are gathered here.
 * Typing is not held back, as that would move the caret of a controlled input.
 */
function tell(listener: () => void, bornAt: number): void {
  if (!version.startsWith('17.') || /^(input|change)$/.test((globalThis as { event?: Event }).event?.type ?? ''))
    return listener()
  if (!waiting.size) void Promise.resolve().then(tellWaiting)
  waiting.set(listener, bornAt)
}

/** Renders again once a reading is outdated. It is watched from an effect, so a render that React drops leaves nothing. */
export function useReading<Result>(reading: Reading<Result>): Result {
  const component = useInstance(() => ({ bornAt: tick(), changes: 0 }))
  let isCounted = false
  // The same from one render to the next unless a store has changed, or React could never skip a needless one.
  const countChanges = (): number => {
    if (!isCounted && (isCounted = reading.isOutdated())) component.changes++
    return component.changes
  }
  const subscribe = (listener: () => void): (() => void) => {
    reading.watch(() => tell(listener, component.bornAt))
    return () => {
      reading.watch()
      waiting.delete(listener)
    }
  }
  useSyncExternalStore(subscribe, countChanges, countChanges)
  return reading.result
}

/** Calls `render`, and renders again when something that it read from a store changes. */
export function useReads<Result>(render: () => Result): Result {
  return useReading(new Reading(() => render(), false))
}
