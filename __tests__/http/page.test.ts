import { takeLogs } from '../support/logs'
import { network } from '../support/network'

test("a relative URL resolves against the page, and only the page's origin gets the client's headers", async () => {
  const { client, requests } = network({ baseURL: undefined, headers: { auth: 't' } }, () => 1)
  for (const url of ['/a', 'http://localhost/b', '//other.test/c', '/\\other.test/d']) await client.request(url)
  expect(requests.map(({ url, headers }) => [url, headers.has('auth')])).toEqual([
    ['http://localhost/a', true],
    ['http://localhost/b', true],
    ['http://other.test/c', false],
    ['http://other.test/d', false],
  ])
  expect(takeLogs()).toHaveLength(1)
})
