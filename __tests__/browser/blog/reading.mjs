import assert from 'node:assert/strict'
import { test } from 'node:test'
import { screenshot, sidewaysOverflow } from '../support/browser.mjs'
import { becomes, shows } from '../support/eventually.mjs'
import { button, heading, link, loadingBar, rest, SHELF, titles, toast } from './screen.mjs'

const countOf = (page) => async () => (await titles(page)).length

export function readingTests(withBlog) {
  test('a loader and its page send one request between them, and pages keep their tag', (t) =>
    withBlog(t, {}, async ({ page, server, data }) => {
      await rest(page)
      assert.deepEqual(server.lines().sort(), ['GET /articles', 'GET /tags'])
      await screenshot(page, 'blog-feed')

      for (const article of data.articles.slice(0, 7)) article.tags = ['wood']
      const gate = server.hold(/tag=wood/)
      await link(page, 'wood').click()
      await gate.next()
      await loadingBar(page).waitFor()
      assert.equal((await titles(page)).length, 5, 'the old page stays meanwhile')
      gate.open()
      await shows(page.locator('.filter [aria-current=true]'), /wood/)
      await button(page, 'Older articles').click()
      await becomes(countOf(page), 9)
      assert.equal(await button(page, 'Older articles').count(), 0)

      await link(page, SHELF.title).click()
      await shows(page.getByRole('region', { name: 'Comments' }), /Live/)
      await rest(page)
      assert.deepEqual(server.lines().slice(2), [
        'GET /articles?tag=wood',
        'GET /articles?tag=wood&before=8',
        `GET ${SHELF.path}`,
        `GET ${SHELF.path}/comments/live`,
      ])
    }))

  test('going back shows every page at once: with no request while fresh, and before the reload when stale', (t) =>
    withBlog(t, {}, async ({ page, server, data }) => {
      await button(page, 'Older articles').click()
      await becomes(countOf(page), 10)
      await link(page, SHELF.title).click()
      await shows(heading(page), /A shelf/)

      const lists = /^GET \/(articles|tags)(\?|$)/
      const gate = server.hold(lists)
      await page.evaluate(() => history.back())
      await becomes(countOf(page), 10)
      assert.equal(await loadingBar(page).count(), 0)
      assert.equal(server.lines(lists).length, 3)

      await page.evaluate(() => history.forward())
      await shows(heading(page), /A shelf/)
      data.articles[0].title = 'Changed meanwhile'
      await page.evaluate(() => {
        const { now } = Date
        Date.now = () => now() + 120_000
        history.back()
      })
      await becomes(countOf(page), 10)
      assert.equal((await titles(page))[0], SHELF.title)
      gate.open()
      await becomes(async () => (await titles(page))[0], 'Changed meanwhile')
      await rest(page)
      assert.deepEqual(server.lines(lists).slice(3).sort(), ['GET /articles', 'GET /articles?before=8', 'GET /tags'])
    }))

  test('a load that the user leaves is dropped, and a page that fails says so, with no toast, and can be tried again', (t) =>
    withBlog(t, { allow: /503|404/ }, async ({ page, server }) => {
      const gate = server.hold(/tag=/)
      await link(page, 'bikes').click()
      const left = await gate.next()
      await link(page, 'garden').click()
      await becomes(() => left.socket.destroyed, true)
      for (let attempt = 0; attempt < 3; attempt++) (await gate.next()).fail()
      await shows(heading(page), /did not load/)
      assert.equal(await toast(page).count(), 0)
      gate.open()
      // The answer comes before React can render the wait, as it does on a slow device.
      await page.evaluate(async () => {
        const { fetch } = window
        const answer = await (await fetch('/api/articles?tag=garden')).json()
        window.fetch = async (...sent) => (/tag=/.test(sent[0].url ?? sent[0]) ? Response.json(answer) : fetch(...sent))
      })
      await button(page, 'Try again').click()
      await becomes(countOf(page), 3)

      await page.goto(`${server.url}/articles/nothing`)
      await shows(heading(page), /no such page/)
    }))

  test('every page fits a phone', (t) =>
    withBlog(t, { as: 'robin', viewport: { width: 360, height: 740 } }, async ({ page }) => {
      async function check(name, title) {
        await shows(heading(page), title)
        await rest(page)
        assert.equal(await sidewaysOverflow(page), 0, name)
        await screenshot(page, `blog-phone-${name}`, { fullPage: true })
      }
      await check('feed', /Notes on/)
      await link(page, SHELF.title).click()
      await check('article', /A shelf/)
      await link(page, 'Edit').click()
      await check('editor', /Edit article/)
      await button(page, 'Log out').click()
      await check('login', /Log in/)
    }))
}
