import fc from 'fast-check'
import { createClient } from 'fetchwell/core'

const urls: string[] = []
const client = createClient({
  fetch: async (url) => (urls.push(String(url)), new Response(null, { status: 204 })),
})

async function sent(url) {
  await client.request(url)
  return urls.pop()
}

test('a run of requests each goes where the URL standard says, whatever came before', async () => {
  const roots = ['/', '', '../', '//b.test/', 'http://A.test:80/', 'https://a.test:8443/', 'http://0x7f.1/']
  const parts = ['a', 'B_1', '-', '/', '//', '.', '..', '%2e', '\\', "'", '?x=1', '&y=2']
  const url = fc
    .tuple(fc.constantFrom(...roots), fc.array(fc.constantFrom(...parts), { maxLength: 5 }))
    .map(([root, rest]) => `${root}p${rest.join('')}`)
  await fc.assert(
    fc.asyncProperty(url, async (url) => expect(await sent(url)).toBe(new URL(url, location.href).href)),
    { seed: 1, numRuns: 500 },
  )
})

test('the same relative URL follows the page as it navigates', async () => {
  history.pushState(null, '', '/one/')
  expect(await sent('todos')).toBe(`${location.origin}/one/todos`)
  history.pushState(null, '', '/two/')
  expect(await sent('todos')).toBe(`${location.origin}/two/todos`)
})
