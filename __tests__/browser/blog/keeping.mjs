// A user's work is kept, and is never shown to another user or sent as theirs.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { screenshot } from '../support/browser.mjs'
import { becomes, shows } from '../support/eventually.mjs'
import { button, heading, link, logIn, noteOf, rest, SHELF, titles, toast } from './screen.mjs'

const field = (page, label) => page.getByLabel(label, { exact: true })
const hearts = (page) => button(page, /^Favourite/)
const favouritesOf = (data, name) =>
  data.articles.filter(({ fans }) => [...fans].some(({ username }) => username === name)).length

async function logOut(page) {
  await button(page, 'Log out').click()
  await shows(heading(page), /Log in/)
}

/** As Kit, with no favourites so far, presses the five hearts of the feed while the server holds each request. */
async function pressFiveHearts({ page, server, data }) {
  for (const { fans } of data.articles) fans.clear()
  await page.reload()
  await becomes(() => hearts(page).count(), 5)
  const gate = server.hold(/^PUT/)
  for (const heart of await hearts(page).all()) await heart.click()
  return gate
}

export function keepingTests(withBlog) {
  test("a former user's 401 leaves the new user alone", (t) =>
    withBlog(t, { as: 'robin', path: SHELF.path, allow: /401/ }, async ({ page, server }) => {
      const gate = server.hold(/^POST .*comments$/)
      await field(page, 'Your comment').fill('Late')
      await button(page, 'Post').click()
      const late = await gate.next()
      await logOut(page)
      await logIn(page, 'kit')
      late.pass()
      await becomes(() => late.response.statusCode, 401)
      await rest(page)
      await shows(page.locator('.me'), /Kit Example/)
      assert.equal(await toast(page).count(), 0)
    }))

  test('an editor opens with what another tab saved a moment ago', (t) =>
    withBlog(t, { as: 'robin', path: `${SHELF.path}/edit` }, async ({ page, server }) => {
      await link(page, 'Odd Jobs').click()
      await link(page, SHELF.title).click()
      const other = await page.context().newPage()
      await other.goto(`${server.url}${SHELF.path}/edit`)
      await field(other, 'Text').fill('This text was written in the other tab.')
      await button(other, 'Save').click()
      await shows(other.locator('.prose'), /in the other tab/)
      await link(page, 'Edit').click()
      assert.equal(await field(page, 'Text').inputValue(), 'This text was written in the other tab.')
    }))

  test('five hearts are saved across a reload, though their requests had not been answered', (t) =>
    withBlog(t, { as: 'kit' }, async (blog) => {
      const gate = await pressFiveHearts(blog)
      for (let count = 0; count < 5; count++) await gate.next()
      await blog.page.reload()
      gate.open()
      await becomes(() => favouritesOf(blog.data, 'kit'), 5)
    }))

  test('a logout waits for five hearts', (t) =>
    withBlog(t, { as: 'kit' }, async (blog) => {
      const gate = await pressFiveHearts(blog)
      await button(blog.page, 'Log out').click()
      gate.open()
      await becomes(() => blog.data.sessions.size, 0)
      assert.deepEqual([favouritesOf(blog.data, 'kit'), await toast(blog.page).count()], [5, 0])
    }))

  test('a heart that hangs holds up no other, and a logout tells of it', (t) =>
    withBlog(t, { as: 'kit' }, async (blog) => {
      const gate = await pressFiveHearts(blog)
      await gate.next()
      for (let count = 0; count < 4; count++) (await gate.next()).pass()
      await becomes(() => favouritesOf(blog.data, 'kit'), 4)
      await logOut(blog.page)
      await shows(toast(blog.page), /may not have been saved/)
    }))

  test("after a favourite, the feed and the article have the server's count", (t) =>
    withBlog(t, { as: 'kit' }, async ({ page, data }) => {
      const heart = hearts(page).first()
      data.articles[0].fans.add({})
      await link(page, SHELF.title).click()
      await shows(heading(page), /A shelf/)
      data.articles[0].fans.add({})
      await heart.click()
      await shows(heart, /^3$/)
      await page.evaluate(() => history.back())
      await shows(heading(page), /Notes on/)
      assert.equal(await heart.innerText(), '3')
    }))

  test('a draft is there again after going back', (t) =>
    withBlog(t, { as: 'robin' }, async ({ page, data }) => {
      await link(page, 'Write').click()
      await field(page, 'Title').fill('Half a thought')
      await page.evaluate(() => history.back())
      await shows(heading(page), /Notes on/)
      await link(page, 'Write').click()
      assert.equal(await field(page, 'Title').inputValue(), 'Half a thought')
      await becomes(() => [...data.drafts.values()].map(({ title }) => title), ['Half a thought'])
    }))

  test('a draft that was written after the session had ended comes back to its writer alone', (t) =>
    withBlog(t, { as: 'robin', path: '/write', allow: /401/ }, async ({ page, server, data }) => {
      data.sessions.clear()
      const gate = server.hold(/^PATCH/)
      await field(page, 'Title').fill('Half a thought')
      const refused = await gate.next()
      await field(page, 'Text').fill('And the last words.')
      refused.pass()
      gate.open()
      await shows(toast(page), /Your session has ended/)

      const fields = () => Promise.all(['Title', 'Text'].map((label) => field(page, label).inputValue()))
      await logIn(page, 'kit')
      assert.deepEqual([await fields(), await toast(page).count()], [['', ''], 0])
      await logOut(page)
      await logIn(page, 'robin')
      await link(page, 'Write').click()
      await becomes(fields, ['Half a thought', 'And the last words.'])
      await becomes(
        () => [...data.drafts].map(([key, { body }]) => [key, body]),
        [['robin _new', 'And the last words.']],
      )
    }))

  test('a logout is tried until the API is back, even if somebody has logged in meanwhile', (t) =>
    withBlog(t, { as: 'robin', allow: /503/ }, async ({ page, server, data }) => {
      const gate = server.hold(/^DELETE/)
      await logOut(page)
      const first = await gate.next()
      await logIn(page, 'kit')
      first.fail()
      ;(await gate.next()).pass()
      await becomes(() => [...data.sessions.values()].map(({ username }) => username), ['kit'])
    }))

  test("another author's editor does not open, and a user is sent away from the login page", (t) =>
    withBlog(t, { as: 'kit', allow: /403/ }, async ({ page, server }) => {
      await page.goto(`${server.url}${SHELF.path}/edit`)
      await shows(page.locator('main'), /Only its author/)
      assert.equal(await page.locator('form').count(), 0)
      await page.goto(`${server.url}/login?next=/favourites`)
      await shows(heading(page), /Your favourites/)
    }))

  test('comments do not say Live before they have connected, on a second visit either', (t) =>
    withBlog(t, { path: SHELF.path }, async ({ page, server }) => {
      const connection = page.locator('.connection')
      await shows(connection, /Live/)
      await link(page, 'Odd Jobs').click()
      await shows(heading(page), /Notes on/)
      const gate = server.hold(/live$/)
      await link(page, SHELF.title).click()
      await gate.next()
      assert.equal(await connection.innerText(), 'Connecting…')
      gate.open()
      await shows(connection, /Live/)
    }))

  test('a toast goes when the change is made again', (t) =>
    withBlog(t, { as: 'kit', allow: /503/ }, async ({ page, server }) => {
      const gate = server.hold(/^PUT/)
      await hearts(page).first().click()
      ;(await gate.next()).fail()
      await toast(page).waitFor()
      await hearts(page).first().click()
      ;(await gate.next()).pass()
      await rest(page)
      assert.equal(await toast(page).count(), 0)
    }))

  test('a text that is too long is refused at its field, or in plain words', (t) =>
    withBlog(t, { as: 'robin', path: `${SHELF.path}/edit`, allow: /422|413/ }, async ({ page }) => {
      await field(page, 'Text').fill('word '.repeat(30_000))
      await button(page, 'Save').click()
      await becomes(() => noteOf(page, 'Text'), 'Keep the text to 20,000 characters.')
      assert.equal(await toast(page).count(), 0)
      await field(page, 'Text').fill('word '.repeat(220_000))
      await shows(toast(page), /too much text/)
      await shows(page.locator('.note'), /not kept/)
    }))

  test("at 360 px the user's name shows, by its short form until /me has stopped failing", (t) =>
    withBlog(t, { as: 'robin', allow: /503/, viewport: { width: 360, height: 740 } }, async ({ page, server }) => {
      const name = page.locator('.me > :last-child:visible')
      const gate = server.hold(/^GET \/me$/)
      await page.reload()
      for (let attempt = 0; attempt < 3; attempt++) (await gate.next()).fail()
      await shows(heading(page), /Notes on/)
      assert.equal(await name.innerText(), 'robin')
      gate.open()
      await shows(name, /Robin Sample/)
    }))

  test('related articles come in one request, and their hearts work', (t) =>
    withBlog(t, { as: 'kit', path: SHELF.path }, async ({ page, server }) => {
      await button(page, 'More like this').click()
      await becomes(
        () => titles(page),
        ['Finding the click in a bicycle', 'Sharpen it sooner', 'Patching a tube in the rain'],
      )
      assert.equal(server.lines(/previews/).length, 1)
      await hearts(page).last().click()
      await shows(hearts(page).last(), /^1$/)
      await screenshot(page, 'blog-related', { fullPage: true })
    }))
}
