// The part of Playwright's API that the tests use, for the browsers that Playwright does not drive here.
import { EventEmitter } from 'node:events'
import { Locator } from './locator.mjs'
import { fromSource, toSource } from './source.mjs'

/** As in Playwright, `work` is a function to call or an expression. */
const callOf = (work, ...args) =>
  typeof work === 'function' ? `(${work})(${args.map(toSource)})` : `(0, eval)(${toSource(work)})`

/**
 * The tabs of one profile. It emits `console` for each line that a tab logs, and `weberror` for an uncaught error.
 * A driver adds `newPage()` and `close()`.
 */
export class Profile extends EventEmitter {
  waitForEvent(name) {
    return new Promise((resolve) => this.once(name, resolve))
  }

  reportLine(tab, type, text) {
    const message = { type: () => type, text: () => text, page: () => tab }
    for (const target of [this, tab]) target?.emit('console', message)
  }

  reportError(tab, stack) {
    this.emit('weberror', { error: () => ({ stack }), page: () => tab })
  }
}

/** A driver adds `goto`, `reload`, `goBack`, `close`, and `run(expression)`, which awaits a string in the page. */
export class Tab extends EventEmitter {
  #profile
  #handles = 0

  constructor(profile) {
    super()
    this.#profile = profile
  }

  context() {
    return this.#profile
  }

  evaluate(work, input) {
    return this.#valueOf(callOf(work, input))
  }

  /** Like `evaluate`, but the result stays in the page. Pass the handle as an input, or call its own `evaluate`. */
  async evaluateHandle(work, input) {
    const name = `window.__handle${this.#handles++}`
    await this.#valueOf(`void (${name} = await ${callOf(work, input)})`)
    const handle = {
      [Symbol.for('source')]: name,
      evaluate: (work, input) => this.#valueOf(callOf(work, handle, input)),
    }
    return handle
  }

  async #valueOf(expression) {
    const settle = `async () => { try { return { value: await (${expression}) } } catch (error) { return { error } } }`
    const outcome = fromSource(await this.run(`(${settle})().then(${toSource})`))
    if ('error' in outcome) throw outcome.error
    return outcome.value
  }

  addScriptTag({ content }) {
    return this.evaluate(
      (text) => void document.head.append(Object.assign(document.createElement('script'), { text })),
      content,
    )
  }

  locator(selector) {
    return new Locator(this, { selector })
  }

  getByRole(role, { name } = {}) {
    return new Locator(this, { role, name })
  }

  getByLabel(label) {
    return new Locator(this, { label })
  }
}
