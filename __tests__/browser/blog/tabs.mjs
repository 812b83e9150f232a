import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createApi } from '../../../examples/blog/server/api.mjs'
import { createSampleData } from '../../../examples/blog/server/sample-data.mjs'
import { onlyIn } from '../support/browser.mjs'
import { becomes, shows } from '../support/eventually.mjs'
import { startServer } from '../support/server.mjs'
import { button, SHELF } from './screen.mjs'

const inChromium = onlyIn('chromium', 'Only its tabs can be frozen and hidden.')

async function logIn(tab, username) {
  await tab.getByLabel('Name').fill(username)
  await tab.getByLabel('Password').fill('sample')
  await button(tab, 'Log in').click()
  await shows(tab.locator('.me'), new RegExp(username, 'i'))
}

export function tabTests(folder, withTabs) {
  const withBlog = (t, visit) =>
    withTabs({}, async (page) => {
      const data = createSampleData()
      const server = await startServer(t, { folder, api: createApi({ data, latency: 0 }), fallback: 'index.html' })
      async function open(path) {
        const tab = await page.context().newPage()
        await tab.goto(server.url + path)
        return tab
      }
      await visit({ open, server, data })
    })

  test('what was typed in a tab that slept through a change of user is neither shown nor sent', inChromium, (t) =>
    withBlog(t, async ({ open, data }) => {
      const editor = await open('/write')
      await logIn(editor, 'robin')
      const reader = await open(SHELF.path)
      const other = await open('/')
      await reader.getByLabel('Your comment').fill("Robin's secret comment")
      await editor.getByLabel('Title').fill("Robin's secret title")
      await editor.getByLabel('Text').fill("Robin's secret text, which is long enough.")
      for (const tab of [editor, reader]) await tab.freeze()
      await button(other, 'Log out').click()
      await logIn(other, 'kit')

      const valuesIn = (tab) =>
        tab.locator('main :is(input, textarea)').evaluateAll((all) => all.map(({ value }) => value))
      for (const [tab, blank] of [
        [editor, ['', '', '', '']],
        [reader, ['']],
      ]) {
        await tab.resume()
        await shows(tab.locator('.me'), /Kit Example/)
        await becomes(() => valuesIn(tab), blank)
      }
      await editor.getByLabel('Title').fill("Kit's title")
      await becomes(() => data.drafts.get('kit _new'), { title: "Kit's title", body: '', tags: '', cover: '' })
    }),
  )

  test('a busy tab whose user presses Publish before it hears of the next user publishes nothing', inChromium, (t) =>
    withBlog(t, async ({ open, server }) => {
      const editor = await open('/write')
      // Ahead of the app's own listeners.
      await editor.addInitScript(() => addEventListener('storage', () => window.hasPressed || window.onStorage?.()))
      await editor.reload()
      await logIn(editor, 'robin')
      await editor.getByLabel('Title').fill("Robin's secret title")
      await editor.getByLabel('Text').fill("Robin's secret text, which is long enough.")
      await shows(editor.locator('.note'), /Draft kept/)
      const other = await open('/')
      await editor.evaluate(() => {
        window.onStorage = () => {
          document.querySelector('form .primary').click()
          window.hasPressed = true
        }
      })
      await editor.freeze()
      await button(other, 'Log out').click()
      await logIn(other, 'kit')
      await editor.resume()
      await shows(editor.locator('.me'), /Kit Example/)
      assert.deepEqual([await editor.evaluate(() => window.hasPressed), server.lines(/^POST \/articles/)], [true, []])
    }),
  )

  test('the site works with articles in seven tabs', inChromium, (t) =>
    withBlog(t, async ({ open }) => {
      const tabs = []
      for (let count = 0; count < 7; count++) {
        await tabs.at(-1)?.hide()
        tabs.push(await open(SHELF.path))
        await shows(tabs.at(-1).locator('.connection'), /Live/)
      }
      await button(tabs.at(-1), 'Summarise').click()
      await shows(tabs.at(-1).locator('output'), /^No wall/)
    }),
  )
}
