import { STYLES } from './styles'

/** The page would take these for its own shortcuts, or for a click outside the dialog that is being looked into. */
const PRIVATE_EVENTS = ['keydown', 'keyup', 'keypress', 'click', 'mousedown', 'pointerdown', 'focusin']

export interface Host {
  shadow: ShadowRoot
  container: HTMLElement
  /** Lets the page scroll this many pixels past its end, which the panel covers. Call it again as the page grows. */
  makeRoom(height: number): void
  remove(): void
}

/** Puts a shadow root at the end of the page, where no ancestor's transform or form reaches it. */
export function createHost(): Host {
  const host = document.createElement('fetchwell-devtools')
  const shadow = host.attachShadow({ mode: 'open' })
  if (shadow.adoptedStyleSheets) {
    // A Content-Security-Policy refuses a style element, but not a sheet that a script has made.
    const sheet = new CSSStyleSheet()
    sheet.replaceSync(STYLES)
    shadow.adoptedStyleSheets = [sheet]
  } else {
    shadow.appendChild(document.createElement('style')).textContent = STYLES
  }
  const container = shadow.appendChild(document.createElement('div'))
  container.className = 'root'
  container.lang = 'en'
  for (const type of PRIVATE_EVENTS) container.addEventListener(type, (event) => event.stopPropagation())
  document.body.append(host)

  // Out of the flow and outside the body, so that it moves nothing, whatever the page's layout, and is not measured.
  const spacer = document.createElement('div')
  const makeRoom = (height: number): void => {
    const { body, documentElement } = document
    if (!height) return spacer.remove()
    const end = Math.round(scrollY + body.getBoundingClientRect().top + body.scrollHeight)
    const styles = { position: 'absolute', top: `${end}px`, margin: '0', width: '1px', height: `${height}px` }
    for (const [name, value] of Object.entries(styles)) spacer.style.setProperty(name, value, 'important')
    if (!spacer.isConnected) documentElement.append(spacer)
  }
  return { shadow, container, makeRoom, remove: () => [host, spacer].forEach((element) => element.remove()) }
}
