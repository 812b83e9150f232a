import assert from 'node:assert/strict'
import { setTimeout } from 'node:timers/promises'
import { reply } from '../http/site.mjs'
import { screenshot } from '../support/browser.mjs'
import { becomes, eventually, shows } from '../support/eventually.mjs'

export const event = (data, id) => `${id ? `id: ${id}\n` : ''}data: ${JSON.stringify(data)}\n\n`

/** A handler that writes `body` and leaves the response open, for the test to go on with. */
export function begin(body, type = 'text/event-stream') {
  return (response, seen) => (seen.response = response.writeHead(200, { 'content-type': type })).write(body)
}

const closes = (request) => becomes(() => request.socket.destroyed, true)
const click = (page, name) => page.getByRole('button', { name }).click()

export function eventTests(test) {
  test('an answer grows on screen, and Stop closes its socket and keeps it', async ({ page, answer }) => {
    const received = answer(begin(event('Grüße')))
    await click(page, 'Ask')
    await shows(page.locator('#answer'), /^Grüße$/)
    received[0].response.write(event(' 🌍'))
    await shows(page.locator('#answer'), /^Grüße 🌍$/)
    await screenshot(page, 'streams')
    await click(page, 'Stop')
    await closes(received[0])
    await page.getByRole('button', { name: 'Ask' }).waitFor()
    await shows(page.locator('#answer'), /^Grüße 🌍$/)
    assert.deepEqual(
      received.map(({ bytes }) => String(bytes)),
      ['{"question":"Why?"}'],
    )
  })

  test('an answer that is cut keeps its text beside the error', async ({ page, answer }) => {
    const received = answer(begin(event('Half')))
    await click(page, 'Ask')
    await shows(page.locator('#answer'), /^Half$/)
    received[0].socket.destroy()
    await shows(page.locator('#answer'), /^Half NetworkError$/)
    assert.equal(received.length, 1)
  })

  test('a feed in StrictMode has one connection, resumes at its last id, and closes with its hook', async (site) => {
    const { page, answer } = site
    const received = answer(begin(`retry: 10\n${event('a', 1)}`), reply('{}', undefined, 503), begin(event('b', 2)))
    await click(page, 'Follow')
    await shows(page.locator('#feed'), /1 events, up to a/)
    received[0].socket.destroy()
    await shows(page.locator('#feed'), /2 events, up to b/)
    await click(page, 'Leave')
    await closes(received[2])
    assert.deepEqual(
      received.map(({ headers }) => headers['last-event-id']),
      [undefined, '1', '1'],
    )
  })

  test('a burst makes at most a render a frame, and its last event shows without frames too', async ({
    page,
    answer,
  }) => {
    const received = answer(begin(event(0)))
    await click(page, 'Follow')
    await shows(page.locator('#feed'), /1 events, up to 0/)
    await page.evaluate(() => {
      const counts = (window.counts = { frames: 0, renders: 0, start: performance.now() })
      const onFrame = () => (counts.frames++, requestAnimationFrame(onFrame))
      requestAnimationFrame(onFrame)
      window.onFeedRender = () => counts.renders++
    })
    for (let number = 1; number < 2000; number++) {
      received[0].response.write(event(number))
      if (number % 10 === 0) await setTimeout(1)
    }
    await shows(page.locator('#feed'), /2000 events, up to 1999/)
    const { frames, renders, ms } = await page.evaluate(() => ({
      ...window.counts,
      ms: performance.now() - window.counts.start,
    }))
    // Where a busy machine skips frames, the timer stands in every 100 ms.
    assert.ok(renders > 0 && renders <= frames + ms / 100, `${renders} renders in ${frames} frames`)

    const original = await page.evaluateHandle(() => [
      window.requestAnimationFrame,
      (window.requestAnimationFrame = () => 0),
    ])
    received[0].response.write(event('next') + event('last'))
    await eventually(async () => assert.match(await page.evaluate(() => document.body.textContent), /up to last/))
    await original.evaluate(([request]) => void (window.requestAnimationFrame = request))
    await click(page, 'Leave')
  })

  for (const [type, body, data] of [
    ['text/event-stream', '\ufeffdata: "é🌍"\r\n\r\n:\r\ndata: [1,\r\ndata: 2]\r\n\r\ndata: 3', ['é🌍', [1, 2]]],
    ['application/x-ndjson', '"é🌍"\r\n[1,2]', ['é🌍', [1, 2]]],
  ]) {
    test(`${type} is read from a chunk for each byte`, async ({ attempt, answer }) => {
      answer(async (response) => {
        response.writeHead(200, { 'content-type': type })
        for (const byte of Buffer.from(body)) await setTimeout(1, response.write(Buffer.of(byte)))
        response.end()
      })
      assert.deepEqual(await attempt((client) => client.fetch(window.fetchwell.stream('/events')).unwrap()), { data })
    })
  }

  test("a failure and the app's own page are errors", async ({ attempt, answer }) => {
    const read = (client) => client.run(window.fetchwell.stream('POST /chat')).unwrap()
    answer(reply('{"why":"no"}', undefined, 401))
    assert.deepEqual(await attempt(read), { error: 'HttpError', status: 401, body: { why: 'no' } })
    answer(reply('<!doctype html>', 'text/html'))
    assert.deepEqual(await attempt(read), { error: 'ParseError' })
  })

  test('a silence ends it and closes the socket, through a middleware too', async ({ attempt, answer }) => {
    const received = answer(begin(event(1)))
    const read = (client) => client.fetch(window.fetchwell.stream('/events', { timeout: 1000 })).unwrap()
    const configure = () => ({ middleware: [(request, next) => next(request)] })
    assert.deepEqual(await attempt(read, { configure }), { error: 'TimeoutError' })
    for (const request of received) await closes(request)
  })
}
