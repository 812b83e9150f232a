import { STYLES } from './styles'

/** The page would take these for its own shortcuts, or for a click outside the dialog that is being looked into. */
const PRIVATE_EVENTS = ['keydown', 'keyup', 'keypress', 'click', 'mousedown', 'pointerdown', 'focusin']

/** Puts a shadow root at the end of the page, where no ancestor's transform or form reaches it. */
export function createHost(): { host: HTMLElement; shadow: ShadowRoot; container: HTMLElement } {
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
  return { host, shadow, container }
}
