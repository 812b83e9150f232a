import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { test } from 'node:test'
import { screenshot } from '../support/browser.mjs'
import { becomes, eventually, shows } from '../support/eventually.mjs'
import { button, heading, link, loadingBar, noteOf, rest, SHELF, toast } from './screen.mjs'

/** What the browsers say of a connection that is cut. */
const CUT = /Failed to load resource|NetworkError|input stream/

export function streamingTests(withBlog) {
  test('live comments survive a restart of the API, with none lost and none twice', (t) =>
    withBlog(t, { as: 'kit', path: SHELF.path, allow: CUT }, async ({ page, server, data }) => {
      const comments = page.getByRole('region', { name: 'Comments' })
      const added = async () => (await comments.locator('li > :last-child').allInnerTexts()).slice(2)
      const connections = () => server.requests.filter(({ line }) => line.endsWith('/live'))
      async function post(text) {
        await page.getByLabel('Your comment').fill(text)
        await button(page, 'Post').click()
        await rest(page)
      }
      await shows(comments.getByRole('status'), /Live/)
      await post('Before')
      await becomes(added, ['Before'])
      assert.equal(connections().length, 1)

      const startApi = server.stopApi()
      await shows(comments.getByRole('status'), /Reconnecting/)
      await eventually(() => assert.ok(connections().length > 1, 'a reconnect is refused'))
      data.articles[0].comments.push({ id: 4, author: data.users[0], text: 'Missed', postedAt: new Date() })
      assert.deepEqual([await added(), await loadingBar(page).count()], [['Before'], 0])
      startApi()
      await becomes(added, ['Before', 'Missed'])
      await shows(comments.getByRole('status'), /Live/)
      assert.equal(connections().at(-1).headers['last-event-id'], '3')
      await post('After')
      await becomes(added, ['Before', 'Missed', 'After'])
      assert.equal(await toast(page).count(), 0)

      await link(page, 'Odd Jobs').click()
      await becomes(() => connections().at(-1).socket.destroyed, true)
      await link(page, SHELF.title).click()
      await post('Back')
      await becomes(added, ['Before', 'Missed', 'After', 'Back'])
    }))

  test('a summary streams in to its end', (t) =>
    withBlog(t, { path: SHELF.path }, async ({ page }) => {
      await button(page, 'Summarise').click()
      await shows(page.locator('output[aria-busy=false]'), /^No wall in an old house .* plane down to the mark\.$/)
      await screenshot(page, 'blog-article', { fullPage: true })
    }))

  test('stopping a summary closes its socket and keeps its words, and so does leaving', (t) =>
    // The server sends one word and then waits for longer than any test.
    withBlog(t, { path: SHELF.path, wordTime: 600_000 }, async ({ page, server }) => {
      const closed = () =>
        server.requests.filter(({ line }) => /summary/.test(line)).map(({ socket }) => socket.destroyed)
      await button(page, 'Summarise').click()
      await shows(page.locator('output[aria-busy=true]'), /^No$/)
      await button(page, 'Stop').click()
      await becomes(closed, [true])
      await shows(page.locator('output[aria-busy=false]'), /^No$/)

      await button(page, 'Summarise').click()
      await becomes(closed, [true, false])
      await link(page, 'Odd Jobs').click()
      await becomes(closed, [true, true])
      assert.equal(await toast(page).count(), 0)
    }))

  test('an upload moves its progress bar, can be cancelled, and arrives byte for byte', (t) =>
    withBlog(t, { as: 'robin', path: `${SHELF.path}/edit`, allow: /422/ }, async ({ page, server, data }) => {
      const input = page.getByLabel('Cover image')
      await input.setInputFiles({ name: 'note.png', mimeType: 'image/png', buffer: Buffer.from('No image') })
      await becomes(() => noteOf(page, 'Cover image'), 'Choose a PNG or a JPEG.')

      // A picture, padded to more than the sockets' buffers take, so that the upload stalls while the server holds it.
      const bytes = Buffer.concat([await page.screenshot(), randomBytes(24_000_000)])
      const folder = mkdtempSync(join(tmpdir(), 'fetchwell-upload-'))
      t.after(() => rmSync(folder, { recursive: true }))
      writeFileSync(join(folder, 'cover.png'), bytes)
      const bar = page.getByRole('progressbar', { name: 'Upload' })
      const gate = server.hold(/^POST \/images/)
      async function uploadPartly() {
        await input.setInputFiles(join(folder, 'cover.png'))
        const request = await gate.next()
        await eventually(async () => {
          const fraction = await bar.evaluate(({ value }) => value)
          assert.ok(fraction > 0 && fraction < 1, `${fraction} is part of the way`)
        })
        return request
      }

      const cancelled = await uploadPartly()
      assert.equal(await button(page, 'Save').getAttribute('aria-disabled'), 'true')
      await screenshot(page, 'blog-upload', { fullPage: true })
      await button(page, 'Cancel').click()
      await bar.waitFor({ state: 'detached' })
      cancelled.pass()
      await becomes(() => cancelled.socket.destroyed, true)
      ;(await uploadPartly()).pass()
      await page.getByAltText('The cover').waitFor()
      assert.deepEqual(
        [...data.images.values()].map((image) => image.bytes.equals(bytes)),
        [true],
      )

      await button(page, 'Save').click()
      await shows(heading(page), /A shelf/)
      await becomes(() => page.locator('img.cover').evaluate((image) => image.naturalWidth > 0), true)
      assert.equal(await toast(page).count(), 0)
    }))
}
