import * as React from 'react'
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

/** The object behind a hook. It can ask React for a render, and tell when that one has come. */
export interface Owner {
  setTurn: ((turn: Turn) => void) | undefined
  /** The turn that it has asked for, until that is rendered. */
  awaited: Turn | undefined
}

export interface Turn<Own = Owner> {
  owner: Own
}

/** One owner for a component's whole life. */
export function useOwner<Own extends Owner>(create: () => Turn<Own>): Own {
  const [turn, setTurn] = React.useState(create)
  const { owner } = turn
  owner.setTurn = setTurn as Owner['setTurn']
  if (owner.awaited === turn) owner.awaited = undefined
  return owner
}

export function askForRender(owner: Owner, isTransition: boolean): void {
  const ask = (): void => owner.setTurn!((owner.awaited = { owner }))
  // A router navigates in a transition, and any other update would overtake that. React 17 has none.
  const startTransition = isTransition && (Reflect.get(React, 'startTransition') as typeof React.startTransition)
  if (startTransition) startTransition(ask)
  else ask()
}
