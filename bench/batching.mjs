// Times 100 rows that each load their own record from a real HTTP/1.1 server, in Chromium. Run: node bench/batching.mjs
import assert from 'node:assert/strict'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { setTimeout } from 'node:timers/promises'
import { launchChromium } from '../scripts/chromium.mjs'
import { bundle } from './bundle.mjs'
import { table } from './table.mjs'
import { versionsOf } from './versions.mjs'

const ROWS = 100
const LATENCY = 50
const SAMPLES = 7

const GET_JSON = 'const getJson = (url) => fetch(url).then((response) => response.json())'

/** Each defines `useUser(id)`, and `wrap` if it needs a provider. All have their default options. */
const LIBRARIES = {
  'fetchwell with `batch`': `
    import { useFetch } from 'fetchwell'
    import { batch } from 'fetchwell/batch'
    const getUser = batch('users/get', (ids, { request }) => request('/users', { query: { id: ids } }))
    const useUser = (id) => useFetch(getUser(id)).data`,
  'fetchwell without it': `
    import { useFetch } from 'fetchwell'
    const useUser = (id) => useFetch('/users/' + id).data`,
  SWR: `
    import useSWR from 'swr'
    ${GET_JSON}
    const useUser = (id) => useSWR('/users/' + id, getJson).data`,
  'TanStack Query': `
    import { QueryClient, QueryClientProvider, useQuery } from '@tanstack/react-query'
    ${GET_JSON}
    const useUser = (id) => useQuery({ queryKey: ['users', id], queryFn: () => getJson('/users/' + id) }).data
    const wrap = (children) => h(QueryClientProvider, { client: new QueryClient() }, children)`,
}

/** `measure()` gives the ms from the call of `render` until every row has its name in the DOM, and that text. */
const pageWith = (library) => `
  import { createElement as h } from 'react'
  import { createRoot } from 'react-dom/client'
  ${library}
  const Row = ({ id }) => h('li', null, useUser(id)?.name ?? '…')
  window.measure = () => new Promise((resolve) => {
    const list = document.body.appendChild(document.createElement('ul'))
    const rows = Array.from({ length: ${ROWS} }, (_, id) => h(Row, { key: id, id }))
    new MutationObserver(() => {
      if (!list.textContent.includes('…')) resolve([performance.now() - start, list.textContent])
    }).observe(list, { subtree: true, childList: true, characterData: true })
    const start = performance.now()
    createRoot(list).render(typeof wrap === 'function' ? wrap(rows) : rows)
  })`

const userOf = (id) => ({ id: Number(id), name: `User ${id}.` })
let requests = 0

const server = createServer(async (request, response) => {
  const { pathname, searchParams } = new URL(request.url, 'http://localhost')
  if (pathname === '/')
    return response
      .writeHead(200, { 'content-type': 'text/html' })
      .end('<!doctype html><link rel="icon" href="data:,">')
  requests++
  await setTimeout(LATENCY)
  const answer = pathname === '/users' ? searchParams.getAll('id').map(userOf) : userOf(pathname.split('/').pop())
  response.writeHead(200, { 'content-type': 'application/json', 'cache-control': 'no-store' })
  response.end(JSON.stringify(answer))
})
await once(server.listen(0, '127.0.0.1'), 'listening')

const results = []
for (const [name, library] of Object.entries(LIBRARIES))
  results.push({ name, times: [], code: (await bundle(pageWith(library), { format: 'iife' })).code })

const browser = await launchChromium()
try {
  const page = await browser.newPage()
  // The libraries take turns, so that a busy moment costs them all alike. The first round only warms up.
  for (let round = 0; round <= SAMPLES; round++) {
    for (const result of results) {
      await page.goto(`http://127.0.0.1:${server.address().port}/`)
      await page.addScriptTag({ content: result.code })
      requests = 0
      const [time, text] = await page.evaluate(() => window.measure())
      assert.equal(text, Array.from({ length: ROWS }, (_, id) => userOf(id).name).join(''), result.name)
      result.requests = Math.max(result.requests ?? 0, requests)
      if (round) result.times.push(time)
    }
  }
} finally {
  await browser.close()
  server.close()
}

const medianOf = ({ times }) => times.toSorted((a, b) => a - b)[times.length >> 1]
const [batched] = results
console.log(`${ROWS} rows, ${LATENCY} ms of latency, the median of ${SAMPLES} runs.`)
console.log(`Chromium ${browser.version()}, ${versionsOf(['react', 'swr', '@tanstack/react-query'])}\n`)
console.log(
  table(
    ['Library', 'Requests', 'ms', '`batch` ÷ this'],
    results.map((result) => [
      result.name,
      result.requests,
      medianOf(result).toFixed(0),
      (medianOf(batched) / medianOf(result)).toFixed(2),
    ]),
  ),
)
