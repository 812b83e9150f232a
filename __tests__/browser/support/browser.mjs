import assert from 'node:assert/strict'
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { after, before } from 'node:test'
import { launch, launchOnProfile } from '../../../scripts/browsers.mjs'
import { root } from '../../../scripts/root.mjs'
import { SLOW_MACHINE } from '../../support/slowMachine.js'
import { ChromiumProfile } from './chromium.mjs'
import { PATIENCE } from './eventually.mjs'
import { fillDriverGaps } from './firefox.mjs'
import { launchWebKit } from './webkit.mjs'

/** 'chromium', 'firefox' or 'webkit'. */
export const browserName = process.env.TEST_BROWSER || 'chromium'

/** A test's options, to run it in one browser only. */
export const onlyIn = (name, reason) => ({ skip: browserName !== name && reason })

/** A test's options, to run it in every browser but one. */
export const notIn = (name, reason) => ({ skip: browserName === name && reason })

/** From pairs of a title's pattern and a reason, makes a function that gives the options of the test with a title. */
export const skipInWebKit = (gaps) => (title) => notIn('webkit', gaps.find(([pattern]) => pattern.test(title))?.[1])

/** The options of a test that calls `withDiskProfile`. */
export const needsDiskProfile = notIn('webkit', 'Its driver keeps storage in memory.')

const viewport = { width: 1200, height: 800 }

/** How many pixels the page can scroll sideways. */
export const sidewaysOverflow = (page) => page.locator('html').evaluate((html) => html.scrollWidth - html.clientWidth)

/**
 * Saves a picture of a page or a locator as `.scratch/screenshots/<name>-<browser>.png`, and returns its bytes.
 * WebKit takes none, since it runs without compositing.
 */
export async function screenshot(target, name, options) {
  if (browserName === 'webkit') return
  const folder = join(root, '.scratch/screenshots')
  mkdirSync(folder, { recursive: true })
  return target.screenshot({ path: join(folder, `${name}-${browserName}.png`), ...options })
}

/** Runs `work`, and then fails on what any tab of a context that it passed to `prepare` complained of. */
async function withCleanConsole(allow, work) {
  const complaints = []
  const note = (text) => allow?.test(text) || SLOW_MACHINE.test(text) || complaints.push(text)
  async function prepare(context) {
    if (browserName === 'firefox') await fillDriverGaps(context)
    context.setDefaultTimeout?.(PATIENCE)
    context.on('weberror', (event) => {
      const { stack } = event.error()
      // Firefox reports its own messages, such as a CORS refusal, as errors with no call stack.
      if (!stack?.endsWith('\nundefined')) complaints.push(String(stack))
      // It also runs init scripts in a new tab's blank page, where they are refused storage.
      else if (event.page()?.url() !== 'about:blank') note(stack)
    })
    context.on('console', (message) => {
      if (message.type() === 'error' || message.type() === 'warning') note(message.text())
    })
  }
  try {
    await work(prepare)
  } catch (error) {
    if (complaints.length > 0) console.error('The browser reported:', complaints)
    throw error
  }
  assert.deepEqual(complaints, [], 'the console is clean')
}

function profilesFrom(open) {
  return function withProfile({ allow, ...options }, visit) {
    return withCleanConsole(allow, async (prepare) => {
      const context = await open({ viewport, ...options })
      try {
        await prepare(context)
        await visit(await context.newPage())
      } finally {
        await context.close()
      }
    })
  }
}

/**
 * Runs one browser for the calling file. The function returned gives `visit` a fresh profile, and then fails on any
 * uncaught error, or console warning or error. `allow` matches the ones that a test causes on purpose.
 * `page.context().newPage()` opens another tab of the same profile.
 */
export function setUpBrowser() {
  let browser
  before(async () => {
    browser = await (browserName === 'webkit' ? launchWebKit() : launch(browserName))
  })
  after(() => browser?.close())

  return profilesFrom((options) => browser.newContext(options))
}

/**
 * Like `setUpBrowser`, for tests of pages that sleep. In Chromium, a tab also has `freeze`, `resume`, `hide`, `show`
 * and `crash`, and the back/forward cache is on. Of Playwright's API it has only what `tab.mjs` lists.
 */
export function setUpTabs() {
  return browserName === 'chromium' ? profilesFrom((options) => new ChromiumProfile(options)) : setUpBrowser()
}

/**
 * Like `withProfile`, but with a browser of its own and a profile on disk. `visit` also gets `restart`, which kills the
 * browser without warning, calls `whileDown` if it is given, starts the browser on the same profile and returns a new tab.
 */
export function withDiskProfile({ allow, ...options }, visit) {
  return withCleanConsole(allow, async (prepare) => {
    const folder = mkdtempSync(join(tmpdir(), 'fetchwell-profile-'))
    let running

    async function start() {
      running = await launchOnProfile(browserName, folder, { viewport, ...options })
      await prepare(running.context)
      return running.context.newPage()
    }

    async function restart(whileDown) {
      const { context, pid } = running
      const closed = context.waitForEvent('close')
      running = undefined
      process.kill(-pid, 'SIGKILL')
      await closed
      // Resolves once the process is gone, and with it the lock on the profile.
      await context.browser().close()
      await whileDown?.()
      return start()
    }

    try {
      await visit(await start(), restart)
    } finally {
      await running?.context.close()
      rmSync(folder, { recursive: true, force: true, maxRetries: 5 })
    }
  })
}
