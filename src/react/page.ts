import { addTo, removeFrom } from '../base/groups'

export type PageEvent = 'focus' | 'online' | 'visibilitychange'

export interface PageListener {
  onPageEvent(type: PageEvent): void
}

const listening = /*#__PURE__*/ new Map<string, Set<PageListener>>()

function dispatch({ type }: Event): void {
  for (const listener of [...(listening.get(type) ?? [])]) listener.onPageEvent(type as PageEvent)
}

/** The page has one listener for each kind of event, and only while a hook needs it. */
export function listen(type: PageEvent, listener: PageListener, isWanted: boolean): void {
  const wasListening = listening.has(type)
  ;(isWanted ? addTo : removeFrom)(listening, type, listener)
  if (wasListening === listening.has(type)) return
  const page: Partial<EventTarget> | undefined = type === 'visibilitychange' ? globalThis.document : globalThis
  if (isWanted) page?.addEventListener?.(type, dispatch)
  else page?.removeEventListener?.(type, dispatch)
}

export function isHidden(): boolean {
  return globalThis.document?.visibilityState === 'hidden'
}
