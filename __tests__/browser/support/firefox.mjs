// Where playwright-core's driver for stock Firefox does less than its driver for Chromium.

/**
 * BiDi cannot insert text, so for `fill` the driver assigns to `value`, and React takes that for no change.
 * This puts the browser's own editing command in the place of the driver's function.
 */
function insertTextAsAPersonDoes() {
  const insert = (text) => void document.execCommand('insertText', false, text)
  Object.defineProperty(window, '__pw_bidiInsertText', { get: () => insert, set() {} })
}

/** The driver's `tap` does nothing at all, so in Firefox a tap is a click. */
function tapByClicking(page) {
  const locator = Object.getPrototypeOf(page.locator('html'))
  locator.tap = locator.click
}

export function fillDriverGaps(context) {
  context.once('page', tapByClicking)
  return context.addInitScript(insertTextAsAPersonDoes)
}
