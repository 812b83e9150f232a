import { version } from 'react'
import { useSyncExternalStore } from 'use-sync-external-store/shim'
import { tick } from '../base/clock'
import { isServer } from '../base/runtime'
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

/** What lasts from one render of a component to the next. */
interface Reader<Result> {
  bornAt: number
  changes: number
  isHydrating: boolean
  last: Reading<Result> | undefined
}

const createReader = <Result>(): Reader<Result> => ({ bornAt: tick(), changes: 0, isHydrating: false, last: undefined })

/** Renders again once a reading is outdated. It is watched from an effect, so a render that React drops leaves nothing. */
export function useReading<Result>(read: (isHydrating: boolean, last?: Reading<Result>) => Reading<Result>): Result {
  const reader = useInstance(createReader<Result>)
  let reading: Reading<Result> | undefined = undefined
  let isCounted = false
  // The same from one render to the next unless a store has changed, or React could never skip a needless one.
  const countChanges = (): number => {
    if (reading && !isCounted && (isCounted = reading.isOutdated())) reader.changes++
    return reader.changes
  }
  const countOnServer = (): number => {
    reader.isHydrating = !isServer()
    return reader.changes
  }
  const subscribe = (listener: () => void): (() => void) => {
    reader.isHydrating = false
    reading!.watch(() => tell(listener, reader.bornAt))
    return () => {
      reading!.watch()
      waiting.delete(listener)
    }
  }
  // Before the reading, since only this call tells whether the component is hydrating.
  useSyncExternalStore(subscribe, countChanges, countOnServer)
  reading = read(reader.isHydrating, reader.last)
  if (reading.isPure) reader.last = reading
  return reading.result
}

/** Calls `render`, and renders again when something that it read from a store changes. */
export function useReads<Result>(render: () => Result): Result {
  return useReading((isHydrating) => new Reading(() => render(), false, isHydrating))
}
