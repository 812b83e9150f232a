import assert from 'node:assert/strict'
import { test } from 'node:test'
import { screenshot } from '../support/browser.mjs'
import { becomes, shows } from '../support/eventually.mjs'
import { button, heading, link, logIn, noteOf, rest, SHELF, titles, toast } from './screen.mjs'

const ROBINS = /Robin Sample|Bread for people/

/** From the next click on, keeps what the page shows after every change. */
function recordScreens(page) {
  return page.evaluate(() => {
    window.screens = []
    const record = () => window.screens.push(document.body.innerText)
    const options = { subtree: true, childList: true, attributes: true, characterData: true }
    addEventListener('click', () => new MutationObserver(record).observe(document.body, options), { once: true })
  })
}

export function accountTests(withBlog) {
  test("logging out shows neither an error nor the last user's data, and sends only the logout", (t) =>
    withBlog(t, { as: 'robin', path: '/favourites', allow: /422/ }, async ({ page, server, data }) => {
      await rest(page)
      assert.match(await page.locator('body').innerText(), /Robin Sample[^]*Bread for people/)
      assert.deepEqual(server.lines().sort(), ['GET /me', 'GET /me/favourites', 'POST /session'])

      await recordScreens(page)
      await button(page, 'Log out').click()
      await shows(heading(page), /Log in/)
      await rest(page)
      assert.deepEqual([server.lines().slice(3), data.sessions.size], [['DELETE /session'], 0])

      // The way back leads to the login page, and from there to the next user's own list.
      await page.evaluate(() => history.back())
      await becomes(() => page.evaluate(() => location.search), '?next=%2Ffavourites')
      await page.getByLabel('Name').fill('kit')
      await button(page, 'Log in').click()
      await becomes(() => noteOf(page, 'Password'), 'That is not the password.')
      await screenshot(page, 'blog-login')
      await logIn(page, 'kit')
      await becomes(() => titles(page), ['Sharpen it sooner', 'A drawer that finally slides'])
      assert.equal(server.lines(/favourites/).length, 2)

      const screens = await page.evaluate(() => window.screens)
      assert.ok(screens.length > 2)
      // Kit's favourites are by Robin, so only what was on the screen before them can be checked for that name.
      for (const screen of screens) {
        assert.doesNotMatch(screen, /Bread for people|did not load|Dismiss|went wrong/)
        if (!screen.includes('Kit Example')) assert.doesNotMatch(screen, ROBINS)
      }
    }))

  test('a logout in another tab leaves this one on its public page, as a guest', (t) =>
    withBlog(t, { as: 'robin', path: SHELF.path }, async ({ page, server }) => {
      await link(page, 'Edit').waitFor()
      const other = await page.context().newPage()
      await other.goto(`${server.url}/write`)
      await button(other, 'Log out').click()
      await other.close()
      await link(page, 'Log in to comment').waitFor()
      await shows(page.getByRole('region', { name: 'Comments' }), /Live/)
      assert.deepEqual([await link(page, 'Edit').count(), await toast(page).count()], [0, 0])
      assert.equal(server.lines(new RegExp(`${SHELF.path}$`)).length, 2)
    }))

  test('a session that has ended leads to the login page with one message, and then back', (t) =>
    withBlog(t, { as: 'robin', path: '/favourites', allow: /401/ }, async ({ page, server, data }) => {
      data.sessions.clear()
      await page.goto(`${server.url}/favourites`)
      await shows(toast(page), /Your session has ended/)
      await shows(heading(page), /Log in/)
      await logIn(page, 'robin')
      await shows(page.locator('main'), /Your favourites[^]*Bread for people/)
    }))
}
