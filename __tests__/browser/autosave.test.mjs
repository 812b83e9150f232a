import assert from 'node:assert/strict'
import { json } from 'node:stream/consumers'
import { test } from 'node:test'
import { setUpBrowser } from './support/browser.mjs'
import { setUpBuild } from './support/build.mjs'
import { becomes, shows } from './support/eventually.mjs'
import { startServer } from './support/server.mjs'

const folder = setUpBuild('__tests__/browser/autosave', { mode: 'production' })
const withProfile = setUpBrowser()

/** Longer than any test, so that only leaving can send. */
const NEVER = 600_000

/** As a user closes it. Without the option, a driver skips `beforeunload`. */
const close = (tab) => tab.close({ runBeforeUnload: true })

async function noteServer(t) {
  const note = { text: '[]' }
  async function api(request, response) {
    if (request.method === 'PATCH') Object.assign(note, await json(request))
    response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(note))
  }
  return { ...(await startServer(t, { folder, api })), note }
}

/** Types at the caret as a keyboard does, with one input event for each key and a task between them. */
const type = (page, keys) =>
  page.locator('textarea').evaluate(async (_, keys) => {
    for (const key of keys) {
      document.execCommand(key === '\b' ? 'delete' : 'insertText', false, key)
      await new Promise((resolve) => setTimeout(resolve, 2))
    }
  }, keys)

async function openBetweenBrackets(page, url) {
  await page.goto(url)
  await page.locator('textarea').evaluate((input) => {
    input.focus()
    input.setSelectionRange(1, 1)
  })
}

test('fast typing in the middle keeps its caret, through answers, reloads and a failure', (t) =>
  withProfile({ allow: /503/ }, async (page) => {
    const server = await noteServer(t)
    await openBetweenBrackets(page, `${server.url}/?wait=10`)
    const gate = server.hold(/^PATCH/)
    await type(page, 'The quick')
    const first = await gate.next()
    await type(page, ' brown')
    first.fail()
    const second = await gate.next()
    await type(page, ' cat\b\b\bfox')
    second.pass()
    await gate.next()
    gate.open()
    await type(page, ' jumps over the lazy dog, and then it jumps all the way back')

    const text = '[The quick brown fox jumps over the lazy dog, and then it jumps all the way back]'
    await becomes(() => server.note.text, text)
    await shows(page.locator('output'), /saved/)
    const shown = await page.locator('textarea').evaluate((input) => [input.value, input.selectionStart])
    assert.deepEqual(shown, [text, text.length - 1])
  }))

test('the last words arrive when the tab is closed or left within the wait', (t) =>
  withProfile({}, async (page) => {
    const ways = [
      ['closed', close],
      ['closed without warning', (tab) => tab.close()],
      ['reloaded', (tab) => tab.reload()],
      ['left', (tab) => tab.goto('about:blank')],
      ['closed through a middleware', close, '&middleware'],
    ]
    for (const [name, leave, more = ''] of ways) {
      const server = await noteServer(t)
      const tab = await page.context().newPage()
      await openBetweenBrackets(tab, `${server.url}/?wait=${NEVER}${more}`)
      await type(tab, name)
      assert.deepEqual(server.lines(/^PATCH/), [])
      await leave(tab)
      await becomes(() => server.note.text, `[${name}]`)
      assert.equal(server.requests.find(({ line }) => /^PATCH/.test(line)).headers.authorization, 'Bearer token')
    }
  }))

test('they arrive too when the tab is closed behind a request that hangs', (t) =>
  withProfile({}, async (page) => {
    const server = await noteServer(t)
    const tab = await page.context().newPage()
    await openBetweenBrackets(tab, `${server.url}/?wait=10`)
    const gate = server.hold(/^PATCH/)
    await type(tab, 'a')
    await gate.next()
    await type(tab, 'bc')
    await close(tab)
    ;(await gate.next()).pass()
    await becomes(() => server.note.text, '[abc]')
  }))

test('with an outbox, the next tab sends the last words of one that was closed', (t) =>
  withProfile({}, async (page) => {
    const server = await noteServer(t)
    const url = `${server.url}/?outbox&wait=${NEVER}`
    const tab = await page.context().newPage()
    await openBetweenBrackets(tab, url)
    await type(tab, 'abc')
    await close(tab)
    await page.goto(url)
    await becomes(() => server.note.text, '[abc]')
  }))

test("a form that another tab's login unmounts sends nothing as the next user", (t) =>
  withProfile({}, async (page) => {
    const server = await noteServer(t)
    const url = `${server.url}/?wait=${NEVER}`
    const other = await page.context().newPage()
    await other.goto(url)
    await openBetweenBrackets(page, url)
    await type(page, 'private')
    // The pause makes sure that the token is seen before the reset, as it often is without one.
    await other.evaluate(() => window.logIn('next', 10))
    await becomes(() => page.locator('textarea').evaluate((input) => input.value), '[]')
    await page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 400)))
    assert.deepEqual(server.lines(/^PATCH/), [])
  }))
