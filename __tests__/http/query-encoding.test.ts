/** @jest-environment node */
import fc from 'fast-check'
import { createClient } from 'fetchwell/core'
import { network } from '../support/network'

const BYTES = '00 20 25 2b 41 7f 80 8f 90 9f a0 BF bb c0 c1 c2 Df e0 e1 ed ef F0 f1 f4 f5 ff'.split(' ')
const piece = fc.constantFrom(
  ...BYTES.map((byte) => `%${byte}`),
  ..."ab=&+% ?!'()~*",
  '%c',
  '%zz',
  '😀',
  '\ufb00',
  '\ud800',
)
const written = fc.array(piece, { maxLength: 14, size: 'max' }).map((pieces) => pieces.join(''))
const text = fc.string({ unit: fc.oneof(fc.string({ unit: 'binary', maxLength: 1 }), piece) })

function entryOf(item) {
  const client = createClient()
  let found
  client.setData(item, 1)
  void client.invalidate((entry) => !(found = entry))
  return found
}

/** Node garbles raw text that stands beside a broken escape, so such text is escaped first, as the standard does. */
const parse = (search) =>
  new URLSearchParams(search.replace(/[^ -~]+/g, (raw) => encodeURI(Buffer.from(raw).toString())))

test('the key and the values of any written query are those that URLSearchParams gives', () => {
  fc.assert(
    fc.property(written, (search) => {
      const pairs = parse(search)
      pairs.sort()
      const { key, query } = entryOf(`/x?${search}`)
      expect(key.split(' #')[0]).toBe(search ? `GET /x?${pairs}` : 'GET /x')
      expect(
        Object.entries(query)
          .flatMap(([name, values]) => [values].flat().map((one) => [name, one]))
          .sort(),
      ).toEqual([...pairs].sort())
    }),
    { seed: 1, numRuns: 3000 },
  )
})

test('any query and any form body are written as URLSearchParams writes them', async () => {
  const fetch = async (url, { body }) => Response.json([url, body])
  const { client } = network({ fetch } as object)
  await fc.assert(
    fc.asyncProperty(text, text, async (name, value) => {
      const body = new URLSearchParams([[name, value]])
      const sent = await client.request('POST /x', { query: { [name]: value }, body })
      expect(sent).toEqual([`http://localhost/x?${body}`, String(body)])
    }),
    { seed: 1, numRuns: 300 },
  )
})
