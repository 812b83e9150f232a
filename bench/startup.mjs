// From the start of an app's script to its first request, on a CPU that is slowed four times.
import { parseArgs } from 'node:util'
import { launchChromium } from '../scripts/chromium.mjs'
import { bundle } from './bundle.mjs'
import { table } from './table.mjs'

const { values } = parseArgs({ options: { rounds: { type: 'string', default: '21' }, baseline: { type: 'string' } } })

const app = (imports, useData, tree) => `
  import { createElement as h } from 'react'
  import { createRoot } from 'react-dom/client'
  ${imports}
  const App = () => h('p', null, ${useData}.data?.title ?? 'Loading')
  createRoot(document.body.appendChild(document.createElement('div'))).render(${tree})`

const ours = app(
  `import { createClient, FetchProvider, useFetch } from 'fetchwell'`,
  `useFetch('/item')`,
  `h(FetchProvider, { client: createClient({ baseURL: 'http://localhost' }) }, h(App))`,
)
const OFETCH = `import { ofetch } from 'ofetch'; const api = ofetch.create({ baseURL: 'http://localhost' })`
const APPS = {
  fetchwell: [ours],
  ...(values.baseline && { [values.baseline]: [ours, values.baseline] }),
  'TanStack Query with ofetch': [
    app(
      `import { QueryClient, QueryClientProvider, useQuery } from '@tanstack/react-query'; ${OFETCH}`,
      `useQuery({ queryKey: ['item'], queryFn: ({ signal }) => api('/item', { signal }) })`,
      `h(QueryClientProvider, { client: new QueryClient() }, h(App))`,
    ),
  ],
  'SWR with ofetch': [app(`import useSWR from 'swr'; ${OFETCH}`, `useSWR('/item', api)`, 'h(App)')],
}

/** In the page. The script is compiled and run inside the timed part, as its text is new each time. */
function timeToRequest(code) {
  return new Promise((resolve) => {
    window.fetch = () => (resolve(performance.now() - start), new Promise(() => {}))
    const script = Object.assign(document.createElement('script'), { text: `${code}\n// ${Math.random()}` })
    const start = performance.now()
    document.head.append(script)
  })
}

const entrants = []
for (const [name, [source, commit]] of Object.entries(APPS)) {
  const { code } = await bundle(source, { format: 'iife', banner: { js: '"use strict";' } }, commit)
  entrants.push({ name, code, times: [] })
}

const browser = await launchChromium()
try {
  const page = await browser.newPage()
  await (await page.context().newCDPSession(page)).send('Emulation.setCPUThrottlingRate', { rate: 4 })
  await page.route('http://localhost/', (route) => route.fulfill({ contentType: 'text/html', body: '<!doctype html>' }))
  for (let round = 0; round < Number(values.rounds); round++) {
    for (const turn of entrants.keys()) {
      const { code, times } = entrants[(round + turn) % entrants.length]
      await page.goto('http://localhost/')
      times.push(await page.evaluate(timeToRequest, code))
    }
  }
} finally {
  await browser.close()
}

const median = (figures) => figures.sort((one, other) => one - other)[figures.length >> 1]
const own = median(entrants[0].times)
const rows = entrants.map(({ name, times }) => [name, median(times).toFixed(1), (own / median(times)).toFixed(2)])
console.log(table(['script start to first request', 'ms', 'fetchwell over it'], rows))
