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
export interface Controller {
  setTurn: ((turn: Turn) => void) | undefined
  /** The turn that it has asked for, until that is rendered. */
  awaited: Turn | undefined
}

export interface Turn<Own = Controller> {
  controller: Own
  /** How many more transitions must follow this one. */
  left?: number
}

/** One controller for a component's whole life. */
export function useController<Own extends Controller>(create: () => Turn<Own>): Own {
  const [turn, setTurn] = React.useState(create)
  const { controller } = turn
  controller.setTurn = setTurn as Controller['setTurn']
  if (controller.awaited === turn && !turn.left) controller.awaited = undefined
  if (controller.awaited === turn)
    void Promise.resolve().then(() => controller.awaited === turn && ask(controller, turn.left! - 1))
  return controller
}

/**
 * React 19 renders transitions one at a time, in the order of ten lanes that it hands out in rotation. So a later one
 * can overtake an earlier, but not ten in a row.
 */
const TRANSITION_LANES = 10

function ask(controller: Controller, left?: number): void {
  const update = (): void => controller.setTurn!((controller.awaited = { controller, left }))
  // React 17 has no transitions.
  const startTransition = Reflect.get(React, 'startTransition') as typeof React.startTransition | undefined
  if (left === undefined || !startTransition) update()
  else startTransition(update)
}

/** `afterTransitions` also waits for those that have begun, as a router's navigation has. */
export function askForRender(controller: Controller, afterTransitions: boolean): void {
  ask(controller, afterTransitions ? (parseInt(React.version) > 18 ? TRANSITION_LANES - 1 : 0) : undefined)
}
