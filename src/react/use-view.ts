import { useSyncExternalStore } from 'use-sync-external-store/shim'
import { useCommitEffect } from './context'
import type { Snapshot } from './tracking'

/** One render of a hook. */
export interface Readable {
  commit(): void
  getSnapshot(): Snapshot
  refresh(asServer: boolean): Snapshot
}

/** Commits a render's view, and reads its snapshot. */
export function useView(view: Readable, subscribe: (listener: () => void) => () => void): Snapshot {
  useCommitEffect(view.commit, [view])
  return useSyncExternalStore(subscribe, view.getSnapshot, () => view.refresh(true))
}
