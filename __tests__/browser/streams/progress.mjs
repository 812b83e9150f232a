import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { buffer } from 'node:stream/consumers'
import { gzipSync } from 'node:zlib'
import { CLIENTS, reply, scriptedServer } from '../http/site.mjs'
import { screenshot } from '../support/browser.mjs'
import { becomes, eventually, shows } from '../support/eventually.mjs'
import { startServer } from '../support/server.mjs'
import { begin, event } from './events.mjs'

const SIZE = 300_000
const BYTES = Buffer.from(Array.from({ length: SIZE }, (_, index) => index % 251))
const OK = reply('{"ok":true}', undefined, 200, { 'content-length': 11 })

/** In the page: sends `BYTES` as a file in a form, and gives the result with every state of its tracker. */
async function sendForm(client, { size, url = '/files', ...options }) {
  const states = []
  const body = new FormData()
  body.append('title', 'Grüße')
  body.append('photo', new Blob([Uint8Array.from({ length: size }, (_, index) => index % 251)]), 'a.png')
  const progress = window.fetchwell.createProgress((state) => states.push(state))
  const { data, error, meta } = await client.run(`POST ${url}`, { body, progress, ...options })
  return { data, error: error?.name, body: error?.data, type: meta?.headers.get('content-type'), states }
}

async function assertForm({ headers, bytes }) {
  const form = await new Response(bytes, { headers: { 'content-type': headers['content-type'] } }).formData()
  assert.equal(form.get('title'), 'Grüße')
  assert.ok(BYTES.equals(Buffer.from(await form.get('photo').arrayBuffer())), 'the file arrives byte for byte')
}

const ups = (states) => states.filter(({ direction }) => direction === 'up')

/** A server that reads no body until it is told to, so that an upload stops once the buffers on the way are full. */
async function slowServer(t, folder) {
  const arrived = []
  const server = await startServer(t, { folder, api: (request, response) => arrived.push({ request, response }) })
  return { ...server, next: () => eventually(() => arrived.shift() ?? assert.fail('no request has arrived')) }
}

export function progressTests(test, folder) {
  for (const [way, configure] of Object.entries(CLIENTS)) {
    test(`a form goes up and its answer comes down, ${way}`, async ({ attempt, answer }) => {
      const received = answer(OK)
      const { data: result } = await attempt(sendForm, { configure, input: { size: SIZE, headers: { 'x-own': '1' } } })
      assert.deepEqual([result.data, result.type], [{ ok: true }, 'application/json'])
      await assertForm(received[0])
      assert.equal(received[0].headers['x-own'], '1')
      const total = received[0].bytes.length
      assert.deepEqual(ups(result.states).at(-1), { direction: 'up', loaded: total, total, fraction: 1 })
      assert.deepEqual(result.states.at(-1), { direction: 'down', loaded: 11, total: 11, fraction: 1 })
      assert.match(result.states.map(({ direction }) => direction).join(''), /^(up)+(down)+$/)
    })

    for (const [ending, error] of Object.entries({ abort: 'AbortError', timeout: 'TimeoutError' })) {
      test(`${ending} ends an upload and closes its socket, ${way}`, async ({ page, attempt, url }, t) => {
        const server = await slowServer(t, folder)
        await page.goto(server.url)
        t.after(() => page.goto(url))
        const result = attempt(
          (client, ending) => {
            const progress = (window.progress = window.fetchwell.createProgress())
            const body = new Blob([new Uint8Array(32e6)])
            window.run = client.run('POST /files', { body, progress, timeout: ending === 'timeout' && 2000 })
            return window.run.unwrap()
          },
          { configure, input: ending },
        )
        if (ending === 'abort') {
          await eventually(() => assert.equal(server.requests.length, 1))
          await page.evaluate(() => window.run.abort())
        }
        assert.deepEqual(await result, { error })
        if (server.requests.length) await assert.rejects(buffer((await server.next()).request), /aborted/)
        assert.ok(await page.evaluate(() => window.progress.direction === 'up' && window.progress.fraction !== 1))
      })
    }
  }

  test('a bar follows the wire', async ({ page, url }, t) => {
    const server = await slowServer(t, folder)
    await page.goto(server.url)
    t.after(() => page.goto(url))
    await page.getByRole('button', { name: 'Upload' }).click()
    const { request, response } = await server.next()
    assert.equal(request.httpVersion, '1.1')
    await shows(page.locator('#upload'), /^up 0\.\d+$/)
    await screenshot(page, 'upload')
    assert.equal((await buffer(request)).length, 32e6)
    await shows(page.locator('#upload'), /^up 1$/)
    reply('"Saved"')(response)
    await shows(page.locator('#upload'), /^Saved$/)
  })

  test('a middleware that sends again with a new token starts it over, with the same bytes', async (site) => {
    const received = site.answer(reply('{}', undefined, 401), OK)
    const configure = () => {
      let token = 'old'
      const refresh = async (request, next) => (await next(request), (token = 'new'), next(request))
      return { headers: async () => ({ authorization: token }), middleware: [refresh] }
    }
    const { data: result } = await site.attempt(sendForm, { configure, input: { size: SIZE } })
    assert.deepEqual(
      received.map(({ headers }) => headers.authorization),
      ['old', 'new'],
    )
    for (const request of received) await assertForm(request)
    assert.match(result.states.map(({ direction }) => direction).join(''), /^((up)+(down)+){2}$/)
  })

  test('a failure, a 204 and a broken connection end an upload as they end any request', async ({
    attempt,
    answer,
  }) => {
    const send = async () => (await attempt(sendForm, { input: { size: 10 } })).data
    answer(reply('{"why":"é"}', undefined, 422))
    const refused = await send()
    assert.deepEqual([refused.error, refused.body], ['HttpError', { why: 'é' }])
    answer(reply('', null, 204))
    const empty = await send()
    assert.deepEqual([empty.data, empty.states.at(-1).fraction], [null, 1])
    answer((response) => response.destroy())
    assert.equal((await send()).error, 'NetworkError')
  })

  for (const [name, configure, options] of [
    ['fetch', () => ({ fetch: (input, init) => fetch(input, { ...init, headers: { 'x-own': '1' } }) })],
    ['credentials', () => ({ credentials: 'omit' })],
    [
      'credentials through a middleware',
      () => ({ credentials: 'omit', middleware: [(request, next) => next(request)] }),
    ],
    ['redirect', () => ({}), { redirect: 'error' }],
  ]) {
    test(`the client's own ${name} wins, and the upload has no fraction`, async ({ page, attempt, answer }) => {
      await page.evaluate(() => (document.cookie = 'user=ann'))
      const received = answer(options ? reply('', null, 307, { location: '/api/elsewhere' }) : OK)
      const { data: result } = await attempt(sendForm, { configure, input: { size: SIZE, ...options } })
      assert.equal(received.length, 1)
      await assertForm(received[0])
      assert.equal(result.error, options && 'NetworkError')
      assert.equal(received[0].headers['x-own'], name === 'fetch' ? '1' : undefined)
      assert.equal(received[0].headers.cookie, name.startsWith('credentials') ? undefined : 'user=ann')
      assert.deepEqual(
        ups(result.states).map(({ fraction }) => fraction),
        [undefined],
      )
    })
  }

  test("another origin gets cookies only with credentials: 'include'", async ({ page, attempt, url }, t) => {
    const other = await scriptedServer(t)
    const cors = { 'access-control-allow-origin': url, 'access-control-allow-credentials': 'true' }
    const received = other.answer(reply('1', undefined, 200, cors))
    await page.evaluate(() => (document.cookie = 'user=ann'))
    for (const credentials of [undefined, 'include']) {
      const { data: result } = await attempt(sendForm, {
        input: { size: 10, url: `${other.url}/api/files`, credentials },
      })
      assert.equal(ups(result.states).at(-1).fraction, 1)
    }
    const posts = received.filter(({ method }) => method === 'POST')
    assert.deepEqual(
      posts.map(({ headers }) => headers.cookie),
      [undefined, 'user=ann'],
    )
  })

  test("a stream's events arrive one by one after an upload, and an abort closes it", async ({
    page,
    attempt,
    answer,
  }) => {
    const [head, tail] = [Buffer.from(event('é🌍')).subarray(0, 11), Buffer.from(event('é🌍')).subarray(11)]
    const received = answer(begin(Buffer.concat([Buffer.from(event('a')), head])))
    const result = attempt(async (client) => {
      const progress = window.fetchwell.createProgress(
        ({ direction, fraction }) => direction === 'up' && (window.sent = fraction),
      )
      const chat = window.fetchwell.stream('POST /chat', { reduce: (all, one) => (window.events = [...all, one]) })
      return (await (window.run = client.run(chat({ body: { ask: 'é' }, progress })))).data
    })
    await becomes(() => page.evaluate(() => [window.sent, window.events]), [1, ['a']])
    received[0].response.write(tail)
    await becomes(() => page.evaluate(() => window.events), ['a', 'é🌍'])
    await page.evaluate(() => window.run.abort())
    assert.deepEqual(await result, { data: ['a', 'é🌍'] })
    await becomes(() => received[0].socket.destroyed, true)
    assert.equal(String(received[0].bytes), '{"ask":"é"}')
  })

  /** In the page: a download, after an upload if there is a `body`. */
  async function download(client, { body, url = '/file' }) {
    const states = (window.states = [])
    const progress = window.fetchwell.createProgress((state) => state.direction === 'down' && states.push(state))
    const blob = await client.request(url, { method: body ? 'POST' : 'GET', body, progress, type: 'blob' })
    return { size: blob.size, type: blob.type, states }
  }

  for (const body of [undefined, 'export']) {
    const after = body ? ', after an upload' : ''

    test(`a download moves to 1${after}`, async ({ page, attempt, answer }) => {
      const bytes = randomBytes(SIZE)
      const received = answer((response, seen) => {
        seen.response = response.writeHead(200, { 'content-type': 'image/png', 'content-length': SIZE })
        response.write(bytes.subarray(0, SIZE / 4))
      })
      const result = attempt(download, { input: { body } })
      await eventually(() => assert.ok(received[0]))
      await becomes(
        () => page.evaluate(() => window.states.some(({ fraction }) => fraction > 0 && fraction <= 0.25)),
        true,
      )
      received[0].response.end(bytes.subarray(SIZE / 4))
      const { size, type, states } = (await result).data
      assert.deepEqual([size, type, states.at(-1).fraction], [SIZE, 'image/png', 1])
    })

    test(`one that is gzipped or has no length has no fraction${after}`, async ({ attempt, answer }) => {
      const zipped = gzipSync(BYTES)
      for (const handler of [
        reply(zipped, 'image/bmp', 200, { 'content-encoding': 'gzip', 'content-length': zipped.length }),
        reply(BYTES, 'image/bmp', 200, { 'transfer-encoding': 'chunked' }),
      ]) {
        answer(handler)
        const { size, states } = (await attempt(download, { input: { body } })).data
        assert.deepEqual([size, states.at(-1).loaded], [SIZE, SIZE])
        assert.deepEqual(
          states.filter(({ fraction }) => fraction !== undefined),
          [],
        )
      }
    })

    test(`one from an origin that hides its gzip never passes 1${after}`, async ({ attempt }, t) => {
      const other = await scriptedServer(t)
      const zipped = gzipSync(BYTES)
      const headers = {
        'content-encoding': 'gzip',
        'content-length': zipped.length,
        'access-control-allow-origin': '*',
      }
      other.answer(reply(zipped, 'image/bmp', 200, headers))
      const { size, states } = (await attempt(download, { input: { body, url: `${other.url}/api/file` } })).data
      assert.equal(size, SIZE)
      assert.deepEqual(
        states.filter(({ fraction }) => fraction > 1),
        [],
      )
    })
  }
}
