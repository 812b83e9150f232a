import assert from 'node:assert/strict'
import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { after, before } from 'node:test'
import { chromium } from 'playwright-core'
import { PATIENCE } from './eventually.mjs'

const COMMANDS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome.exe']
const FLAGS = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update']

function findChromium() {
  if (process.env.CHROMIUM_PATH) return process.env.CHROMIUM_PATH
  const folders = process.env.PATH.split(delimiter)
  const path = COMMANDS.flatMap((command) => folders.map((folder) => join(folder, command))).find(existsSync)
  if (!path) throw new Error('Chromium is not on PATH. Install it, or set CHROMIUM_PATH to its executable.')
  return path
}

/**
 * Runs one Chromium for the calling file. The function returned gives `visit` a fresh profile, and then fails on any
 * uncaught error, or console warning or error. `allow` matches the ones that a test causes on purpose.
 */
export function setUpBrowser() {
  let browser
  before(async () => {
    browser = await chromium.launch({ executablePath: findChromium(), args: FLAGS })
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
