import assert from 'node:assert/strict'
import { CLIENTS, reply, scriptedServer } from './site.mjs'

const OK = reply('1')
const redirect = (status, location) => reply('', null, status, { location })
const lines = (received) => received.map(({ method, url, bytes }) => `${method} ${url} ${bytes}`.trim())

const OPEN_TO_ALL = { 'access-control-allow-origin': '*', 'access-control-allow-headers': 'authorization' }

export function routingTests(check) {
  for (const [route, configure] of Object.entries(CLIENTS)) {
    for (const [status, second] of Object.entries({
      302: 'GET /new',
      303: 'GET /new',
      307: 'POST /new [1]',
      308: 'POST /new [1]',
    })) {
      check(`a POST that gets a ${status} goes on as ${second}, ${route}`, async ({ answer, attempt }) => {
        const received = answer(redirect(Number(status), '/api/new'), OK)
        const outcome = await attempt((client) => client.request('POST /old', { body: [1] }), { configure })
        assert.deepEqual([outcome, lines(received)], [{ data: 1 }, ['POST /old [1]', second]])
      })
    }

    check(`redirect: 'error' does not follow, ${route}`, async ({ answer, attempt }) => {
      const received = answer(redirect(302, '/api/new'), OK)
      const outcome = await attempt((client) => client.request('/old', { redirect: 'error', retry: 0 }), { configure })
      assert.deepEqual([outcome, lines(received)], [{ error: 'NetworkError' }, ['GET /old']])
    })

    check(`a param stays one segment, and a query is encoded, ${route}`, async ({ answer, attempt }) => {
      const received = answer(OK)
      const send = (client) => client.request('/files/:name', { params: { name: 'a/b?#%é' }, query: { q: 'c &+é' } })
      await attempt(send, { configure })
      assert.deepEqual(lines(received), ['GET /files/a%2Fb%3F%23%25%C3%A9?q=c+%26%2B%C3%A9'])
    })

    check(`cookies and the referrer go unless the call says otherwise, ${route}`, async ({ answer, attempt, url }) => {
      const received = answer(reply('1', undefined, 200, { 'set-cookie': 'session=1' }))
      const send = async (client) => {
        await client.request('POST /login')
        await client.request('/me')
        await client.request('/me', { credentials: 'omit', referrerPolicy: 'no-referrer' })
      }
      await attempt(send, { configure })
      assert.deepEqual(
        received.slice(1).map(({ headers }) => [headers.cookie, headers.referer]),
        [
          ['session=1', `${url}/`],
          [undefined, undefined],
        ],
      )
    })
  }

  check('a redirect without end is a NetworkError', async ({ answer, attempt }) => {
    answer(redirect(302, '/api/loop'))
    assert.deepEqual(await attempt((client) => client.request('/loop', { retry: 0 })), { error: 'NetworkError' })
  })

  check('a query in baseURL stays a query', async ({ answer, attempt }) => {
    const received = answer(OK)
    await attempt((client) => client.request('/todos'), { configure: () => ({ baseURL: '/api?key=1' }) })
    assert.deepEqual(lines(received), ['GET /todos?key=1'])
  })

  check("another origin gets the client's token neither directly nor by a redirect", async ({ answer, attempt }, t) => {
    const other = await scriptedServer(t)
    const elsewhere = other.answer(reply('1', undefined, 200, OPEN_TO_ALL))
    const atHome = answer(redirect(302, `${other.url}/api/moved`))
    const send = async (client, origin) => [await client.request(`${origin}/api/direct`), await client.request('/old')]
    const configure = () => ({ headers: { authorization: 'Bearer token' } })

    assert.deepEqual(await attempt(send, { configure, input: other.url }), { data: [1, 1] })
    assert.equal(atHome[0].headers.authorization, 'Bearer token')
    const reads = elsewhere.filter(({ method }) => method === 'GET')
    assert.deepEqual(
      reads.map(({ headers }) => headers.authorization),
      [undefined, undefined],
    )
  })

  check('an origin that does not allow the page is a NetworkError', async ({ attempt }, t) => {
    const other = await scriptedServer(t)
    const received = other.answer(OK)
    const outcome = await attempt((client, url) => client.request(url, { retry: 0 }), { input: `${other.url}/api/a` })
    assert.deepEqual([outcome, received.length], [{ error: 'NetworkError' }, 1])
  })
}
