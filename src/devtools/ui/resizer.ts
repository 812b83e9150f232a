import { h, type Markup } from './dom'

const MIN_HEIGHT = 160
const KEY_STEP = 40
/** Up to this width, styles.ts puts the details under the list, which needs more height. */
const NARROW = 720

/** The height that the panel has in this window, if it is to be `wanted` pixels high. */
export function fitHeight(wanted = innerHeight * (innerWidth > NARROW ? 0.55 : 0.75)): number {
  return Math.round(Math.min(Math.max(wanted, MIN_HEIGHT), innerHeight))
}

/** The panel's top edge, which is dragged or moved with the arrow keys. */
export function resizer(height: number, resize: (height: number) => void): Markup {
  return h('div.resizer', {
    role: 'separator',
    tabindex: 0,
    'aria-label': 'Resize',
    'aria-valuenow': height,
    'aria-valuemin': fitHeight(0),
    'aria-valuemax': innerHeight,
    onpointerdown(event: PointerEvent) {
      event.preventDefault()
      ;(event.target as Element).setPointerCapture(event.pointerId)
    },
    onpointermove({ target, pointerId, clientY }: PointerEvent) {
      if ((target as Element).hasPointerCapture?.(pointerId)) resize(innerHeight - clientY)
    },
    onkeydown(event: KeyboardEvent) {
      const to = { ArrowUp: height + KEY_STEP, ArrowDown: height - KEY_STEP, Home: 0, End: innerHeight }[event.key]
      if (to === undefined) return
      event.preventDefault()
      resize(to)
    },
  })
}
