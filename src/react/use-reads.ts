import { version } from 'react'
import { useSyncExternalStore } from 'use-sync-external-store/shim'
import { type Read, record, refreshReads, watch } from '../store/node'

/**
 * React 17 batches only inside its own handlers, so there the changes of one tick are gathered here.
 * Typing is not held back, as that would move the caret of a controlled input.
 */
export function oncePerTick(listener: () => void): () => void {
  if (!version.startsWith('17.')) return listener
  let isPlanned = false
  return () => {
    if (/^(input|change)$/.test((globalThis as { event?: Event }).event?.type ?? '')) return listener()
    if (isPlanned) return
    isPlanned = true
    void Promise.resolve().then(() => {
      isPlanned = false
      listener()
    })
  }
}

/** Calls `render`, and renders again when something that it read from a store changes. */
export function useReads<Result>(render: () => Result): Result {
  const reads: Read[] = []
  const result = record(reads, render)
  // Each render has its own reads and subscribes in an effect, so one that React throws away leaves nothing behind.
  let token = {}
  const getSnapshot = (): object => (refreshReads(reads) ? (token = {}) : token)
  useSyncExternalStore(
    (listener) => {
      return watch(reads, oncePerTick(listener))
    },
    getSnapshot,
    getSnapshot,
  )
  return result
}
