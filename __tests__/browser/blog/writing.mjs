import assert from 'node:assert/strict'
import { test } from 'node:test'
import { screenshot } from '../support/browser.mjs'
import { becomes, shows } from '../support/eventually.mjs'
import { button, heading, link, noteOf, rest, SHELF, titles, toast } from './screen.mjs'

export function writingTests(withBlog) {
  test('a favourite shows before its answer, on every page, and a refused one is undone with a toast', (t) =>
    withBlog(t, { as: 'kit', allow: /503/ }, async ({ page, server }) => {
      const heart = button(page.locator('article').first(), /^Favourite/)
      const state = async () => [await heart.getAttribute('aria-pressed'), await heart.innerText()]
      const gate = server.hold(/^PUT/)
      await heart.click()
      await becomes(state, ['true', '1'])
      ;(await gate.next()).pass()
      await rest(page)

      await link(page, SHELF.title).click()
      await shows(heading(page), /A shelf/)
      await heart.click()
      await becomes(state, ['false', '0'])
      await page.evaluate(() => history.back())
      await shows(heading(page), /Notes on/)
      assert.deepEqual(await state(), ['false', '0'])
      ;(await gate.next()).fail()
      await becomes(state, ['true', '1'])
      await shows(toast(page), /Something went wrong/)
      await screenshot(page, 'blog-toast')
      assert.equal(server.lines(/^PUT/).length, 2)
    }))

  test("the editor shows a 422's messages by field, and a saved article shows with no request for it", (t) =>
    withBlog(t, { as: 'kit', allow: /422/ }, async ({ page, server }) => {
      const notes = () => Promise.all(['Title', 'Text', 'Tags'].map((label) => noteOf(page, label)))
      await link(page, 'Write').click()
      await page.getByLabel('Title').fill(SHELF.title)
      await page.getByLabel('Tags').fill('a, b, c, d')
      await button(page, 'Publish').click()
      await becomes(notes, [
        'Another article has this title.',
        'Write at least 20 characters.',
        'Use three tags at most.',
      ])
      assert.equal(await toast(page).count(), 0)
      await screenshot(page, 'blog-editor')

      await page.getByLabel('Title').fill('Oiling a hinge')
      await page.getByLabel('Text').fill('One drop is enough. Two are a stain.')
      await page.getByLabel('Tags').fill('doors')
      await button(page, 'Publish').click()
      await shows(heading(page), /Oiling a hinge/)
      await link(page, 'Edit').click()
      await page.getByLabel('Title').fill('Oiling two hinges')
      await button(page, 'Save').click()
      await shows(heading(page), /Oiling two hinges/)
      assert.deepEqual(server.lines(/oiling-a-hinge$/), ['PUT /articles/oiling-a-hinge'])

      await link(page, 'Odd Jobs').click()
      await becomes(async () => (await titles(page))[0], 'Oiling two hinges')
      await link(page, 'doors').waitFor()
    }))
}
