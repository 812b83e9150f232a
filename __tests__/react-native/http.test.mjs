import assert from 'node:assert/strict'
import { before, describe, test } from 'node:test'
import { bundle } from './bundle.mjs'
import { launch } from './device.mjs'
import { serve, until } from '../support/recording-server.mjs'

/** The oldest that is supported, and the newest. `REACT_NATIVE=0.81` tries another. */
const VERSIONS = process.env.REACT_NATIVE?.split(',') ?? ['0.76', '0.89']

/** Compares by value across realms. */
const same = (actual, expected) => assert.deepEqual(JSON.parse(JSON.stringify(actual)), expected)
const passOn = (request, next) => next(request)

for (const version of VERSIONS) {
  describe(`React Native ${version}`, () => {
    let script
    before(async () => (script = await bundle(version)))

    async function setUp(t, { answer, expo, ...config } = {}) {
      const server = await serve(t, answer)
      const app = launch(t, script, { expo })
      return { ...app, server, client: app.fetchwell.createClient({ baseURL: server.url, ...config }) }
    }

    test("the classes under test are React Native's own", async (t) => {
      const { evaluate } = await setUp(t)
      assert.equal(evaluate('fetch.polyfill && navigator.product'), 'ReactNative')
      same(evaluate('[URL, URLSearchParams, FormData, Blob].filter((one) => Symbol.toStringTag in one.prototype)'), [])
    })

    test("the README's first program loads, and loads again from its button", async (t) => {
      const answer = (_, { length }) => ({ body: JSON.stringify([{ id: 1, title: `Answer ${length}` }]) })
      const { React, renderer, fetchwell, firstProgram, server, global } = await setUp(t, { answer })
      global.IS_REACT_NATIVE_TEST_ENVIRONMENT = true
      fetchwell.configure({ baseURL: server.url })
      const children = [firstProgram.Todos, firstProgram.Refresh].map((one) => React.createElement(one))
      const screen = renderer.create(React.createElement('main', null, ...children))
      const shows = (text) => until(() => JSON.stringify(screen.toJSON()).includes(text))

      await shows('Answer 1')
      screen.root.findByType('button').props.onClick()
      await shows('Answer 2')
      same(
        server.requests.map(({ url }) => url),
        ['/todos?_limit=5', '/todos?_limit=5'],
      )
    })

    test('URLs cross the bridge as a browser would write them', async (t) => {
      const { client, sent, server, evaluate } = await setUp(t)
      const params = evaluate(`new URLSearchParams({ q: 'a b', n: 1 })`)
      await client.request('/todos/7')
      await client.request('/todos/:id', { params: { id: 'é/1' }, query: { tag: ['a b', '~'], at: { x: 1 } } })
      await client.request('/find?q=é ü&page=1', { query: { page: 2 } })
      await client.request('/find?q=old', { query: params })
      same(
        sent.map(({ url }) => url.replace(server.url, '')),
        [
          '/todos/7',
          '/todos/%C3%A9%2F1?tag=a+b&tag=%7E&at%5Bx%5D=1',
          '/find?q=%C3%A9%20%C3%BC&page=2',
          '/find?q=a+b&n=1',
        ],
      )
    })

    test("keys are those that a browser's classes give", async (t) => {
      const keysOf = async ({ fetchwell, global }) => {
        const client = fetchwell.createClient()
        const form = new global.FormData()
        for (const [name, value] of [
          ['b', 2],
          ['a', 'x'],
          ['b', '1'],
        ])
          form.append(name, value)
        const query = new global.URLSearchParams({ z: 1, a: "it's" })
        const items = [
          '/todos?b=%ff&a=1=2&c',
          { source: '/todos', query: { z: 'a b', a: [2, 1] } },
          { source: '/todos', query },
          { source: '/todos', headers: { 'X-B': '1', 'x-a': '2' } },
          { source: 'POST /find', body: form },
          { source: 'POST /find', body: query },
        ]
        for (const item of items) client.setData(item, 1)
        const keys = []
        await client.invalidate(({ key }) => void keys.push(key))
        assert.equal(keys.length, items.length)
        return keys
      }
      const native = await keysOf(launch(t, script))
      const standard = launch(t, script)
      for (const name of ['URL', 'URLSearchParams', 'FormData', 'Headers']) {
        Object.defineProperty(standard.global, name, { value: globalThis[name] })
      }
      same(native, await keysOf(standard))
      assert.equal(native[1], 'GET /todos?a=2&a=1&z=a+b')
    })

    test('targets pick by path and by query', async (t) => {
      const { client } = await setUp(t)
      const urls = ['/todos?done=1&tag=a+b', '/todos?done=0', '/todos/7']
      for (const url of urls) client.setData(url, '')
      client.patch('/todos?tag=a%20b', (text) => `${text}query `)
      client.patch('/todos/:id', (text) => `${text}id `)
      client.patch(
        ({ query }) => query.done === '0',
        (text) => `${text}predicate `,
      )
      same(
        urls.map((url) => client.getData(url)),
        ['query ', 'predicate ', 'id '],
      )
    })

    test('what persist has stored opens in the next launch', async (t) => {
      const items = new Map()
      const storage = {
        getItem: async (key) => items.get(key) ?? null,
        setItem: async (key, value) => void items.set(key, value),
        removeItem: async (key) => void items.delete(key),
      }
      const first = await setUp(t, { answer: () => ({ body: '["kept"]' }) })
      first.client.use(first.plugins.persist({ storage }))
      await first.client.fetch('/todos', { query: { b: 1, a: 'x y' } }).unwrap()
      await until(() => [...items.values()].join().includes('kept'))

      const { client, plugins, sent } = await setUp(t)
      client.use(plugins.persist({ storage }))
      await until(() => client.getData('/todos?a=x+y&b=1'))
      same([client.getData('/todos?a=x+y&b=1'), sent], [['kept'], []])
    })

    for (const middleware of [[], [passOn]]) {
      describe(middleware.length ? 'with middleware' : 'without middleware', () => {
        test('a form with a file goes as multipart', async (t) => {
          const headers = { 'content-type': 'application/json' }
          const { client, global, files, server } = await setUp(t, { middleware, headers })
          files['file:///cat.png'] = Buffer.from([0, 255, 1])
          const body = new global.FormData()
          body.append('title', 'Zoë')
          body.append('photo', { uri: 'file:///cat.png', name: 'cat.png', type: 'image/png' })
          await client.run('POST /photos', { body }).unwrap()

          const [request] = server.requests
          const form = await new Response(request.body, { headers: request.headers }).formData()
          assert.equal(form.get('title'), 'Zoë')
          assert.deepEqual(Buffer.from(await form.get('photo').arrayBuffer()), files['file:///cat.png'])
        })

        test('every other kind of body arrives whole', async (t) => {
          const { client, evaluate, server } = await setUp(t, { middleware })
          const cases = [
            [`({ a: 'é' })`, '{"a":"é"}', 'application/json'],
            [`new URLSearchParams({ a: 'b c' })`, 'a=b+c', 'application/x-www-form-urlencoded;charset=UTF-8'],
            [`new Blob(['a,b'], { type: 'text/csv' })`, 'a,b', 'text/csv'],
            [`new File(['a,b'], 'a.csv', { type: 'text/csv' })`, 'a,b', 'text/csv'],
            [`new DataView(new Uint8Array([97, 98, 99]).buffer, 1)`, 'bc', null],
          ]
          for (const [code] of cases) await client.request('POST /x', { body: evaluate(code) })
          same(
            server.requests.map(({ body, headers }) => [String(body), headers['content-type']]),
            cases.map(([, ...rest]) => rest),
          )
        })

        test("the client's headers go to its own origin only", async (t) => {
          const warn = t.mock.method(console, 'warn', () => {})
          const other = await serve(t)
          const { client, server } = await setUp(t, { middleware, headers: async () => ({ authorization: 't' }) })
          for (const url of ['/a', `${server.url}/b`, `${other.url}/c`]) await client.request(url)
          same(
            [...server.requests, ...other.requests].map(({ headers }) => headers.authorization),
            ['t', 't', null],
          )
          assert.equal(warn.mock.callCount(), 1)
        })

        test('an abort closes the socket, and a 503 is retried', async (t) => {
          const answer = ({ url }, { length }) =>
            url === '/slow' ? new Promise(() => {}) : { status: length === 2 ? 503 : 200 }
          const { client, server, global } = await setUp(t, { middleware, answer })
          const controller = new global.AbortController()
          const slow = client.request('/slow', { signal: controller.signal })
          await until(() => server.requests.length)
          controller.abort()
          await assert.rejects(slow, { name: 'AbortError' })
          await server.requests[0].closed
          same([await client.request('/flaky'), server.requests.length], [{}, 3])
        })
      })
    }

    test("a middleware's own body is the one that is sent", async (t) => {
      const { client, global, server } = await setUp(t)
      client.configure({ middleware: [(request, next) => next(new global.Request(request, { body: '"sealed"' }))] })
      await client.request('POST /x', { body: { plain: true } })
      assert.equal(String(server.requests[0].body), '"sealed"')
    })

    test('a relative URL with no baseURL says what to set', async (t) => {
      const { client } = await setUp(t, { baseURL: undefined })
      await assert.rejects(client.request('/todos'), { name: 'UsageError', message: /Set baseURL/ })
    })

    for (const expo of [false, true]) {
      test(`responses are read ${expo ? 'with a decoder that knows only UTF-8' : 'with no decoder'}`, async (t) => {
        const text = '{"name":"Zoë"}'
        const cases = [
          { body: text },
          { body: `\ufeff${text}` },
          { body: text, type: 'application/octet-stream' },
          { body: text, type: 'application/json; charset=utf8mb4' },
          { body: '{"name":"Zo\\u00eb"}', type: 'application/json; charset=ISO-8859-1' },
          { body: Buffer.from(text, 'latin1'), type: 'application/json; charset=ISO-8859-1' },
        ]
        const binary = { body: Buffer.from([255, 216, 255]), type: 'application/octet-stream' }
        const named = { '/binary': binary, '/none': { status: 204 }, '/refused': { status: 422, body: text } }
        const answer = ({ url }) => named[url] ?? cases[url.slice(1)]
        const { client, global } = await setUp(t, { answer, expo })

        for (const index of cases.keys()) same(await client.request(`/${index}`), { name: 'Zoë' })
        const blob = await client.request('/binary')
        same([blob instanceof global.Blob, blob.size, await client.request('/none')], [true, 3, null])
        same((await client.fetch('/refused')).error.data, { name: 'Zoë' })
      })
    }
  })
}
