// Draws descriptions of elements, keeping those that are already there so that focus and scrolling stay. The package
// cannot import react-dom, and a panel outside React neither suspends with the app nor adds to its renders.

export type Child = Markup | string | number | false | undefined | readonly Child[]

/** Attributes, and handlers under their `on…` names. Text only ever becomes a text node or an attribute. */
export interface Props {
  key?: string | number
  /** Set through the CSSOM, which a Content-Security-Policy allows. */
  style?: Record<string, string>
  /** Called once the element is in the page. */
  mounted?(element: HTMLElement): void
  [name: string]: unknown
}

export interface Markup {
  /** A tag, with any classes after dots. */
  selector: string
  props: Props
  children: Child[]
}

export function h(selector: string, props: Props = {}, ...children: Child[]): Markup {
  return { selector, props, children }
}

type Handler = (event: Event) => void

interface Drawn {
  node: HTMLElement | Text
  props: Props
  children: Map<string, Drawn>
}

/** Gives each child an identity: its key, or else its place, in which those that are left out still count. */
function identify(children: readonly Child[], prefix = '', found = new Map<string, Markup | string>()): typeof found {
  children.forEach((child, index) => {
    if (child === false || child === undefined || child === '') return
    if (typeof child !== 'object') found.set(`${prefix}${index}`, String(child))
    else if ('selector' in child) found.set(`${prefix}${child.selector} ${child.props.key ?? index}`, child)
    else identify(child, `${prefix}${index}.`, found)
  })
  return found
}

function create(child: Markup | string): Drawn {
  if (typeof child === 'string') return { node: document.createTextNode(''), props: {}, children: new Map() }
  const [tag, ...classes] = child.selector.split('.')
  const node = document.createElement(tag)
  if (classes.length) node.className = classes.join(' ')
  return { node, props: {}, children: new Map() }
}

export class Screen {
  private readonly root: Drawn
  private arrivals: (() => void)[] = []

  /** `afterEvent` follows every handler. */
  constructor(
    node: HTMLElement,
    private readonly afterEvent: () => void,
  ) {
    this.root = { node, props: {}, children: new Map() }
  }

  draw(...children: Child[]): void {
    this.drawChildren(this.root, children)
    for (const arrive of this.arrivals.splice(0)) arrive()
  }

  private drawChildren(parent: Drawn, children: Child[]): void {
    const wanted = identify(children)
    for (const [id, { node }] of parent.children) {
      if (wanted.has(id)) continue
      parent.children.delete(id)
      node.remove()
    }
    let next = parent.node.firstChild
    for (const [id, child] of wanted) {
      const drawn = parent.children.get(id) ?? create(child)
      const { node } = drawn
      if (typeof child !== 'string') {
        this.drawChildren(drawn, child.children)
        this.setProps(drawn, child.props)
        if (!parent.children.has(id)) this.arrivals.push(() => child.props.mounted?.(node as HTMLElement))
      } else if (node.nodeValue !== child) node.nodeValue = child
      parent.children.set(id, drawn)
      if (node === next) next = node.nextSibling
      else parent.node.insertBefore(node, next)
    }
  }

  private setProps(drawn: Drawn, props: Props): void {
    const element = drawn.node as HTMLElement
    const old = drawn.props
    drawn.props = props
    for (const name in { ...old, ...props }) {
      const value = props[name]
      if (value === old[name] || name === 'key' || name === 'mounted') continue
      if (name === 'style') Object.assign(element.style, value)
      else if (name === 'value') Object.assign(element, { value })
      else if (name.startsWith('on')) Object.assign(element, { [name]: value && this.handler(value as Handler) })
      else if (value === undefined) element.removeAttribute(name)
      else element.setAttribute(name, String(value))
    }
  }

  private handler(handle: Handler): Handler {
    return (event) => {
      try {
        handle(event)
      } finally {
        this.afterEvent()
      }
    }
  }
}
