// The outbox on a browser's own IndexedDB, Web Locks and BroadcastChannel.
import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { test } from 'node:test'
import { browserName, needsDiskProfile, setUpBrowser, withDiskProfile } from './support/browser.mjs'
import { setUpBuild } from './support/build.mjs'
import { becomes } from './support/eventually.mjs'
import { startServer } from './support/server.mjs'

const folder = setUpBuild('__tests__/browser/offline', { mode: 'production' })
const withProfile = setUpBrowser()
const allow = /Failed to load resource/

/** Notes that honour idempotency keys. While `isMute` is set, a write is applied and its answer withheld. */
async function serve(t) {
  const state = { notes: [], files: [], keys: [], isMute: false }
  const answers = new Map()
  async function api(request, response) {
    const key = request.headers['idempotency-key']
    const body = await buffer(request).catch(() => undefined)
    if (!body) return
    if (key && !answers.has(key)) {
      const sent = new Response(body, { headers: request.headers })
      if (request.url === '/files') state.files.push((await sent.formData()).get('file'))
      else state.notes.push({ id: state.notes.length + 1, ...(await sent.json()) })
      answers.set(key, state.notes.at(-1) ?? {})
    }
    if (key) state.keys.push(key)
    if (key && state.isMute) return
    response.setHeader('content-type', 'application/json').end(JSON.stringify(key ? answers.get(key) : state.notes))
  }
  return Object.assign(state, await startServer(t, { folder, api }))
}

async function openTabs(page, server) {
  const tabs = [page, await page.context().newPage()]
  for (const [index, tab] of tabs.entries()) {
    await tab.goto(`${server.url}/?${index}`)
    await becomes(() => notesIn(tab), [])
  }
  return tabs
}

/** Adds a note whose answer is withheld. Either tab may send it, and that one is given first. */
async function startSending(page, server) {
  const tabs = await openTabs(page, server)
  server.isMute = true
  assert.equal(await add(tabs[0], 'first'), true)
  await becomes(() => server.keys.length, 1)
  const { referer } = server.requests.find(({ line }) => line.startsWith('POST')).headers
  return referer.endsWith('?0') ? tabs : tabs.reverse()
}

const notesIn = (tab) => tab.evaluate(() => window.app.notes())
const textsIn = async (tab) => (await notesIn(tab))?.map(({ text }) => text)
const add = (tab, text) => tab.evaluate((text) => window.app.add(text), text)
const left = (tab) => tab.evaluate(() => window.app.queue.getState().items.length)

test('two tabs add, one sends, and the other takes over when that closes in the middle of a request', async (t) => {
  const server = await serve(t)
  await withProfile({ allow }, async (page) => {
    const [sender, other] = await startSending(page, server)
    await add(other, 'second')
    await add(sender, 'third')
    for (const tab of [sender, other]) await becomes(() => textsIn(tab), ['first', 'second', 'third'])
    assert.equal(server.keys.length, 1)

    server.isMute = false
    await sender.close()
    await becomes(() => left(other), 0)
    assert.deepEqual(
      server.notes.map(({ text }) => text),
      ['first', 'second', 'third'],
    )
    assert.deepEqual([server.keys.length, server.keys[1]], [4, server.keys[0]])
    await becomes(() => notesIn(other), server.notes)
    assert.deepEqual(await other.evaluate(() => window.app.doubled), [])
  })
})

test('a sender that is stopped dead, with its lock, is replaced', { skip: browserName !== 'chromium' }, async (t) => {
  const server = await serve(t)
  await withProfile({ allow }, async (page) => {
    const [sender, other] = await startSending(page, server)
    await add(other, 'second')

    const session = await page.context().newCDPSession(sender)
    await session.send('Debugger.enable')
    await session.send('Runtime.evaluate', { expression: 'setTimeout(() => { debugger })' })
    server.isMute = false
    await becomes(() => left(other), 0)
    await session.send('Debugger.resume')
    await becomes(() => left(sender), 0)
    await becomes(() => notesIn(sender), server.notes)
    assert.deepEqual([server.notes.length, server.keys.length], [2, 3])
  })
})

test('a note and a file outlive a killed browser, and the file its own deletion', needsDiskProfile, async (t) => {
  const server = await serve(t)
  const bytes = randomBytes(3_000_000)
  const files = mkdtempSync(join(tmpdir(), 'fetchwell-file-'))
  t.after(() => rmSync(files, { recursive: true, force: true }))
  writeFileSync(join(files, 'photo.png'), bytes)

  await withDiskProfile({ allow }, async (page, restart) => {
    await page.goto(server.url)
    server.isMute = true
    await add(page, 'first')
    await page.getByLabel('File').setInputFiles(join(files, 'photo.png'))
    assert.equal(await page.evaluate(() => window.app.upload()), true)
    await becomes(() => server.keys.length, 1)

    const next = await restart(() => rmSync(files, { recursive: true }))
    server.isMute = false
    await next.goto(server.url)
    await becomes(() => server.files.length, 1)
    await becomes(() => left(next), 0)
    const [file] = server.files
    assert.deepEqual([file.name, file.type, server.notes.length], ['photo.png', 'image/png', 1])
    assert.ok(bytes.equals(Buffer.from(await file.arrayBuffer())))
  })
})

test('on a full localStorage, an item goes from memory after one warning', async (t) => {
  const server = await serve(t)
  await withProfile({ allow: /outbox could not use/ }, async (page) => {
    const warnings = []
    page.on('console', (message) => message.type() === 'warning' && warnings.push(message.text()))
    await page.goto(`${server.url}/?localStorage`)
    assert.equal(await add(page, 'small'), true)
    await page.evaluate(() => {
      for (let size = 2 ** 23; size >= 1; size /= 2) {
        try {
          localStorage.setItem(`filler ${size}`, 'x'.repeat(size))
        } catch {
          // A smaller piece may still fit.
        }
      }
    })
    assert.equal(await add(page, 'large'.repeat(1000)), false)
    await becomes(() => server.notes.length, 2)
    await becomes(() => left(page), 0)
    assert.equal(warnings.length, 1)
  })
})
