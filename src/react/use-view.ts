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
  /** How many more transitions must follow this one. */
  left?: number
}

/** One owner for a component's whole life. */
export function useOwner<Own extends Owner>(create: () => Turn<Own>): Own {
  const [turn, setTurn] = React.useState(create)
  const { owner } = turn
  owner.setTurn = setTurn as Owner['setTurn']
  if (owner.awaited === turn && !turn.left) owner.awaited = undefined
  if (owner.awaited === turn) void Promise.resolve().then(() => owner.awaited === turn && ask(owner, turn.left! - 1))
  return owner
}

/**
 * React 19 renders transitions one at a time, in the order of ten lanes that it hands out in rotation. So a later one
 * can overtake an earlier, but not ten in a row.
 */
const TRANSITION_LANES = 10

function ask(owner: Owner, left?: number): void {
  const update = (): void => owner.setTurn!((owner.awaited = { owner, left }))
  // React 17 has no transitions.
  const startTransition = Reflect.get(React, 'startTransition') as typeof React.startTransition | undefined
  if (left === undefined || !startTransition) update()
  else startTransition(update)
}

/** `afterTransitions` also waits for those that have begun, as a router's navigation has. */
export function askForRender(owner: Owner, afterTransitions: boolean): void {
  ask(owner, afterTransitions ? (parseInt(React.version) > 18 ? TRANSITION_LANES - 1 : 0) : undefined)
}
