// Whether the app is in view and online: as the browser says, or as `setAppState` was told.

import { addTo, removeFrom } from './groups'

export type PageEvent = 'focus' | 'online' | 'visibilitychange'

export interface PageListener {
  onPageEvent(type: PageEvent): void
}

/** What `setAppState` takes. `undefined` hands a field back to the browser. */
export interface AppState {
  /**
   * Whether the app is in the foreground.
   * @default what it was, and at first what the browser says
   */
  focused?: boolean | undefined
  /**
   * Whether the device has a network.
   * @default what it was, and at first what the browser says
   */
  online?: boolean | undefined
}

const stated: AppState = {}
const listening = /*#__PURE__*/ new Map<string, Set<PageListener>>()

function dispatch(type: PageEvent): void {
  for (const listener of [...(listening.get(type) ?? [])]) listener.onPageEvent(type)
}

function onBrowserEvent({ type }: Event): void {
  if (stated[type === 'online' ? type : 'focused'] === undefined) dispatch(type as PageEvent)
}

/** The page has one listener for each kind of event, and only while a hook needs it. */
export function listen(type: PageEvent, listener: PageListener, isWanted: boolean): void {
  const wasListening = listening.has(type)
  if (!isWanted && !wasListening) return
  ;(isWanted ? addTo : removeFrom)(listening, type, listener)
  if (wasListening === listening.has(type)) return
  const page: Partial<EventTarget> | undefined = type === 'visibilitychange' ? globalThis.document : globalThis
  if (isWanted) page?.addEventListener?.(type, onBrowserEvent)
  else page?.removeEventListener?.(type, onBrowserEvent)
}

export function isHidden(): boolean {
  return !(stated.focused ?? globalThis.document?.visibilityState !== 'hidden')
}

export function isOnline(): boolean {
  return stated.online ?? globalThis.navigator?.onLine !== false
}

/**
 * Tells every client whether the app is in view and online, in place of the browser's events. A field that is left out
 * stays as it was.
 * @example
 * // In React Native:
 * AppState.addEventListener('change', (state) => setAppState({ focused: state === 'active' }))
 */
export function setAppState(state: AppState): void {
  const before = { ...stated }
  const [wasHidden, wasOnline] = [isHidden(), isOnline()]
  for (const name of ['focused', 'online'] as const) {
    // React Native's network state is `null` until it is known.
    if (name in state) stated[name] = state[name] ?? undefined
  }
  if (isHidden() !== wasHidden || (stated.focused && !before.focused)) dispatch('visibilitychange')
  if (isOnline() && (!wasOnline || (stated.online && !before.online))) dispatch('online')
}
