// A collection's `put` into a list of 10,000 rows, against the same change by `client.patch`, as a ratio of the medians.
import { JSDOM } from 'jsdom'
import { bundle } from './bundle.mjs'
import { table } from './table.mjs'

const SIZE = 10_000
const ROUNDS = 400
const MAX_RATIO = 1.5

const { window } = new JSDOM()
Object.assign(globalThis, { window, document: window.document })
const { code } = await bundle(`
  export { createClient, FetchProvider, useFetch } from 'fetchwell'
  export { collection } from 'fetchwell/collections'
  export { createElement, memo } from 'react'
  export { flushSync } from 'react-dom'
  export { createRoot } from 'react-dom/client'`)
const { collection, createClient, createElement, createRoot, FetchProvider, flushSync, memo, useFetch } = await import(
  `data:text/javascript,${encodeURIComponent(code)}`
)

const todos = collection({ lists: ['/todos'] })
const WRITES = {
  put: (client, row) => todos.put(row, client),
  patch: (client, row) =>
    client.patch('/todos', (rows) => rows.map((old) => (old.id === row.id ? { ...old, ...row } : old)), {
      replay: true,
    }),
}

let renders = 0
const Row = memo(({ todo }) => (renders++, createElement('p', null, todo.title)))
const List = () => useFetch('/todos').data.map((todo) => createElement(Row, { key: todos.keyOf(todo), todo }))

function setUp(isRendered) {
  const client = createClient({ baseURL: 'http://localhost', staleTime: Infinity })
  client.setData(
    '/todos',
    Array.from({ length: SIZE }, (_, id) => ({ id, title: '' })),
  )
  const root = createRoot(window.document.createElement('div'))
  if (isRendered) flushSync(() => root.render(createElement(FetchProvider, { client }, createElement(List))))
  return client
}

const median = (times) => times.sort((a, b) => a - b)[times.length >> 1]

const lines = []
for (const isRendered of [true, false]) {
  const sides = Object.values(WRITES).map((write) => ({ write, client: setUp(isRendered), times: [] }))
  for (let round = 0; round < ROUNDS; round++) {
    // The rows are spread over the list, and the sides take turns to go first.
    const row = { id: (round * 7919) % SIZE, title: `title ${round}` }
    for (const { write, client, times } of round % 2 ? sides : sides.toReversed()) {
      renders = 0
      const start = performance.now()
      flushSync(() => write(client, row))
      await new Promise(setImmediate)
      times.push(performance.now() - start)
      if (client.getData('/todos')[row.id].title !== row.title) throw new Error('The row has not changed.')
      if (renders !== Number(isRendered)) throw new Error(`${renders} rows rendered.`)
    }
  }
  const [put, patch] = sides.map(({ times }) => median(times))
  if (put / patch > MAX_RATIO) process.exitCode = 1
  const label = isRendered ? 'on screen, where one row renders' : 'in the cache alone'
  lines.push([label, put.toFixed(2), patch.toFixed(2), (put / patch).toFixed(2)])
}
console.log(table(['one row of 10,000', 'put, ms', 'patch, ms', `ratio (at most ${MAX_RATIO})`], lines))
// React's scheduler keeps a message port open.
process.exit()
