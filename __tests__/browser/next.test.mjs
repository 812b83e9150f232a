import assert from 'node:assert/strict'
import { before, describe, test } from 'node:test'
import { createApi } from '../../examples/next/api.mjs'
import { build, install, start } from '../../examples/next/commands.mjs'
import { setUpBrowser } from './support/browser.mjs'
import { addressOf } from './support/child.mjs'
import { becomes, eventually, shows } from './support/eventually.mjs'
import { startServer } from './support/server.mjs'

const ALEX = /Alex Sample|alex@example|Compost/
const BLAKE = /Blake Example|blake@example|Dovetails/

const region = (page, name) => page.getByRole('region', { name })

async function startApp(t) {
  const backend = await startServer(t, { api: createApi({ loansTime: 0 }) })
  const url = await addressOf(t, start({ port: 0, apiUrl: `${backend.url}/api` }))
  return { backend, url }
}

/** Reloads the loans. A button answers only once it has hydrated, so by then any request made on mount is out too. */
async function reloadLoans(page, backend) {
  const gate = backend.hold(/loans/)
  const button = region(page, 'Loans').getByRole('button')
  await eventually(async () => {
    if ((await button.innerText()) !== 'Loading…') await button.click()
    assert.equal(await button.innerText(), 'Loading…')
  })
  await gate.next()
  gate.open()
  await shows(button, /Reload/)
}

describe('the built Next.js example', () => {
  before(() => {
    install()
    build()
  })
  const withProfile = setUpBrowser()

  test('the HTML holds the data, with no script running', async (t) => {
    const { url } = await startApp(t)
    await withProfile({ javaScriptEnabled: false }, async (page) => {
      await page.goto(url)
      assert.match(await region(page, 'Profile').innerText(), /Alex Sample/)
      assert.deepEqual(await page.locator('cite').allTextContents(), [
        'A Year of Compost',
        'Why </script> Is Only Text',
      ])
    })
  })

  test('the slow part streams in, hydrates cleanly, and the browser asks for nothing again', async (t) => {
    const { backend, url } = await startApp(t)
    await withProfile({}, async (page) => {
      const fromBrowser = []
      page.on('request', (request) => request.resourceType() === 'fetch' && fromBrowser.push(request.url()))
      const loans = backend.hold(/loans/)
      await page.goto(url, { waitUntil: 'commit' })
      await shows(region(page, 'Profile'), /Alex Sample/)
      await shows(region(page, 'Loans'), /Looking up your loans/)

      loans.open()
      await shows(region(page, 'Loans'), /Why <\/script> Is Only Text/)
      assert.deepEqual(backend.lines().sort(), ['GET /loans', 'GET /profile'])

      await reloadLoans(page, backend)
      assert.deepEqual(fromBrowser, [`${url}/api/loans`])
      assert.deepEqual(backend.lines().sort(), ['GET /loans', 'GET /loans', 'GET /profile'])
    })
  })

  test("two visitors at once never see each other's data", async (t) => {
    const { backend, url } = await startApp(t)
    await withProfile({}, (alex) =>
      withProfile({}, async (blake) => {
        const gate = backend.hold(/./)
        const visits = Promise.all([alex.goto(`${url}/visit/alex`), blake.goto(`${url}/visit/blake`)])
        // Both renders are under way before either gets an answer, and the answers come in reverse.
        const held = [await gate.next(), await gate.next(), await gate.next(), await gate.next()]
        for (const request of held.reverse()) request.pass()
        gate.open()
        const [alexResponse, blakeResponse] = await visits

        for (const [page, response, own, others] of [
          [alex, alexResponse, ALEX, BLAKE],
          [blake, blakeResponse, BLAKE, ALEX],
        ]) {
          assert.match(await response.text(), own)
          assert.doesNotMatch(await response.text(), others)
          await shows(region(page, 'Profile'), own)
          await reloadLoans(page, backend)
          await shows(region(page, 'Loans'), own)
          assert.doesNotMatch(await page.content(), others)
        }
        await becomes(
          () => backend.requests.map(({ headers }) => headers['x-visitor']).sort(),
          ['alex', 'alex', 'alex', 'blake', 'blake', 'blake'],
        )
      }),
    )
  })
})
