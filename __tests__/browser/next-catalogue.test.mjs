import assert from 'node:assert/strict'
import { before, describe, test } from 'node:test'
import { createApi } from '../../examples/next/api.mjs'
import { build, install, start } from '../../examples/next/commands.mjs'
import { screenshot, setUpBrowser } from './support/browser.mjs'
import { addressOf } from './support/child.mjs'
import { becomes, eventually, shows } from './support/eventually.mjs'
import { startServer } from './support/server.mjs'

const FROM_SERVER = ['GET /books', 'GET /books?page=2', 'GET /suggestion']

const region = (page, name) => page.getByRole('region', { name })
const countBooks = (page) => region(page, 'Books').locator('cite').count()

/** Clicks the button of a region until it answers, which it does once it has hydrated, and lets its request through. */
async function press(page, name, gate) {
  const button = region(page, name).getByRole('button')
  await eventually(async () => {
    if ((await button.innerText()) !== 'Loading…') await button.click()
    assert.equal(await button.innerText(), 'Loading…')
  })
  await gate.next()
  gate.open()
}

describe("the Next.js example's catalogue", () => {
  before(() => {
    install()
    build()
  })
  const withProfile = setUpBrowser()

  async function withCatalogue(t, options, visit) {
    const backend = await startServer(t, { api: createApi({ loansTime: 0 }) })
    const url = await addressOf(t, start({ port: 0, apiUrl: `${backend.url}/api` }))
    await withProfile(options, (page) => {
      const fromBrowser = []
      page.on('request', (sent) => sent.resourceType() === 'fetch' && fromBrowser.push(sent.url().slice(url.length)))
      const open = () => page.goto(`${url}/catalogue`, { waitUntil: 'commit' })
      return visit({ page, backend, fromBrowser, open })
    })
  }

  test('the HTML holds both pages and the load that was not awaited, with no script running', (t) =>
    withCatalogue(t, { javaScriptEnabled: false }, async ({ page, backend, open }) => {
      await open()
      await page.waitForLoadState()
      assert.equal(await countBooks(page), 6)
      assert.match(await page.content(), /<cite>Worms I Have Known<\/cite>/)
      assert.deepEqual(backend.lines().sort(), FROM_SERVER)
    }))

  test('the list goes on from its third page while the other load is out, and that one then streams in', (t) =>
    withCatalogue(t, {}, async ({ page, backend, fromBrowser, open }) => {
      const suggestion = backend.hold(/suggestion/)
      await open()
      await press(page, 'Books', backend.hold(/page=3/))
      await becomes(() => countBooks(page), 8)
      await shows(region(page, 'Suggestion'), /Thinking/)

      suggestion.open()
      await shows(region(page, 'Suggestion'), /Worms I Have Known/)
      await screenshot(page, 'next-catalogue')
      await press(page, 'Suggestion', backend.hold(/suggestion/))
      assert.deepEqual(fromBrowser, ['/api/books?page=3', '/api/suggestion'])
      assert.deepEqual(backend.lines().sort(), [...FROM_SERVER, 'GET /books?page=3', 'GET /suggestion'].sort())
    }))

  test('an answer that comes before the page hydrates causes no mismatch and no request', (t) =>
    withCatalogue(t, {}, async ({ page, backend, fromBrowser, open }) => {
      await open()
      await press(page, 'Suggestion', backend.hold(/suggestion/))
      assert.deepEqual(fromBrowser, ['/api/suggestion'])
      assert.deepEqual(backend.lines().sort(), [...FROM_SERVER, 'GET /suggestion'])
    }))

  test("if the server's load fails, the browser sends its own", (t) =>
    withCatalogue(t, {}, async ({ page, backend, fromBrowser, open }) => {
      await page.addInitScript(() => {
        window.reported = []
        addEventListener('error', (event) => (event.preventDefault(), window.reported.push(event.message)))
      })
      const gate = backend.hold(/suggestion/)
      await open()
      for (let attempt = 0; attempt < 3; attempt++) (await gate.next()).fail()
      gate.open()
      await shows(region(page, 'Suggestion'), /Worms I Have Known/)
      assert.deepEqual(fromBrowser, ['/api/suggestion'])
      // React reports any boundary that the server has left to the browser, as its error 419.
      await becomes(() => page.evaluate(() => window.reported.map((text) => text.match(/#\d+/)?.[0])), ['#419'])
    }))
})
