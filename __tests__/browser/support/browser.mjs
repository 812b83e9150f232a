import assert from 'node:assert/strict'
import { after, before } from 'node:test'
import { launchChromium } from '../../../scripts/chromium.mjs'
import { PATIENCE } from './eventually.mjs'

/** How many pixels the page can scroll sideways. */
export const sidewaysOverflow = (page) => page.locator('html').evaluate((html) => html.scrollWidth - html.clientWidth)

/**
 * Runs one Chromium for the calling file. The function returned gives `visit` a fresh profile, and then fails on any
 * uncaught error, or console warning or error. `allow` matches the ones that a test causes on purpose.
 */
export function setUpBrowser() {
  let browser
  before(async () => {
    browser = await launchChromium()
  })
  after(() => browser?.close())

  return async function withProfile({ allow, ...options }, visit) {
    const context = await browser.newContext({ viewport: { width: 1200, height: 800 }, ...options })
    const complaints = []
    context.setDefaultTimeout(PATIENCE)
    context.on('weberror', (event) => complaints.push(String(event.error().stack)))
    context.on('console', (message) => {
      const isComplaint = message.type() === 'error' || message.type() === 'warning'
      if (isComplaint && !allow?.test(message.text())) complaints.push(message.text())
    })
    try {
      await visit(await context.newPage())
    } catch (error) {
      if (complaints.length > 0) console.error('The browser reported:', complaints)
      throw error
    } finally {
      await context.close()
    }
    assert.deepEqual(complaints, [], 'the console is clean')
  }
}
