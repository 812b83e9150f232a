import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { reply } from './site.mjs'

const EVERY_BYTE = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte))
const OK = reply('{"ok":true}')

/** The parts of a multipart body, read with the boundary that its own header names. */
async function partsOf({ headers, bytes }) {
  assert.match(headers['content-type'], /^multipart\/form-data; boundary=/)
  const form = await new Response(bytes, { headers: { 'content-type': headers['content-type'] } }).formData()
  const describe = async (file) => [file.name, file.type, Buffer.from(await file.arrayBuffer())]
  return Promise.all([...form].map(async ([name, part]) => [name, part.name ? await describe(part) : part]))
}

function arrivesAs(type, bytes) {
  return (request) => {
    assert.deepEqual(request.bytes, Buffer.from(bytes))
    assert.equal(request.headers['content-type']?.toLowerCase(), type)
  }
}

/** How the page makes each kind of body from the 256 byte values, and what the server must get. */
const BODIES = {
  'an object': [() => ({ title: 'Grüße 🌍' }), arrivesAs('application/json', '{"title":"Grüße 🌍"}')],
  'a string': [() => 'Grüße\r\n🌍\n', arrivesAs('text/plain;charset=utf-8', 'Grüße\r\n🌍\n')],
  URLSearchParams: [
    () => new URLSearchParams('a=1 2&a=é'),
    arrivesAs('application/x-www-form-urlencoded;charset=utf-8', 'a=1+2&a=%C3%A9'),
  ],
  'a Blob': [(bytes) => new Blob([bytes], { type: 'image/png' }), arrivesAs('image/png', EVERY_BYTE)],
  'a Blob with no type': [(bytes) => new Blob([bytes]), arrivesAs(undefined, EVERY_BYTE)],
  'a File': [
    (bytes) => new File([bytes], 'a.pdf', { type: 'application/pdf' }),
    arrivesAs('application/pdf', EVERY_BYTE),
  ],
  'an ArrayBuffer': [(bytes) => bytes.buffer, arrivesAs(undefined, EVERY_BYTE)],
  'part of a Uint8Array': [(bytes) => bytes.subarray(200, 210), arrivesAs(undefined, EVERY_BYTE.subarray(200, 210))],
  'a DataView': [(bytes) => new DataView(bytes.buffer, 3, 4), arrivesAs(undefined, EVERY_BYTE.subarray(3, 7))],
  FormData: [
    (bytes) => {
      const form = new FormData()
      form.append('tag', 'Grüße')
      form.append('tag', '')
      form.append('photo', new Blob([bytes], { type: 'image/png' }), 'café.png')
      return form
    },
    async (request) =>
      assert.deepEqual(await partsOf(request), [
        ['tag', 'Grüße'],
        ['tag', ''],
        ['photo', ['café.png', 'image/png', EVERY_BYTE]],
      ]),
  ],
}

/** Each way that a request can take, and how many times the server then sees it. */
const ROUTES = {
  'with no middleware': { configure: () => ({}) },
  'through a middleware that passes it on': { configure: () => ({ middleware: [(request, next) => next(request)] }) },
  'through a middleware that reads a clone of it': {
    configure: () => ({
      middleware: [
        (request, next) =>
          request
            .clone()
            .arrayBuffer()
            .then(() => next(request)),
      ],
    }),
  },
  'through a middleware that wraps it in a new Request': {
    configure: () => ({
      headers: async () => ({ authorization: 'Bearer token' }),
      middleware: [(request, next) => next(new Request(request, { cache: 'no-store' }))],
    }),
  },
  'both times that a middleware sends it': {
    configure: () => ({ middleware: [(request, next) => next(request).then(() => next(request))] }),
    count: 2,
  },
  'both times, when it is retried through a middleware': {
    configure: () => ({ middleware: [(request, next) => next(request)] }),
    first: reply('', null, 503),
    count: 2,
  },
}

export function uploadTests(check) {
  for (const [kind, [make, verify]] of Object.entries(BODIES)) {
    for (const [route, { configure, first = OK, count = 1 }] of Object.entries(ROUTES)) {
      check(`${kind} arrives whole ${route}`, async ({ answer, attempt, page }) => {
        const received = answer(first, OK)
        const input = await page.evaluateHandle(`(${make})(Uint8Array.from({ length: 256 }, (_, byte) => byte))`)
        const send = (client, body) => client.request('POST /upload', { body, retry: (_, count) => count < 2 && 0 })
        assert.deepEqual(await attempt(send, { configure, input }), { data: { ok: true } })
        assert.equal(received.length, count)
        for (const request of received) await verify(request)
      })
    }
  }

  for (const [route, { configure, first = OK, count = 1 }] of Object.entries(ROUTES)) {
    check(`a chosen file of 2 MB arrives whole ${route}`, async ({ answer, attempt, page }) => {
      const received = answer(first, OK)
      const buffer = randomBytes(2_000_000)
      await page.getByLabel('File').setInputFiles({ name: 'scan.tiff', mimeType: 'image/tiff', buffer })
      const send = (client) => {
        const body = new FormData()
        body.append('scan', document.querySelector('input').files[0])
        return client.run('PUT /upload', { body, retry: (_, count) => count < 2 && 0 }).unwrap()
      }
      assert.deepEqual(await attempt(send, { configure }), { data: { ok: true } })
      assert.equal(received.length, count)
      for (const request of received) {
        const [[field, [name, type, bytes]]] = await partsOf(request)
        assert.deepEqual([field, name, type, bytes.equals(buffer)], ['scan', 'scan.tiff', 'image/tiff', true])
      }
    })
  }

  const sendForm = (client) => {
    const body = new FormData()
    body.append('title', 'Original')
    return client.request('POST /upload', { body })
  }

  for (const [route, configure] of Object.entries({
    'with no middleware': () => ({ headers: { 'content-type': 'application/json' } }),
    'through a middleware': () => ({
      headers: { 'content-type': 'application/json' },
      middleware: [(request, next) => next(request)],
    }),
  })) {
    check(`a form stays multipart under a client whose content type is JSON, ${route}`, async ({ answer, attempt }) => {
      const received = answer(OK)
      await attempt(sendForm, { configure })
      assert.deepEqual(await partsOf(received[0]), [['title', 'Original']])
    })

    check(`bytes that change after the call go as they were, ${route}`, async ({ answer, attempt }) => {
      const received = answer(OK)
      const send = (client) => {
        const body = Uint8Array.of(1, 2, 3)
        const sending = client.request('POST /upload', { body })
        body.fill(0)
        return sending
      }
      await attempt(send, { configure })
      assert.deepEqual([...received[0].bytes], [1, 2, 3])
    })

    // Firefox cannot send a stream, and Chromium can only over HTTP/2. Firefox's `fetch` sends the stream's name.
    check(
      `a stream that the browser cannot send is an error, and nothing goes, ${route}`,
      async ({ answer, attempt }) => {
        const received = answer(OK)
        const send = (client) => client.request('POST /upload', { body: new Blob(['abc']).stream(), duplex: 'half' })
        const { error } = await attempt(send, { configure })
        assert.deepEqual(
          received.map(({ bytes }) => String(bytes)),
          [],
        )
        assert.match(error, /^(Usage|Network)Error$/)
      },
    )
  }

  check('the body that a middleware puts in is the one that is sent', async ({ answer, attempt }) => {
    const received = answer(OK)
    const configure = () => ({
      middleware: [
        async (request, next) => {
          const body = await request.formData()
          body.append('signature', 'Added')
          return next(new Request(request.url, { method: request.method, body }))
        },
      ],
    })
    await attempt(sendForm, { configure })
    assert.deepEqual(await partsOf(received[0]), [
      ['title', 'Original'],
      ['signature', 'Added'],
    ])
  })

  check('after a 401, a middleware resends the form with the new token', async ({ answer, attempt }) => {
    const received = answer(reply('', null, 401), OK)
    const configure = () => {
      let token = 'old'
      const refresh = async (request, next) => {
        const response = await next(request)
        token = 'new'
        return response.status === 401 ? next(request) : response
      }
      return { headers: () => ({ authorization: token }), middleware: [refresh] }
    }
    assert.deepEqual(await attempt(sendForm, { configure }), { data: { ok: true } })
    assert.deepEqual(
      received.map(({ headers }) => headers.authorization),
      ['old', 'new'],
    )
    assert.deepEqual(await partsOf(received[1]), [['title', 'Original']])
  })
}
