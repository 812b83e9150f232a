// How long `persist` takes to save one changed entry in Chromium, among 500 entries and among 5,000.
// Usage: node bench/persist.mjs
import { launch } from './browser.mjs'
import { bundle } from './bundle.mjs'

const SIZES = [500, 5000]
const ROUNDS = 5
const LIMIT = 2

const page = `
import { createClient } from 'fetchwell/core'
import { indexedDbStorage } from 'fetchwell/offline'
import { persist } from 'fetchwell/plugins'

Object.defineProperty(document, 'visibilityState', { value: 'hidden' })
const rowOf = (id, edit) => ({ id, edit, title: 'A row of an ordinary size', tags: ['one', 'two'] })

let committed
const { put } = IDBObjectStore.prototype
IDBObjectStore.prototype.put = function (...args) {
  this.transaction.addEventListener('complete', committed)
  return put.apply(this, args)
}

/** From the change until its transaction is complete. Hiding the page skips the wait for further changes. */
async function timeSave(change) {
  const saved = new Promise((resolve) => (committed = resolve))
  const start = performance.now()
  change()
  document.dispatchEvent(new Event('visibilitychange'))
  await saved
  const time = performance.now() - start
  await new Promise((resolve) => setTimeout(resolve, 5))
  return time
}

window.sample = async (size) => {
  const client = createClient({ maxEntries: Infinity })
  const stop = client.use(persist({ storage: indexedDbStorage({ name: crypto.randomUUID() }) }))
  await timeSave(() => {
    for (let id = 0; id < size; id++) client.setData('/rows/' + id, rowOf(id, 0))
  })
  const times = []
  for (let edit = 1; edit <= 60; edit++) {
    const id = (edit * 37) % size
    times.push(await timeSave(() => client.setData('/rows/' + id, rowOf(id, edit))))
  }
  stop()
  return times
}
`

const median = (values) => values.toSorted((one, other) => one - other)[values.length >> 1]

const { code } = await bundle(page, { format: 'iife' })
const browser = await launch()
const times = SIZES.map(() => [])
try {
  for (let round = 0; round < ROUNDS; round++)
    for (const [index, size] of SIZES.entries()) times[index].push(...(await browser.sample(code, size)))
} finally {
  await browser.close()
}

const medians = times.map(median)
const ratio = medians[1] / medians[0]
console.log(`Chromium ${browser.version}, the median of ${times[0].length} saves`)
SIZES.forEach((size, index) => console.log(`among ${size}: ${medians[index].toFixed(2)} ms`))
console.log(`ratio: ${ratio.toFixed(2)} (at most ${LIMIT})`)
if (!(ratio <= LIMIT)) process.exitCode = 1
