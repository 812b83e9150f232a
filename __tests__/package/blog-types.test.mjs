import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { it } from 'node:test'
import openapiTS, { astToString, COMMENT_HEADER } from 'openapi-typescript'

const blog = new URL('../../examples/blog/', import.meta.url)
const read = (path) => readFileSync(new URL(path, blog), 'utf8')
const document = JSON.parse(read('openapi.json'))

it("the blog example's generated types are those of its OpenAPI document", async () => {
  const generated = COMMENT_HEADER + astToString(await openapiTS(new URL('openapi.json', blog)))
  assert.ok(read('src/api/generated.ts') === generated, 'They are out of date. Run npm run generate:blog.')
})

// The compiler checks an endpoint's path, but not a stream's.
it("the blog example's streams are those of its OpenAPI document", () => {
  const described = Object.entries(document.paths).flatMap(([path, item]) =>
    Object.keys(item)
      .filter((method) => item[method].responses?.[200]?.content['text/event-stream'])
      .map((method) => `${method.toUpperCase()} ${path.replace(/\{(\w+)\}/g, ':$1')}`),
  )
  assert.deepEqual(
    read('src/api/streams.ts')
      .match(/(?<=')[A-Z]+ \/[^']+/g)
      .sort(),
    described.sort(),
  )
})
