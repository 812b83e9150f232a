// An API that lets the browser keep its answers for a minute.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { notIn, setUpBrowser } from './support/browser.mjs'
import { setUpBuild } from './support/build.mjs'
import { startServer } from './support/server.mjs'

const folder = setUpBuild('__tests__/browser/library', { mode: 'production' })
const withProfile = setUpBrowser()

/** Each case runs in the page on a URL of its own, and gives the number of the GET that it ended on. */
const CASES = {
  'a first load may come from the cache': [1, ({ another, url }) => another().fetch(url).unwrap()],
  'a refetch reaches the server': [2, ({ view }) => view().refetch().unwrap()],
  'an invalidation does': [2, ({ client, url, view }) => client.invalidate(url).then(() => view().data)],
  "an update's invalidates does": [
    2,
    async ({ client, url }) => (await client.run('DELETE /other', { invalidates: url }), client.fetch(url).unwrap()),
  ],
  'the next load of an unused entry that was invalidated does': [
    2,
    async ({ another, url }) => {
      const client = another()
      await client.fetch(url)
      await client.invalidate(url)
      return client.fetch(url).unwrap()
    },
  ],
  "a key's first load after a reset does, though this client never loaded it": [
    2,
    ({ another, url }) => {
      const client = another()
      client.reset()
      return client.fetch(url).unwrap()
    },
  ],
  'so it does over data that was set meanwhile': [
    2,
    ({ another, url }) => {
      const client = another()
      client.reset()
      client.setData(url, 0)
      return client.fetch(url, { staleTime: 0 }).unwrap()
    },
  ],
  "a task's request does, through a middleware": [
    2,
    ({ another, url }) => {
      const client = another({ middleware: [(request, next) => next(request)] })
      client.reset()
      return client.fetch(window.fetchwell.createTask('read', (_, { request }) => request(url))).unwrap()
    },
  ],
  "the app's own cache option wins": [
    1,
    ({ another, url }) => {
      const client = another({ cache: 'default' })
      client.reset()
      return client.fetch(url).unwrap()
    },
  ],
}

test('the HTTP cache', notIn('webkit', 'Under its driver it has no HTTP cache.'), (t) =>
  withProfile({}, async (page) => {
    const counts = new Map()
    const api = ({ url }, response) => {
      counts.set(url, (counts.get(url) ?? 0) + 1)
      response.writeHead(200, { 'content-type': 'application/json', 'cache-control': 'private, max-age=60' })
      response.end(String(counts.get(url)))
    }
    const server = await startServer(t, { folder, api })
    await page.goto(server.url)
    await page.evaluate(() => {
      const { createClient, watch } = window.fetchwell
      window.loaded = async (url) => {
        const another = (config) => createClient({ baseURL: '/api', ...config })
        const client = another()
        let view
        watch(client, url, (next) => (view = next))
        await client.fetch(url)
        return { client, another, url, view: () => view }
      }
    })
    for (const [index, [name, [expected, run]]] of Object.entries(CASES).entries()) {
      await t.test(name, async () =>
        assert.equal(await page.evaluate(`window.loaded('/case/${index}').then(${run})`), expected),
      )
    }
  }),
)
