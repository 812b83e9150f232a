/** @jest-environment node */
import fc from 'fast-check'
import { createClient, createTask } from 'fetchwell/core'
import { stream } from 'fetchwell/streams'
import { drain } from '../support/network'
import { event, follow, NDJSON, SSE, stubFetch } from './support'

const JSON_TYPE = 'application/json'
const SEQUENCE = 'application/json-seq'
const joined = { initial: '', reduce: (text, piece) => text + piece }
const utf16le = (text) => Buffer.from(text, 'utf16le')
const utf16be = (text) => utf16le(text).swap16()
const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)))

/** A client whose every answer is this body, in chunks that end at `cuts`. */
function answering(body, type, cuts = [], config = {}, status = 200) {
  const whole = Buffer.from(body)
  const ends = [...cuts.map((cut) => cut % (whole.length + 1)).sort((one, other) => one - other), whole.length]
  const chunks = ends.map((end, index) => whole.subarray(ends[index - 1] ?? 0, end))
  const fetch = async () => new Response(ReadableStream.from(chunks), { status, headers: { 'content-type': type } })
  return createClient({ baseURL: 'http://localhost', retry: 0, fetch, ...config })
}

/** Reads a body as a stream, from one chunk and from a chunk for each byte, which must end alike. */
async function read(body, type, options = {}) {
  const everyByte = [...Buffer.from(body).keys()]
  const whole = await answering(body, type).fetch(stream('/a', options))
  const split = await answering(body, type, everyByte).fetch(stream('/a', options))
  expect([split.data, split.error?.message]).toEqual([whole.data, whole.error?.message])
  return whole
}
const parseError = (message) => ({ name: 'ParseError', message: expect.stringMatching(message) })

describe('any valid body, cut anywhere', () => {
  const awkward = fc.string({ unit: fc.constantFrom(...'a"\\{}[],: \n\r\x1eé一😀\ufeff\ufffd\u2028'), maxLength: 6 })
  const value = fc
    .oneof(awkward, fc.dictionary(awkward, fc.array(awkward, { maxLength: 2 })), fc.jsonValue({ maxDepth: 2 }))
    .map((one) => JSON.parse(JSON.stringify(one)))
  const values = fc.array(value, { minLength: 1, maxLength: 5 })
  const newline = fc.constantFrom('\n', '\r\n', '\r')
  const mark = fc.constantFrom('', '\ufeff')
  const cuts = fc.array(fc.nat(), { maxLength: 30, size: 'max' })
  const encode = fc.constantFrom((text) => Buffer.from(text), utf16le, utf16be)
  const linesOf = (one) => JSON.stringify(one, null, 1).split('\n')
  const settings = { seed: 23, numRuns: 100 }

  test.each([
    [NDJSON, (one, end) => JSON.stringify(one) + end],
    [SEQUENCE, (one, end) => `\x1e${linesOf(one).join(end)}\n`],
  ])('%s gives the same values as a stream and as a request', async (type, write) => {
    const property = fc.asyncProperty(values, newline, mark, encode, cuts, async (all, end, start, toBytes, places) => {
      const client = answering(toBytes(start + all.map((one) => write(one, end)).join('')), type, places)
      expect(await client.fetch(stream('/a')).unwrap()).toEqual(all)
      expect(await client.request('/a')).toEqual(all)
    })
    await fc.assert(property, settings)
  })

  test('a JSON document is one event, with the value that a request gives', async () => {
    const type = fc.constantFrom(undefined, 'json' as const)
    const property = fc.asyncProperty(value, mark, encode, type, cuts, async (one, start, toBytes, type, places) => {
      const client = answering(toBytes(start + linesOf(one).join('\n')), JSON_TYPE, places)
      expect(await client.fetch(stream('/a', { type })).unwrap()).toEqual([one])
      expect(await client.request('/a')).toEqual(one)
    })
    await fc.assert(property, settings)
  })

  test('server-sent events keep their values, types and ids', async () => {
    const word = fc.option(fc.constantFrom('a', 'é:1', ' b'), { nil: undefined })
    const noise = fc.constantFrom(':', ': data: 1', 'retry: 5', 'retry: soon', 'Data: 2', 'data : 3', 'id: \0', 'other')
    const events = fc.array(fc.record({ data: value, type: word, id: word, noise }), { maxLength: 5 })
    const reduce = (all, data, info) => [...all, { data, ...info }]
    const property = fc.asyncProperty(events, newline, mark, cuts, async (all, end, start, places) => {
      const lines = all.flatMap(({ data, type, id, noise }) => [
        ...(id ? [`id: ${id}`] : []),
        ...linesOf(data).flatMap((line) => [`data:${line}`, noise]),
        ...(type ? [`event: ${type}`] : []),
        '',
      ])
      const client = answering(start + lines.map((line) => line + end).join(''), SSE, places)
      let lastId
      expect(await client.fetch(stream('/a', { reduce })).unwrap()).toEqual(
        all.map(({ data, type = 'message', id }) => ({ data, type, id: (lastId = id ?? lastId) })),
      )
    })
    await fc.assert(property, settings)
  })
})

test('a chat that is answered with one JSON document shows it', async () => {
  const answer = stream('POST /chat', { initial: '', reduce: (text, token) => text + token.text })
  expect((await answering('{"text":"Hi"}', JSON_TYPE, [3]).run(answer)).data).toBe('Hi')
})

test.each([
  [SEQUENCE, '\x1e{\n"a": "}"\n}\n', [{ a: '}' }]],
  ['text/plain', 'I', ['I']],
  ['text/plain', '<3', ['<3']],
])('an event of %s shows without waiting for the next', async (type, chunk, data) => {
  const { fetch, calls } = stubFetch(type)
  const seen = follow(createClient({ fetch }), stream('/a'))
  calls[0].write(chunk)
  await drain()
  expect(seen.last.data).toEqual(data)
})

test.each([
  ['text/csv; charset=utf-16le', utf16le('一月,a'), '一月,a'],
  ['text/csv; charset=UTF-16', utf16le('一月,a'), '一月,a'],
  ['text/csv; charset=utf16le', utf16le('믯月,a'), '믯月,a'],
  ['text/csv; charset=utf-16be', utf16be('一月,a'), '一月,a'],
  ['text/csv; charset=utf-8', 'a\0b', 'a\0b'],
  ['text/csv; charset=iso-8859-1', '\ufeffé', 'é'],
  ['text/csv', utf16be('\ufeff一月'), '一月'],
  ['application/xml', '<htmlReport/>', '<htmlReport/>'],
])('text labelled %s is the same as a stream and as a request (%#)', async (type, body, text) => {
  expect(await answering(body, type).request('/a')).toBe(text)
  expect((await read(body, type, joined)).data).toBe(text)
})

const XHTML = '<?xml version="1.0"?>\n<!-- Sorry -->\n<html xmlns="http://www.w3.org/1999/xhtml"></html>'

test.each([
  ['application/xhtml+xml', XHTML],
  ['application/xhtml+xml; charset=utf-8', '<h:html/>'],
  ['application/xml', XHTML],
  ['text/plain', '\n<!DOCTYPE html><p>App'],
  [JSON_TYPE, XHTML],
  [NDJSON, '<!doctype html>\n<p>App'],
])('a page labelled %s is a ParseError as a stream and as a request', async (type, page) => {
  await expect(answering(page, type).request('/a')).rejects.toMatchObject(parseError(/HTML page/))
  expect((await read(page, type)).error).toMatchObject(parseError(/HTML page/))
  expect(await answering(page, type).request('/a', { type: 'text' })).toBe(page)
})

test.each([
  ['a bad byte in an event', SSE, bytes(event(1), 'data: "', [0xff], '"\n\n'), {}, [1], /utf-8/],
  ['a bad byte in a line', NDJSON, bytes('1\n"', [0xff], '"\n'), {}, [1], /utf-8/],
  ['a bad byte in text', 'text/plain', bytes('ab', [0xff], 'c'), joined, 'ab', /utf-8/],
  ['half a character at the end', 'text/plain', bytes('ab', [0xc3]), joined, 'ab', /utf-8/],
  ['a value that is cut', SEQUENCE, '\x1e1\n\x1e{"a":\n\x1e2\n', {}, [1], /not JSON/],
  ['a line that is cut', JSON_TYPE, '1\n{"a":\n2}\n', { type: 'json' }, [1], /not JSON/],
  ['lines in place of a document', JSON_TYPE, '1\n2\n', {}, undefined, /type: 'json'/],
  ['a large document', JSON_TYPE, `[${'1,\n'.repeat(20)}1]`, { maxBytes: 20 }, undefined, /maxBytes/],
  ['a large value', SEQUENCE, `\x1e1\n\x1e[${'1,\n'.repeat(20)}1]\n`, { maxBytes: 20 }, [1], /maxBytes/],
  ['nothing but spaces', 'text/html', ' '.repeat(50), { maxBytes: 20 }, undefined, /maxBytes/],
])('%s is a ParseError that keeps the events before it', async (_, type, body, options, data, message) => {
  const outcome = await read(body, type, options)
  expect(outcome.error).toMatchObject(parseError(message))
  expect(outcome.data).toEqual(data)
})

test("a stream's maxBytes limits a piece of text, and the body of a failure", async () => {
  const limited = stream('/a', { maxBytes: 5 })
  expect((await answering('too long', 'text/plain').fetch(limited)).error).toMatchObject(parseError(/maxBytes/))
  const { error } = await answering('too long', 'text/plain', [], {}, 400).fetch(limited)
  expect(error).toMatchObject({ status: 400, data: undefined })
})

describe('an engine', () => {
  test('with no TextDecoder streams UTF-8 and Latin-1, and refuses UTF-16', async () => {
    const { TextDecoder } = globalThis
    globalThis.TextDecoder = undefined
    try {
      expect((await read('"é😀"\n2', NDJSON)).data).toEqual(['é😀', 2])
      expect((await read(Buffer.from('éè°', 'latin1'), 'text/csv; charset=latin1', joined)).data).toBe('éè°')
      const request = answering(utf16le('一月'), 'text/csv; charset=utf-16le').request('/a')
      await expect(request).rejects.toMatchObject(parseError(/utf-16le/))
    } finally {
      globalThis.TextDecoder = TextDecoder
    }
  })

  const compiled = () => ({ '@@asyncIterator': () => ReadableStream.from([1, 2]).values() })

  test.each([
    ['with no Symbol.asyncIterator', compiled],
    ['whose ReadableStream cannot be iterated', () => ({ getReader: () => ReadableStream.from([1, 2]).getReader() })],
  ])("%s runs a task's stream", async (_, work) => {
    expect(
      await createClient()
        .fetch(stream(createTask('count', work)))
        .unwrap(),
    ).toEqual([1, 2])
  })

  test('with no Symbol.asyncIterator refuses an async iterable as a body', async () => {
    await expect(answering('', JSON_TYPE).request('POST /a', { body: compiled() })).rejects.toMatchObject({
      name: 'UsageError',
      message: expect.stringContaining('cannot send a stream'),
    })
  })
})
