// How the work on entities grows: each workload at one size and at ten times that, as a ratio of the medians.
import { parseArgs } from 'node:util'
import { bundle } from './bundle.mjs'
import { table as printTable } from './table.mjs'

const ROUNDS = 15
const SIZE = 500
const MAX_GROWTH = 15

const { values } = parseArgs({ options: { commit: { type: 'string' } } })
const source = `export { createClient, watch } from 'fetchwell/core'; export { entity, table } from 'fetchwell/entities'`
const { code } = await bundle(source, {}, values.commit)
const { createClient, entity, table, watch } = await import(`data:text/javascript,${encodeURIComponent(code)}`)

const item = entity('items')
const endOfTick = () => new Promise((resolve) => setImmediate(resolve))
const itemsOf = (size) => Array.from({ length: size }, (_, id) => ({ id, likes: 0 }))

function check(actual, expected) {
  if (actual !== expected) throw new Error(`The workload ended with ${actual}, and not ${expected}.`)
}

/** Removes every entity. With `isListed` they are in one list, which a subscriber reads whenever it hears of a change. */
async function removeAll(size, isListed) {
  const client = createClient({ baseURL: 'http://localhost', fetch: async () => Response.json(itemsOf(size)) })
  const items = table(item, client)
  let shown = 0
  let stop
  if (isListed) {
    await client.fetch('/items', { normalize: item })
    stop = watch(client, '/items', ({ data }) => (shown = data.length), { normalize: item })
  } else items.upsertMany(itemsOf(size))
  await endOfTick()
  check(items.get().ids.length, size)

  const start = performance.now()
  for (let id = 0; id < size; id++) items.removeOne(id)
  await endOfTick()
  const time = performance.now() - start
  check(shown + items.get().ids.length, 0)
  stop?.()
  return time
}

/** Aborts the pending patches of one entity that a list shows, oldest first. */
async function rollBack(size) {
  const fetch = (_, { method }) => (method === 'GET' ? Response.json(itemsOf(1)) : new Promise(() => {}))
  const client = createClient({ baseURL: 'http://localhost', fetch })
  await client.fetch('/items', { normalize: item })
  let [calls, likes] = [0, 0]
  const stop = watch(client, '/items', ({ data }) => (likes = data[0].likes), { normalize: item })
  const like = (old) => (calls++, { ...old, likes: old.likes + 1 })
  const runs = itemsOf(size).map(() => client.run('POST /like', { optimistic: (patch) => patch(item.byId(0), like) }))
  await endOfTick()
  check(likes, size)
  for (const run of runs) run.abort()
  await endOfTick()
  check(likes, 0)
  stop()
  return calls
}

const WORKLOADS = {
  '`removeOne` of each entity, in ms': { run: (size) => removeAll(size, false), rounds: ROUNDS },
  'the same in one list, in ms': { run: (size) => removeAll(size, true), rounds: ROUNDS },
  'rollbacks on one entity, in updater calls': { run: rollBack, rounds: 1 },
}

const median = (figures) => figures.sort((one, other) => one - other)[figures.length >> 1]
const rows = []
for (const [name, { run, rounds }] of Object.entries(WORKLOADS)) {
  const [small, large] = [[], []]
  for (let round = 0; round < rounds; round++) {
    // As much work as the large one, so that both meet the garbage collector and the scheduler as often.
    let total = 0
    for (let count = 0; count < 10; count++) total += await run(SIZE)
    small.push(total / 10)
    large.push(await run(SIZE * 10))
  }
  const growth = median(large) / median(small)
  if (growth > MAX_GROWTH) process.exitCode = 1
  rows.push([name, ...[median(small), median(large), growth].map((figure) => figure.toFixed(1))])
}
console.log(printTable(['workload', String(SIZE), String(SIZE * 10), `growth (at most ${MAX_GROWTH})`], rows))
