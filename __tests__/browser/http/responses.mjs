import assert from 'node:assert/strict'
import { gzipSync } from 'node:zlib'
import { reply } from './site.mjs'

const TEXT = '{"name":"Zoë"}'
const DATA = { data: { name: 'Zoë' } }
const UNREADABLE = { error: 'ParseError' }
const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)))
const json = (body, charset) => reply(body, `application/json; charset=${charset}`)

const RESPONSES = {
  'UTF-8 is read': [reply(TEXT), DATA],
  'a byte-order mark is dropped': [reply(bytes([0xef, 0xbb, 0xbf], TEXT)), DATA],
  'little-endian UTF-16 is read': [reply(Buffer.from(`\ufeff${TEXT}`, 'utf16le')), DATA],
  'big-endian UTF-16 with no mark is read': [reply(Buffer.from(TEXT, 'utf16le').swap16()), DATA],
  'ISO-8859-1 is read': [json(Buffer.from(TEXT, 'latin1'), 'ISO-8859-1'), DATA],
  "windows-1252's own signs are read": [json(bytes('"', [0x80], '"'), 'windows-1252'), { data: '€' }],
  'Shift JIS is read': [json(bytes('"', [0x93, 0xfa, 0x96, 0x7b], '"'), 'Shift_JIS'), { data: '日本' }],
  'an unknown charset is read as UTF-8': [json(TEXT, 'utf8mb4'), DATA],
  'bytes that are not UTF-8 are an error': [reply(Buffer.from(TEXT, 'latin1')), UNREADABLE],
  'gzip is unpacked': [reply(gzipSync(TEXT), undefined, 200, { 'content-encoding': 'gzip' }), DATA],
  'JSON with no content type is read': [reply(TEXT, null), DATA],
  'JSON labelled as an octet stream is read': [reply(TEXT, 'application/octet-stream'), DATA],
  'one line of NDJSON is an array': [reply(`${TEXT}\n`, 'application/x-ndjson'), { data: [DATA.data] }],
  'plain text stays text': [reply('Zoë', 'text/plain'), { data: 'Zoë' }],
  'a 204 is null': [reply('', null, 204), { data: null }],
  'an empty 200 is null': [reply(''), { data: null }],
  'an HTML page is an error': [reply('<!doctype html><title>App</title>', 'text/html'), UNREADABLE],
  'broken JSON is an error': [reply('{"name":'), UNREADABLE],
  'a 422 carries its body': [reply(TEXT, undefined, 422), { error: 'HttpError', status: 422, body: DATA.data }],
  'a 502 page keeps its status': [reply('<h1>', 'text/html', 502), { error: 'HttpError', status: 502, body: '<h1>' }],
}

const read = (client) => client.request('/item', { retry: 0 })

export function responseTests(check) {
  for (const [name, [handler, expected]] of Object.entries(RESPONSES)) {
    check(name, async ({ answer, attempt }) => {
      answer(handler)
      assert.deepEqual(await attempt(read), expected)
    })
  }

  for (const type of ['image/png', 'application/octet-stream']) {
    check(`binary data labelled ${type} is a Blob of the same bytes`, async ({ answer, attempt }) => {
      answer(reply(bytes([0x89, 0, 0xff, 0xfe]), type))
      const outcome = await attempt(async (client) => {
        const blob = await client.request('/item')
        return [blob instanceof Blob, blob.type, ...new Uint8Array(await blob.arrayBuffer())]
      })
      assert.deepEqual(outcome, { data: [true, type, 0x89, 0, 0xff, 0xfe] })
    })
  }

  check('a HEAD is null, whatever length it declares', async ({ answer, attempt }) => {
    answer(reply('', undefined, 200, { 'content-length': 99 }))
    assert.deepEqual(await attempt((client) => client.request('HEAD /item')), { data: null })
  })

  check('a long body of multi-byte characters survives being read in chunks', async ({ answer, attempt }) => {
    answer(reply(JSON.stringify('€🌍'.repeat(300_000))))
    const isWhole = async (client) => (await client.request('/item')) === '€🌍'.repeat(300_000)
    assert.deepEqual(await attempt(isWhole), { data: true })
  })

  check('maxBytes counts the unpacked body', async ({ answer, attempt }) => {
    answer(reply(gzipSync(JSON.stringify('a'.repeat(50_000))), undefined, 200, { 'content-encoding': 'gzip' }))
    assert.deepEqual(await attempt(read, { configure: () => ({ maxBytes: 1000 }) }), UNREADABLE)
  })

  check("type: 'json' asks for JSON, and no type asks for anything", async ({ answer, attempt }) => {
    const received = answer(reply(TEXT))
    await attempt((client) => client.request('/item', { type: 'json' }))
    await attempt(read)
    assert.match(received[0].headers.accept, /^application\/json/)
    assert.equal(received[1].headers.accept, '*/*')
  })

  check("a 304 gives the browser's stored copy", async ({ answer, attempt }) => {
    const headers = { etag: '"1"', 'cache-control': 'no-cache' }
    const received = answer(reply(TEXT, undefined, 200, headers), reply('', null, 304, headers))
    const readTwice = (client) => client.request('/stored').then(() => client.request('/stored'))
    assert.deepEqual(await attempt(readTwice), DATA)
    assert.equal(received[1].headers['if-none-match'], '"1"')
  })
}
