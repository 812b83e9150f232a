import assert from 'node:assert/strict'
import { test } from 'node:test'
import { event } from './streams/events.mjs'
import { onlyIn, setUpTabs } from './support/browser.mjs'
import { setUpBuild } from './support/build.mjs'
import { becomes } from './support/eventually.mjs'
import { startServer } from './support/server.mjs'

const folder = setUpBuild('__tests__/browser/streams/app', { mode: 'development' })
const withTabs = setUpTabs()

/** A server whose feed sends the number after `Last-Event-ID` and stays open. It says nothing about caching. */
async function feedServer(t) {
  const open = new Set()
  function api({ url, headers }, response) {
    if (url !== '/feed') return response.writeHead(200, { 'content-type': 'application/json' }).end('"pong"')
    const id = Number(headers['last-event-id'] ?? 0) + 1
    response.writeHead(200, { 'content-type': 'text/event-stream' }).write(event(id, id))
    open.add(response.on('close', () => open.delete(response)))
  }
  return { ...(await startServer(t, { folder, api })), open }
}

const eventsIn = (tab) => tab.evaluate(() => String(window.events))

async function follow(tab, url, options = {}) {
  await tab.goto(url)
  await tab.evaluate((options) => {
    const { createClient, stream, watch } = window.fetchwell
    window.client = createClient({ baseURL: '/api' })
    watch(window.client, stream('/feed', { live: true, ...options }), ({ data }) => (window.events = data))
  }, options)
  await becomes(() => eventsIn(tab), '1')
}

test('one live stream runs in two tabs, and asks as EventSource does', (t) =>
  withTabs({}, async (page) => {
    const { url, requests, open } = await feedServer(t)
    await follow(page, url)
    await follow(await page.context().newPage(), url)
    assert.equal(open.size, 2)
    // A browser sends this `Cache-Control` for a request that goes past its cache, and so waits for no other.
    for (const { headers } of requests)
      assert.deepEqual([headers.accept, headers['cache-control']], ['text/event-stream', 'no-cache'])
  }))

test(
  'eight tabs with pauseWhenHidden leave room for a request',
  onlyIn('chromium', 'Only its tabs can be hidden.'),
  (t) =>
    withTabs({}, async (first) => {
      const { url, open } = await feedServer(t)
      let tab = first
      await follow(tab, url, { pauseWhenHidden: true })
      for (let count = 1; count < 8; count++) {
        await tab.hide()
        tab = await first.context().newPage()
        await follow(tab, url, { pauseWhenHidden: true })
      }
      assert.equal(await tab.evaluate(() => window.client.request('/ping')), 'pong')
      await becomes(() => open.size, 1)
      await first.show()
      await becomes(() => eventsIn(first), '1,2')
    }),
)

test('a form with a file is sent whole through a middleware, with progress', (t) =>
  withTabs({}, async (page) => {
    const api = (request, response) => request.pipe(response.writeHead(200, { 'content-type': 'text/csv' }))
    await page.goto((await startServer(t, { folder, api })).url)
    const [echo, direction] = await page.evaluate(async () => {
      const { createClient, createProgress } = window.fetchwell
      const client = createClient({ middleware: [(request, next) => next(request)] })
      const [body, progress] = [new FormData(), createProgress()]
      body.append('photo', new Blob(['pixels']), 'a.png')
      return [await client.request('POST /api/files', { body, progress }), progress.direction]
    })
    assert.match(echo, /filename="a\.png"[^]*\r\n\r\npixels\r\n/)
    assert.equal(direction, 'down')
  }))
