// Whether the page is awake. One that is frozen, or on its way into the back/forward cache, still runs some handlers
// but may never finish what they begin. So it must begin nothing that another tab could wait for.

/** Adds a listener where there is a page. Returns the way to remove it. */
export function on(target: Partial<EventTarget> | undefined, type: string, listener: (event: Event) => void) {
  target?.addEventListener?.(type, listener)
  return (): void => target?.removeEventListener?.(type, listener)
}

export interface Page {
  readonly isAwake: boolean
  stop(): void
}

/** Follows the page until `stop`. `onChange` is called in the browser's own event, the last code that is sure to run. */
export function watchPage(onChange: (isAwake: boolean) => void): Page {
  const { document } = globalThis
  const turn = (isAwake: boolean): void => {
    if (page.isAwake !== isAwake) onChange((page.isAwake = isAwake))
  }
  const stops = [
    on(globalThis, 'pagehide', () => turn(false)),
    on(globalThis, 'pageshow', () => turn(true)),
    on(document, 'freeze', () => turn(false)),
    on(document, 'resume', () => turn(true)),
    // A page that shows is awake, even if its browser has sent no `pageshow`.
    on(document, 'visibilitychange', () => document.visibilityState === 'hidden' || turn(true)),
  ]
  const page = { isAwake: true, stop: () => stops.forEach((stop) => stop()) }
  return page
}
