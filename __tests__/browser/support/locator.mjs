import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { basename } from 'node:path'
import { eventually } from './eventually.mjs'
import { toSource } from './source.mjs'

/** In the page: the elements that a query matches. A string matches any part of a name, in any case. */
function findAll({ selector, role, name, label }) {
  const TAGS = { button: 'button', link: 'a[href]', listitem: 'li', heading: 'h1, h2, h3, h4, h5, h6' }
  const all = (selector) => [...document.querySelectorAll(selector)]
  const isCalled = (name) => (element) => {
    const text = element.ariaLabel ?? element.textContent
    return name?.test ? name.test(text) : text.toLowerCase().includes(name?.toLowerCase() ?? '')
  }
  if (selector) return all(selector)
  if (role) return all(`${TAGS[role] ?? role}, [role=${role}]`).filter(isCalled(name))
  return all('label, [aria-label]')
    .filter(isCalled(label))
    .map((element) => element.control ?? element)
}

/** Elements of a `Tab`. An action waits until exactly one matches, and is done by a script, not by a pointer. */
export class Locator {
  #tab
  #query

  constructor(tab, query) {
    this.#tab = tab
    this.#query = toSource(query)
  }

  evaluateAll(work, input) {
    return this.#tab.evaluate(`(${work})((${findAll})(${this.#query}), ${toSource(input)})`)
  }

  count() {
    return this.evaluateAll((elements) => elements.length)
  }

  allInnerTexts() {
    return this.evaluateAll((elements) => elements.map((element) => element.innerText))
  }

  waitFor() {
    return eventually(async () => assert.equal(await this.count(), 1, `one element matches ${this.#query}`))
  }

  async evaluate(work, input) {
    await this.waitFor()
    return this.evaluateAll(`([element], input) => (${work})(element, input)`, input)
  }

  innerText() {
    return this.evaluate((element) => element.innerText)
  }

  click() {
    return this.evaluate((element) => element.click())
  }

  fill(text) {
    return this.evaluate((input, text) => {
      input.focus()
      input.select()
      document.execCommand('insertText', false, text)
    }, text)
  }

  /** Takes `{ name, mimeType, buffer }` or a path. Either way the page gets a file that is held in memory. */
  setInputFiles(file) {
    const { name, mimeType, buffer } = file.buffer ? file : { name: basename(file), buffer: readFileSync(file) }
    const choose = (input, [base64, name, type]) => {
      const transfer = new DataTransfer()
      transfer.items.add(new File([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))], name, { type }))
      input.files = transfer.files
      input.dispatchEvent(new Event('change', { bubbles: true }))
    }
    return this.evaluate(choose, [buffer.toString('base64'), name, mimeType])
  }
}
