import assert from 'node:assert/strict'
import { describe, test } from 'node:test'
import { createApi } from '../../examples/redux/api.mjs'
import { setUpBrowser, sidewaysOverflow } from './support/browser.mjs'
import { setUpBuild } from './support/build.mjs'
import { becomes, shows } from './support/eventually.mjs'
import { startServer } from './support/server.mjs'

const actions = (page, pattern) =>
  page.getByRole('list', { name: 'Actions' }).getByRole('listitem').filter({ hasText: pattern }).allInnerTexts()
const orders = (page) => page.getByRole('list', { name: 'Orders' }).getByRole('listitem')
const fieldError = (page, label) =>
  page.getByLabel(label).evaluate((input) => document.getElementById(input.getAttribute('aria-describedby'))?.innerText)

async function signIn(page, email = 'alex@example.com', password = 'sample') {
  await page.getByLabel('Email').fill(email)
  await page.getByLabel('Password').fill(password)
  await page.getByRole('button', { name: 'Sign in' }).click()
}

// A development build, in which Redux Toolkit reports any action that is not serialisable to the console.
describe('the Redux example under StrictMode', () => {
  const folder = setUpBuild('examples/redux', { mode: 'development' })
  const withProfile = setUpBrowser()

  function scenario(name, run) {
    test(name, async (t) => {
      const server = await startServer(t, { folder, api: createApi({ latency: 0 }) })
      await withProfile({ allow: /Failed to load resource: .* (422|503)/ }, async (page) => {
        await page.goto(server.url)
        await run(page, server)
      })
    })
  }

  scenario('<Fetch> loads a URL for a class component once, and the store hears of it', async (page, server) => {
    await shows(page.getByRole('contentinfo'), /open from 9:00 to 17:00/)
    await becomes(() => actions(page, /./), ['shop/hours/pending', 'shop/hours/fulfilled'])
    assert.deepEqual(server.lines(), ['GET /hours'])
  })

  scenario("the server's field errors show at their fields", async (page) => {
    await signIn(page, 'nobody@example.com', '')
    await becomes(() => fieldError(page, 'Email'), 'No account has this address.')
    assert.equal(await fieldError(page, 'Password'), 'Enter your password.')

    await signIn(page, 'alex@example.com', 'wrong')
    await becomes(() => fieldError(page, 'Password'), 'That password is wrong.')
    assert.equal(await fieldError(page, 'Email'), undefined)
    const attempt = ['auth/logIn/pending', 'auth/logIn/rejected']
    await becomes(() => actions(page, /auth/), [...attempt, ...attempt])
  })

  scenario('any other failure shows as a message, and is not sent again', async (page, server) => {
    const gate = server.hold(/login/)
    await signIn(page)
    const request = await gate.next()
    request.fail()
    await shows(page.getByRole('alert'), /503/)
    await shows(page.getByRole('status'), /Signed out/)
    assert.deepEqual(server.lines(/login/), ['POST /login'])
  })

  scenario(
    'the slice follows the task, and a class component loads through the injected axios',
    async (page, server) => {
      const gate = server.hold(/login/)
      await signIn(page)
      await shows(page.getByRole('status'), /Signing in/)
      gate.open()
      await shows(page.getByRole('status'), /Signed in as Alex Sample/)

      await becomes(() => orders(page).count(), 4)
      await page.getByLabel('Show').selectOption('open')
      await becomes(() => orders(page).count(), 2)
      assert.deepEqual(server.lines(/orders/), ['GET /orders?filter=all', 'GET /orders?filter=open'])
      await becomes(() => actions(page, /auth/), ['auth/logIn/pending', 'auth/logIn/fulfilled'])
    },
  )

  scenario('on a narrow phone, the keyboard alone signs in, filters and signs out', async (page) => {
    const { keyboard } = page
    await page.setViewportSize({ width: 320, height: 640 })
    await shows(page.getByRole('status'), /Signed out/)
    await keyboard.type('alex@example.com')
    await keyboard.press('Tab')
    await keyboard.type('sample\n')
    await becomes(() => orders(page).count(), 4)
    await keyboard.press('ArrowDown')
    await becomes(() => orders(page).count(), 2)
    assert.equal(await sidewaysOverflow(page), 0)

    await keyboard.press('Tab')
    await keyboard.press('Enter')
    await shows(page.getByRole('status'), /Signed out/)
    await keyboard.type('blake')
    assert.equal(await page.getByLabel('Email').inputValue(), 'blake')
    assert.equal(await sidewaysOverflow(page), 0)
  })

  scenario("signing out closes the socket of axios's request, and forgets the orders", async (page, server) => {
    await signIn(page)
    await becomes(() => orders(page).count(), 4)
    const gate = server.hold(/orders/)
    await page.getByLabel('Show').selectOption('open')
    const request = await gate.next()
    await page.getByRole('button', { name: 'Sign out' }).click()
    await becomes(() => request.socket.destroyed, true)
    await becomes(
      async () => (await actions(page, /orders/)).slice(2),
      ['orders/fetch/pending', 'orders/fetch/rejected'],
    )

    await signIn(page)
    await gate.next()
    await shows(page.getByRole('main'), /Your orders[^]*Loading…/)
    gate.open()
    await becomes(() => orders(page).count(), 4)
    assert.equal(server.lines(/orders/).length, 3)
  })
})
