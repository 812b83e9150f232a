import { fireEvent, within } from '@testing-library/react'
import { Devtools } from 'fetchwell/devtools/production'
import { fakeTime } from '../support/network'
import { pass, show, step } from '../support/react'

export const hosts = () => [...document.querySelectorAll('*')].filter((element) => element.shadowRoot)
export const root = () => hosts()[0].shadowRoot.querySelector<HTMLElement>('div')

// Testing Library's search by role takes long in jsdom, so the browser tests are the ones that use it.
const all = (selector) => [...root().querySelectorAll<HTMLElement>(selector)]
const textOf = (element) => {
  const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT)
  const parts = []
  while (walker.nextNode()) parts.push(walker.currentNode.nodeValue)
  return parts.join(' ').replace(/\s+/g, ' ').trim()
}
function find(selector, name) {
  const isNamed = (text) => (typeof name === 'string' ? text === name : name.test(text))
  const found = all(selector).find((element) => isNamed(element.getAttribute('aria-label') ?? textOf(element)))
  if (!found) throw new Error(`No ${selector} is named ${name} in: ${textOf(root())}`)
  return found
}

/** Lets the panel draw what has changed. */
export const drawn = async () => {
  await step()
  await pass(50)
}

const click = async (element) => {
  await step(() => fireEvent.click(element))
  await drawn()
}

export const panel = {
  text: () => textOf(root()),
  rows: () => all('[role=option]').map(textOf),
  tabs: () => all('[role=tab]').map((tab) => tab.firstChild.nodeValue),
  detail: () => all('[aria-label=Details]').map(textOf).join(),
  button: (name) => find('button', name),
  isEnabled: (name) => !find('button', name).hasAttribute('aria-disabled'),
  press: (name) => click(find('button', name)),
  open: (name) => click(find('[role=tab]', new RegExp(`^${name}`))),
  pick: (pattern) => click(find('[role=option]', pattern)),
  field: (label) => within(root()).getByLabelText<HTMLInputElement>(label),
  fill: (label, value) => step(() => fireEvent.change(panel.field(label), { target: { value } })),
}

/** Shows an app with the panel after it, on fake time. */
export async function withPanel(client, app = null, { strict = false, ...props } = {}) {
  fakeTime()
  const tree = (inner, hasPanel = true) => (
    <>
      {inner}
      {hasPanel && <Devtools initiallyOpen {...props} />}
    </>
  )
  const view = show(client, tree(app), { strict })
  await drawn()
  const change = async (next) => {
    await step(() => view.update(next))
    await drawn()
  }
  return { text: view.text, update: (next) => change(tree(next)), removePanel: () => change(tree(app, false)) }
}
