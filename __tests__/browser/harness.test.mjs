// What other tests rely on the browsers and their driver for. A new version of either that breaks it fails here.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { browserName, screenshot, setUpBrowser, withDiskProfile } from './support/browser.mjs'
import { setUpBuild } from './support/build.mjs'
import { becomes } from './support/eventually.mjs'
import { startServer } from './support/server.mjs'

const folder = setUpBuild('__tests__/browser/library', { mode: 'production' })
const withProfile = setUpBrowser()
const serve = (t) => startServer(t, { folder, api: (_, response) => response.end() })

const holdLock = (page) =>
  page.evaluate(() => new Promise((held) => navigator.locks.request('lock', () => new Promise(() => held()))))
const isLockFree = (page) => page.evaluate(() => navigator.locks.request('lock', { ifAvailable: true }, Boolean))

/** Stores `note` in IndexedDB if it is given, and returns what is stored. */
function stored(page, note) {
  return page.evaluate(async (note) => {
    const opening = indexedDB.open('notes')
    opening.onupgradeneeded = () => opening.result.createObjectStore('notes')
    await new Promise((resolve) => (opening.onsuccess = resolve))
    const transaction = opening.result.transaction('notes', 'readwrite', { durability: 'strict' })
    if (note) transaction.objectStore('notes').put(note, 1)
    const reading = transaction.objectStore('notes').get(1)
    await new Promise((resolve) => (transaction.oncomplete = resolve))
    return reading.result
  }, note)
}

test(`the browser is ${browserName}, and a screenshot has the size of its window`, async (t) => {
  const server = await serve(t)
  await withProfile({ viewport: { width: 320, height: 200 } }, async (page) => {
    await page.goto(server.url)
    assert.match(
      await page.evaluate(() => navigator.userAgent),
      { chromium: /Chrome/, firefox: /Firefox/ }[browserName],
    )
    const png = await screenshot(page, 'harness')
    assert.deepEqual([png.toString('latin1', 1, 4), png.readUInt32BE(16), png.readUInt32BE(20)], ['PNG', 320, 200])
  })
})

for (const [kind, cause] of Object.entries({
  'a warning': "console.warn('On purpose')",
  'an uncaught error': "setTimeout(() => { throw new Error('On purpose') })",
  'an unhandled rejection': "Promise.reject(new Error('On purpose'))",
})) {
  test(`${kind} in the page fails the test`, async (t) => {
    const server = await serve(t)
    const visit = withProfile({}, async (page) => {
      await page.goto(server.url)
      const reported = page.context().waitForEvent(kind === 'a warning' ? 'console' : 'weberror')
      await page.addScriptTag({ content: cause })
      await reported
    })
    await assert.rejects(visit, ({ actual }) => /On purpose/.test(actual))
  })
}

test('two tabs share storage and locks, and closing one drops its request and its lock', async (t) => {
  const server = await serve(t)
  await withProfile({}, async (first) => {
    const second = await first.context().newPage()
    for (const tab of [first, second]) await tab.goto(server.url)
    await stored(first, 'shared')
    await holdLock(first)
    assert.deepEqual([await stored(second), await isLockFree(second)], ['shared', false])

    const gate = server.hold(/POST/)
    await first.evaluate(() => void fetch('/api/notes', { method: 'POST' }).catch(() => {}))
    const request = await gate.next()
    await first.close()
    await becomes(() => request.socket.destroyed, true)
    await becomes(() => isLockFree(second), true)
  })
  await withProfile({}, async (stranger) => {
    await stranger.goto(server.url)
    assert.equal(await stored(stranger), undefined)
  })
})

test('a browser that is killed in a request starts again with its IndexedDB, and without its locks', async (t) => {
  const server = await serve(t)
  await withDiskProfile({}, async (page, restart) => {
    await page.goto(server.url)
    await stored(page, 'kept')
    await holdLock(page)
    const gate = server.hold(/POST/)
    await page.evaluate(() => void fetch('/api/notes', { method: 'POST' }).catch(() => {}))
    const request = await gate.next()

    const next = await restart(() => becomes(() => request.socket.destroyed, true))
    await next.goto(server.url)
    assert.deepEqual([await stored(next), await isLockFree(next)], ['kept', true])
  })
})

test('fill replaces the text by an edit of the browser, which is what React listens for', async (t) => {
  const server = await serve(t)
  await withProfile({}, async (page) => {
    await page.goto(server.url)
    await page.evaluate(() => (window.oninput = (event) => (window.edit = [event.isTrusted, event.target.value])))
    await page.getByLabel('Email').fill('new@example.com')
    assert.deepEqual(await page.evaluate(() => window.edit), [true, 'new@example.com'])
  })
})

test('a file input takes bytes, or a file on disk', async (t) => {
  const server = await serve(t)
  await withProfile({}, async (page) => {
    const input = page.getByLabel('File')
    const chosen = () => input.evaluate(async ({ files: [file] }) => [file.name, (await file.text()).slice(0, 9)])
    await page.goto(server.url)
    await input.setInputFiles({ name: 'note.txt', mimeType: 'text/plain', buffer: Buffer.from('Hello') })
    assert.deepEqual(await chosen(), ['note.txt', 'Hello'])
    await input.setInputFiles(`${folder}/index.html`)
    assert.deepEqual(await chosen(), ['index.html', '<!doctype'])
  })
})
