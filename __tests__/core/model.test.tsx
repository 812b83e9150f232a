import fc from 'fast-check'
import { useFetch } from 'fetchwell'
import { network } from '../support/network'
import { mount, step } from '../support/react'

// A server with two lists. An update appends one unique row. The server handles a request at any time between its
// being sent and its answer being delivered, so a read may or may not include an update that overlaps it.

const URLS = ['/a', '/b']

class World {
  net = network({ staleTime: 0 })
  lists = { '/a': [], '/b': [] }
  hooks = []
  updates = []
  runs = []
  lastPushed = 0
  /** For each request that the server has handled, its answer. */
  handled = new Map()
  delivered = new Set()

  open = () => this.net.requests.filter((request) => !this.delivered.has(request))
  updateOf = (request) => this.updates.find(({ row }) => row === request.body?.row)

  mount(pick) {
    const url = URLS[pick % 2]
    this.hooks.push({ url, probe: mount(this.net.client, () => useFetch(url)) })
  }

  unmount(pick) {
    this.hooks.splice(pick % this.hooks.length, 1)[0]?.probe.unmount()
  }

  refetch(pick) {
    this.runs.push(this.hooks[pick % this.hooks.length]?.probe.last.refetch())
  }

  invalidate(pick) {
    this.runs.push(this.net.client.invalidate(URLS[pick % 2]))
  }

  /** Somebody else adds a row, and the app is told to invalidate. */
  push(pick) {
    this.lists[URLS[pick % 2]].push(--this.lastPushed)
    this.invalidate(pick)
  }

  update(pick) {
    const url = URLS[pick % 2]
    const update = { url, row: this.updates.length, state: 'pending', wasApplied: false, reached: false }
    this.updates.push(update)
    const append = (rows) => ((update.reached = true), [...rows, update.row])
    update.run = this.net.client.run(url, {
      body: { row: update.row },
      optimistic: (patch) => patch(url, append),
      invalidates: pick % 3 === 0 && url,
      serial: pick % 5 ? undefined : 'queue',
    })
    const ended = update.run.then(({ error }) => {
      update.state = error ? 'failed' : 'saved'
      if (error && update.wasApplied && pick % 3) this.needsReload = true
    })
    this.runs.push(ended)
  }

  /** Once an update is aborted, the server has either applied it or never will. */
  abortUpdate(pick) {
    const update = this.updates[pick % this.updates.length]
    if (update?.state !== 'pending') return
    for (const request of this.open()) if (this.updateOf(request) === update) this.delivered.add(request)
    update.run.abort()
  }

  handle(pick, request = this.open()[pick % this.open().length]) {
    if (!request || this.handled.has(request)) return
    const update = this.updateOf(request)
    const list = this.lists[request.line.split(' ')[1]]
    if (update) list.push(update.row)
    if (update) update.wasApplied = true
    this.handled.set(request, update ? {} : [...list])
  }

  answer(pick) {
    const request = this.open()[pick % this.open().length]
    if (!request) return
    this.handle(0, request)
    this.delivered.add(request)
    request.answer(this.handled.get(request))
  }

  /** If the server has handled the request, it is the answer that is lost. */
  fail(pick) {
    const request = this.open()[pick % this.open().length]
    if (!request) return
    this.delivered.add(request)
    request.fail()
    if (!this.updateOf(request) && !request.aborted) this.needsReload = true
  }

  abortRead(pick) {
    this.net.client.abort(URLS[pick % 2])
    this.needsReload = true
  }

  check() {
    for (const { url, probe } of this.hooks) {
      const rows = probe.last.data
      expect(rows).toBe(this.net.client.getData(url))
      if (!rows) continue
      expect(new Set(rows).size).toBe(rows.length)
      for (const { row, state, reached, wasApplied } of this.updates.filter((update) => update.url === url)) {
        if (reached && state !== 'failed') expect(rows).toContain(row)
        if (state === 'failed' && !wasApplied) expect(rows).not.toContain(row)
      }
    }
  }

  async rest() {
    // Old data stays by design after a read that failed or was aborted, and after a lost answer to an update without
    // `invalidates`. Every other case must mend itself.
    if (this.needsReload) await step(() => this.net.client.invalidate())
    for (let turn = 0; this.open().length; turn++) {
      expect(turn).toBeLessThan(500)
      await step(() => this.answer(0))
      this.check()
    }
    await Promise.all(this.runs)
    for (const { url, probe } of this.hooks) {
      expect(probe.last).toMatchObject({ status: 'success', fetching: false })
      // Patches keep the order of their calls, and the server that of their arrival.
      expect([...probe.last.data].sort()).toEqual([...this.lists[url]].sort())
    }
  }
}

const WEIGHTS = { update: 4, answer: 5, handle: 3, mount: 2, refetch: 2, invalidate: 2, fail: 2 }
const names = [
  'unmount',
  'abortUpdate',
  'abortRead',
  'push',
  ...Object.entries(WEIGHTS).flatMap(([name, n]) => Array(n).fill(name)),
]
const moves = fc.array(fc.tuple(fc.constantFrom(...names), fc.nat(29)), { maxLength: 40, size: 'max' })

test('a pending patch shows once, a failed one is gone, and at rest every hook equals the server', async () => {
  const property = fc.asyncProperty(moves, async (list) => {
    const world = new World()
    try {
      for (const [name, pick] of [['mount', 0], ['answer', 0], ...list]) {
        await step(() => world[name](pick))
        world.check()
      }
      await world.rest()
    } finally {
      await step(() => world.hooks.forEach(({ probe }) => probe.unmount()))
    }
  })
  await fc.assert(property, { seed: 20261221, numRuns: Number(process.env.MODEL_RUNS ?? 200) })
}, 600_000)
