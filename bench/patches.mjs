// How the work on pending patches of one list grows: updater calls in a burst of rollbacks, and the memory of a queue.
import { parseArgs } from 'node:util'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { bundle } from './bundle.mjs'
import { table } from './table.mjs'

const MAX_GROWTH = 15
const MAX_MEGABYTES = 50

const { values } = parseArgs({ options: { commit: { type: 'string' } } })
const { code } = await bundle(`export { createClient, watch } from 'fetchwell/core'`, {}, values.commit)
const { createClient, watch } = await import(`data:text/javascript,${encodeURIComponent(code)}`)

setFlagsFromString('--expose-gc')
const collectGarbage = runInNewContext('gc')
const heap = () => (collectGarbage(), process.memoryUsage().heapUsed)
const endOfTick = () => new Promise((resolve) => setImmediate(resolve))

/** Updates that each add a row to one list, which a subscriber reads whenever it hears of a change. */
async function queue(size, serial) {
  const state = { calls: 0, rows: 0, failures: [] }
  const fetch = () => new Promise((_, reject) => state.failures.push(reject))
  const client = createClient({ baseURL: 'http://localhost', fetch, staleTime: Infinity })
  client.setData('/items', [])
  state.stop = watch(client, '/items', ({ data }) => (state.rows = data.length))
  const add = (id) => (patch) => patch('/items', (rows) => (state.calls++, [...rows, { id }]))
  state.runs = Array.from({ length: size }, (_, id) => client.run('POST /items', { optimistic: add(id), serial }))
  await endOfTick()
  if (state.rows !== size) throw new Error(`The list has ${state.rows} rows, and not ${size}.`)
  return state
}

async function callsToRollBack(size, end) {
  const state = await queue(size)
  state.calls = 0
  end(state)
  await endOfTick()
  if (state.rows) throw new Error(`The list still has ${state.rows} rows.`)
  state.stop()
  return state.calls
}

const ENDS = {
  aborted: ({ runs }) => runs.forEach((run) => run.abort()),
  failed: ({ failures }) => failures.forEach((fail) => fail(new TypeError('fetch failed'))),
}
const rows = []
for (const [name, end] of Object.entries(ENDS)) {
  const [small, large] = [await callsToRollBack(100, end), await callsToRollBack(1000, end)]
  if (large / small > MAX_GROWTH) process.exitCode = 1
  rows.push([name, String(small), String(large), (large / small).toFixed(1)])
}
console.log(table(['updater calls, oldest first', '100', '1,000', `growth (at most ${MAX_GROWTH})`], rows))

const before = heap()
const state = await queue(10_000, 'items')
const megabytes = (heap() - before) / 1e6
if (megabytes > MAX_MEGABYTES) process.exitCode = 1
console.log(`\n${state.runs.length} queued patches hold ${megabytes.toFixed(1)} MB (at most ${MAX_MEGABYTES}).`)
state.stop()
