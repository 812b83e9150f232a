/** @jest-environment node */
import { gzipSync } from 'node:zlib'
import { createClient, HttpError } from 'fetchwell/core'
import { reply, serve } from '../support/server'

async function read(handle, options = {}, config = {}) {
  const server = await serve((_, response) => handle(response))
  return createClient({ baseURL: server.url, retry: 0, ...config }).request('/data', options)
}
const readBody = (body, type, options?, status?) => read((response) => reply(response, body, type, status), options)
const failure = (name, message) => ({ name, message: expect.stringMatching(message) })

const DATA = { name: 'Zoë', n: 1 }
const TEXT = JSON.stringify(DATA)
const utf16be = (text) => Buffer.from(text, 'utf16le').swap16()

test.each([
  ['application/json', TEXT],
  ['Application/JSON; charset="UTF-8"', TEXT],
  ['application/problem+json', TEXT],
  ['text/plain', TEXT],
  ['text/html', TEXT],
  ['application/javascript', TEXT],
  ['application/octet-stream', TEXT],
  [null, TEXT],
  ['application/json', `\ufeff${TEXT}`],
  ['application/json; charset=iso-8859-1', `\ufeff${TEXT}`],
  ['application/json; charset=iso-8859-1', Buffer.from(TEXT, 'latin1')],
  ['application/json', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['application/json', Buffer.from(TEXT, 'utf16le')],
  ['application/json; charset=utf-16', utf16be(`\ufeff${TEXT}`)],
  [null, utf16be(TEXT)],
])('JSON labelled %p is read (%#)', async (type, body) => {
  expect(await readBody(body, type)).toEqual(DATA)
})

test('legacy charsets are decoded', async () => {
  expect(await readBody(Buffer.from([0x22, 0x80, 0x22]), 'application/json; charset=windows-1252')).toBe('€')
  expect(await readBody(Buffer.from([0x22, 0x82, 0xa0, 0x22]), 'application/json; charset=shift_jis')).toBe('あ')
})

test('gzip, and a character split between chunks, are read', async () => {
  expect(
    await read((response) => reply(response, gzipSync(TEXT), 'application/json', 200, { 'content-encoding': 'gzip' })),
  ).toEqual(DATA)
  const bytes = Buffer.from(TEXT)
  const split = bytes.indexOf(0xc3) + 1
  const inTwo = (response) =>
    response.write(bytes.subarray(0, split), () => setTimeout(() => response.end(bytes.subarray(split)), 5))
  expect(await read(inTwo)).toEqual(DATA)
})

test.each([
  [204, 'application/json', {}],
  [200, 'application/json', {}],
  [200, null, {}],
  [200, 'image/png', {}],
  [200, null, { type: 'text' }],
  [200, null, { type: 'arrayBuffer' }],
])('an empty %i as %p with %j is null', async (status, type, options) => {
  expect(await readBody('', type, options, status)).toBeNull()
})

test('text stays text, and a long number in it keeps its digits', async () => {
  expect(await readBody('OK', 'text/html')).toBe('OK')
  expect(await readBody('12345678901234567890', 'text/plain')).toBe('12345678901234567890')
  expect(await readBody('42', 'text/plain')).toBe(42)
  expect(await readBody('<a/>', 'application/xml')).toBe('<a/>')
})

test('type overrules the content type, and other types are blobs', async () => {
  expect(await readBody(TEXT, 'application/json', { type: 'text' })).toBe(TEXT)
  expect(await readBody('<html></html>', 'text/html', { type: 'text' })).toBe('<html></html>')
  expect(await readBody(TEXT, 'image/png', { type: 'json' })).toEqual(DATA)
  expect(await readBody('abc', 'text/plain', { type: 'arrayBuffer' })).toHaveProperty('byteLength', 3)
  expect(await readBody(TEXT, 'application/octet-stream', { type: 'blob' })).toBeInstanceOf(Blob)
  expect(await readBody('[not json', 'application/octet-stream')).toBeInstanceOf(Blob)
  expect(await readBody('PK', 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet')).toBeInstanceOf(Blob)
})

test.each([
  ['<!DOCTYPE html><html></html>', 'text/html', /GET \/data sent an HTML page.*URL.*proxy/],
  ['\n<!doctype html>', 'application/json', /HTML page/],
  ['<html>', null, /HTML page/],
  ['{"a":', 'application/json', /invalid JSON/],
  ['{"a":', 'text/plain', /invalid JSON/],
  [Buffer.from(TEXT, 'latin1'), 'application/json', /cannot be read as utf-8/],
  [Buffer.from(TEXT, 'latin1'), 'application/json; charset=nonsense', /cannot be read as nonsense/],
])('the body %p as %p is a ParseError', async (body, type, message) => {
  await expect(readBody(body, type)).rejects.toMatchObject(failure('ParseError', message))
})

test.each([
  [422, '{"field":"bad"}', 'application/json', { field: 'bad' }],
  [404, '<html>gone</html>', 'text/html', '<html>gone</html>'],
  [502, '{"cut":', 'application/json', '{"cut":'],
  [500, '', null, null],
  [500, Buffer.from([0xc3, 0x28]), 'application/json', undefined],
])('a %i with the body %p is an HttpError', async (status, body, type, data) => {
  const error = await readBody(body, type, { query: { token: 'secret' } }, status).catch((thrown) => thrown)
  expect(error).toBeInstanceOf(HttpError)
  expect(error).toMatchObject({ status, data, message: expect.stringContaining(`GET /data failed with ${status}`) })
  expect((error as HttpError).headers.get('content-type')).toBe(type)
  expect((error as HttpError).message).not.toContain('secret')
})

test('a body that stalls is a TimeoutError, and one that is cut a NetworkError', async () => {
  await expect(read((response) => response.write('{"a"'), { timeout: 50 })).rejects.toMatchObject(
    failure('TimeoutError', /GET \/data timed out after 50 ms/),
  )
  const cut = (response) => response.write('{"a"', () => response.destroy())
  await expect(read(cut)).rejects.toMatchObject(failure('NetworkError', /GET \/data/))
})

test('an endless body is refused at maxBytes, and its socket closed', async () => {
  const server = await serve((_, response) => {
    const more = () => response.destroyed || response.write(' '.repeat(65_536), more)
    more()
  })
  const client = createClient({ baseURL: server.url, maxBytes: 1_000_000 })
  await expect(client.request('/data')).rejects.toMatchObject(failure('ParseError', /maxBytes \(1000000\)/))
  expect(await server.requests[0].closed).toBe(true)
  expect(server.requests).toHaveLength(1)
})

test('maxBytes counts what a compressed body expands to', async () => {
  const packed = gzipSync(' '.repeat(5_000_000))
  const send = (response) => reply(response, packed, 'application/json', 200, { 'content-encoding': 'gzip' })
  await expect(read(send, {}, { maxBytes: 100_000 })).rejects.toMatchObject(failure('ParseError', /maxBytes/))
})

test('a runtime without streams or without a decoder still reads JSON within the limit', async () => {
  const fetch = async () => Object.defineProperty(new Response(TEXT), 'body', { value: undefined })
  const ask = (maxBytes) => createClient({ baseURL: 'http://localhost', fetch, maxBytes }).request('/x')
  const { TextDecoder } = globalThis
  try {
    for (const decoder of [TextDecoder, undefined]) {
      globalThis.TextDecoder = decoder
      expect(await ask(100)).toEqual(DATA)
      await expect(ask(5)).rejects.toMatchObject(failure('ParseError', /maxBytes/))
    }
  } finally {
    globalThis.TextDecoder = TextDecoder
  }
})
