import { spawn } from 'node:child_process'
import { test } from 'node:test'
import { ensureLibraryBuilt, libraryRoot } from '../../examples/shared/library.mjs'
import { setUpBrowser } from './support/browser.mjs'
import { addressOf } from './support/child.mjs'
import { shows } from './support/eventually.mjs'

const withProfile = setUpBrowser()

test("the blog's start script serves a deep link, and its comments come back after the restart button", async (t) => {
  ensureLibraryBuilt()
  const env = { ...process.env, PORT: '0' }
  const url = await addressOf(t, spawn(process.execPath, ['examples/blog/start.mjs'], { cwd: libraryRoot, env }))
  await withProfile({ allow: /Failed to load resource/ }, async (page) => {
    await page.goto(`${url}/articles/sharpen-it-sooner`)
    const comments = page.getByRole('region', { name: 'Comments' })
    await shows(comments, /Live[^]*second attempt/)
    const reconnected = page.waitForResponse((response) => response.url().endsWith('/live') && response.ok())
    await page.getByRole('button', { name: 'Restart the API' }).click()
    await reconnected
    await shows(comments, /Live[^]*second attempt/)
  })
})
