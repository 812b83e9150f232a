import { spawn } from 'node:child_process'
import { test } from 'node:test'
import { ensureLibraryBuilt, libraryRoot } from '../../examples/shared/library.mjs'
import { setUpBrowser } from './support/browser.mjs'
import { addressOf } from './support/child.mjs'
import { shows } from './support/eventually.mjs'

const withProfile = setUpBrowser()

const examples = { todos: /Page 1 of 25/, redux: /The shop is open/ }

for (const [example, loaded] of Object.entries(examples)) {
  test(`the start script of the ${example} example prints an address where the app and its API answer`, async (t) => {
    ensureLibraryBuilt()
    const env = { ...process.env, PORT: '0' }
    const url = await addressOf(
      t,
      spawn(process.execPath, [`examples/${example}/start.mjs`], { cwd: libraryRoot, env }),
    )
    await withProfile({}, async (page) => {
      await page.goto(url)
      await shows(page.locator('body'), loaded)
    })
  })
}
