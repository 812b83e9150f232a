import assert from 'node:assert/strict'
import { becomes } from '../support/eventually.mjs'
import { CLIENTS, reply } from './site.mjs'

const begin = (response, headers, then) =>
  response.writeHead(200, { 'content-type': 'application/json', ...headers }).write('[1,2', then)

const STALLS = { 'before the headers': () => {}, 'in the body': (response) => begin(response) }

const BREAKS = {
  'before the headers': (response) => response.destroy(),
  'short of its length': (response) => begin(response, { 'content-length': 99 }, () => response.socket.end()),
  'before its last chunk': (response) => begin(response, {}, () => response.socket.end()),
}

export function interruptionTests(check) {
  for (const [route, configure] of Object.entries(CLIENTS)) {
    for (const [where, stall] of Object.entries(STALLS)) {
      check(`an abort ${where} closes the socket, ${route}`, async ({ answer, attempt, page }) => {
        const received = answer(stall)
        const input = await page.evaluateHandle(() => new AbortController())
        const outcome = attempt((client, { signal }) => client.request('/slow', { signal }), { configure, input })
        await becomes(() => received.length, 1)
        await input.evaluate((controller) => controller.abort())
        assert.deepEqual(await outcome, { error: 'AbortError' })
        await becomes(() => received[0].socket.destroyed, true)
      })

      check(`a timeout ${where} closes the socket, ${route}`, async ({ answer, attempt }) => {
        const received = answer(stall)
        // A busy machine can time out before the request has left, so the limit grows until one arrives.
        for (let input = 200; received.length === 0; input *= 2) {
          const outcome = await attempt((client, timeout) => client.request('/slow', { timeout }), { configure, input })
          assert.deepEqual(outcome, { error: 'TimeoutError' })
        }
        await becomes(() => received.every(({ socket }) => socket.destroyed), true)
      })
    }

    for (const [where, cut] of Object.entries(BREAKS)) {
      check(`an answer cut ${where} is a NetworkError, ${route}`, async ({ answer, attempt }) => {
        answer(cut)
        const outcome = await attempt((client) => client.request('/cut', { retry: 0 }), { configure })
        assert.deepEqual(outcome, { error: 'NetworkError' })
      })
    }

    check(`a read recovers from a cut answer and a 503, ${route}`, async ({ answer, attempt }) => {
      const received = answer(BREAKS['short of its length'], reply('', null, 503), reply('[1,2,3]'))
      assert.deepEqual(await attempt((client) => client.request('/cut'), { configure }), { data: [1, 2, 3] })
      assert.equal(received.length, 3)
    })

    check(`a write whose answer is cut is not sent again, ${route}`, async ({ answer, attempt }) => {
      const received = answer(BREAKS['short of its length'])
      const outcome = await attempt((client) => client.run('POST /cut', { body: [1] }).unwrap(), { configure })
      assert.deepEqual([outcome, received.length], [{ error: 'NetworkError' }, 1])
    })
  }

  check("a middleware's own signal closes the socket", async ({ answer, attempt, page }) => {
    const received = answer(() => {})
    const configure = () => {
      const { signal } = (window.controller = new AbortController())
      return { middleware: [(request, next) => next(new Request(request, { signal }))] }
    }
    const outcome = attempt((client) => client.request('/slow', { retry: 0 }), { configure })
    await becomes(() => received.length, 1)
    await page.evaluate(() => window.controller.abort())
    assert.ok((await outcome).error)
    await becomes(() => received[0].socket.destroyed, true)
  })
}
